//! Checks the invariant that the [parent module](super) states. Debug builds check each diagram.

use rustc_hash::FxHashSet;

use super::branch::are_ascending;
use super::{Branch, Level, Mdd};

/// The part of the invariant that a diagram breaks.
#[derive(Debug, PartialEq)]
pub(super) enum Breach {
    /// The order does not name each column once.
    Order,
    /// The first level is not the root alone, or an empty diagram has a node.
    Root,
    /// A node has no branch, or ones that are out of order, overlap or could be joined.
    Branches,
    /// Two nodes of a level have the same branches.
    Twins,
    /// The nodes of a level are not those that the level above meets, in that order.
    Numbering,
}

impl Mdd {
    pub(super) fn check_invariant(&self) -> Result<(), Breach> {
        if !is_permutation(self.order(), self.levels.len()) {
            return Err(Breach::Order);
        }
        let roots = usize::from(!self.empty);
        if self.levels.first().is_some_and(|top| top.width() != roots) {
            return Err(Breach::Root);
        }
        for (depth, level) in self.levels.iter_enumerated() {
            check_nodes(level)?;
            check_numbering(level, self.width_below(depth))?;
        }
        Ok(())
    }
}

/// Whether `order` names each of `arity` columns once.
pub(super) fn is_permutation(order: &[usize], arity: usize) -> bool {
    let mut columns = order.to_vec();
    columns.sort_unstable();
    columns.into_iter().eq(0..arity)
}

fn check_nodes(level: &Level) -> Result<(), Breach> {
    let mut seen = FxHashSet::default();
    for node in level.nodes() {
        if node.is_empty() || !are_ascending(node) || has_joinable_branches(node) {
            return Err(Breach::Branches);
        }
        if !seen.insert(node) {
            return Err(Breach::Twins);
        }
    }
    Ok(())
}

fn has_joinable_branches(node: &[Branch]) -> bool {
    node.windows(2).any(|pair| pair[1].continues(&pair[0]))
}

fn check_numbering(level: &Level, width_below: usize) -> Result<(), Breach> {
    let mut met = 0;
    for branch in level.branches() {
        if branch.to > met {
            return Err(Breach::Numbering);
        }
        if branch.to == met {
            met += 1;
        }
    }
    if met != width_below {
        return Err(Breach::Numbering);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Checks the diagram of two columns that has these nodes, with branches `[lo, hi, to]`.
    fn check(order: [usize; 2], levels: [&[&[[u8; 3]]]; 2]) -> Result<(), Breach> {
        let mdd = Mdd {
            order: order.into_iter().collect(),
            levels: levels.into_iter().map(level).collect(),
            empty: false,
            ..Mdd::without_tuples(Vec::new())
        };
        mdd.check_invariant()
    }

    fn level(nodes: &[&[[u8; 3]]]) -> Level {
        let mut level = Level::default();
        for node in nodes {
            level.push_node(node.iter().map(|&[lo, hi, to]| Branch {
                lo: lo.into(),
                hi: hi.into(),
                to: usize::from(to).into(),
            }));
        }
        level
    }

    #[test]
    fn each_breach_is_found() {
        let root: &[&[[u8; 3]]] = &[&[[1, 1, 0], [2, 2, 1]]];
        let below: &[&[[u8; 3]]] = &[&[[2, 3, 0]], &[[3, 3, 0]]];
        assert_eq!(check([1, 0], [root, below]), Ok(()));
        assert_eq!(check([1, 1], [root, below]), Err(Breach::Order));
        assert_eq!(check([0, 1], [below, below]), Err(Breach::Root));

        let overlapping: &[&[[u8; 3]]] = &[&[[1, 2, 0], [2, 2, 1]]];
        assert_eq!(check([0, 1], [overlapping, below]), Err(Breach::Branches));
        let joinable: &[&[[u8; 3]]] = &[&[[1, 1, 0], [2, 2, 0], [3, 3, 1]]];
        assert_eq!(check([0, 1], [joinable, below]), Err(Breach::Branches));
        let twins: &[&[[u8; 3]]] = &[&[[3, 3, 0]], &[[3, 3, 0]]];
        assert_eq!(check([0, 1], [root, twins]), Err(Breach::Twins));
        let swapped: &[&[[u8; 3]]] = &[&[[1, 1, 1], [2, 2, 0]]];
        assert_eq!(check([0, 1], [swapped, below]), Err(Breach::Numbering));
        let skipping: &[&[[u8; 3]]] = &[&[[1, 1, 0]]];
        assert_eq!(check([0, 1], [skipping, below]), Err(Breach::Numbering));
    }
}
