//! The total diagram, which serves reified calls.
//!
//! In it every tuple of the universes leads on to one more column, its truth value. That adds one
//! node to each level, and never lists the tuples that fail.

use crate::base::ranges::Ranges;
use crate::diagram::mdd::builder::{Builder, Node};
use crate::diagram::mdd::{Branch, Mdd};

/// The diagram over one more column, the last, which is 1 for the tuples of `mdd` and 0 for all
/// others in `universes`.
pub(crate) fn total(mdd: &Mdd, universes: &[Ranges]) -> Mdd {
    debug_assert_eq!(universes.len(), mdd.arity());
    let mut builder = Builder::default();
    let mut below = Layer {
        rejecting: truth_node(&mut builder, 0),
        nodes: vec![truth_node(&mut builder, 1)],
    };
    for (level, &column) in mdd.levels().iter().zip(mdd.order()).rev() {
        let universe = &universes[column];
        let mut nodes = Vec::new();
        for branches in level.nodes() {
            nodes.push(builder.node(below.completed(branches, universe)));
        }
        let rejecting = builder.node(below.completed(&[], universe));
        below = Layer { nodes, rejecting };
    }
    let root = below.nodes.first().copied().unwrap_or(below.rejecting);
    let mut order = mdd.order().to_vec();
    order.push(mdd.arity());
    builder.finish(root, order)
}

fn truth_node(builder: &mut Builder, truth: i64) -> Node {
    builder.node([Branch {
        lo: truth,
        hi: truth,
        to: Node::TERMINAL,
    }])
}

/// A level of the total diagram.
struct Layer {
    /// One for each node that the level had before.
    nodes: Vec<Node>,
    /// The node from which every tuple gets the truth value 0.
    rejecting: Node,
}

impl Layer {
    /// The `branches` of a node just above this layer, and one to reject each value of `universe`
    /// that they lack.
    fn completed(&self, branches: &[Branch], universe: &Ranges) -> Vec<Branch<Node>> {
        let mut all = Vec::new();
        for &Branch { lo, hi, to } in branches {
            let to = self.nodes[to.index()];
            all.push(Branch { lo, hi, to });
        }
        let present: Ranges = all.iter().map(|branch| (branch.lo, branch.hi)).collect();
        let missing = present.complement().intersect(universe.ranges());
        for &(lo, hi) in missing.ranges() {
            let to = self.rejecting;
            all.push(Branch { lo, hi, to });
        }
        all.sort_unstable_by_key(|branch| branch.lo);
        all
    }
}
