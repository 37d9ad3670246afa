//! The multi-valued decision diagram that every engine builds and every output form reads.
//!
//! Invariant: the diagram is layered (each path visits each level), deterministic (a node's labels are disjoint) and
//! reduced (no two nodes of a level accept the same suffixes, and every node lies on a path). Nodes are numbered in
//! the order in which a walk by level and by ascending value meets them. So one relation in one column order has
//! exactly one `Mdd`, and `==` compares relations. [`builder`] keeps the invariant by interning nodes bottom-up, as in
//! Bryant, "Graph-based algorithms for Boolean function manipulation" (1986).

pub(crate) mod builder;
mod json;
mod walk;

use num_bigint::BigUint;

use crate::base::ranges::Ranges;
pub use walk::{Samples, Tuples};

/// The values `lo..=hi` lead to `to`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Branch<T = u32> {
    pub lo: i64,
    pub hi: i64,
    pub to: T,
}

impl<T: Copy + PartialEq> Branch<T> {
    /// Appends to ascending `branches`, joining this branch to the last where it continues it.
    #[inline]
    pub fn append_to(self, branches: &mut Vec<Self>) {
        match branches.last_mut() {
            Some(last) if last.to == self.to && last.hi + 1 == self.lo => last.hi = self.hi,
            _ => branches.push(self),
        }
    }

    /// Where `value` leads among ascending `branches`.
    pub fn follow(branches: &[Self], value: i64) -> Option<T> {
        branches
            .get(branches.partition_point(|branch| branch.hi < value))
            .filter(|branch| branch.lo <= value)
            .map(|branch| branch.to)
    }

    pub fn size(self) -> u64 {
        self.hi.abs_diff(self.lo) + 1
    }
}

/// The nodes that decide one column. A branch's target is a node's index in the next level; the terminal's is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Level {
    ends: Vec<usize>,
    branches: Vec<Branch>,
}

impl Level {
    pub fn width(&self) -> usize {
        self.ends.len()
    }

    pub fn branches(&self) -> &[Branch] {
        &self.branches
    }

    pub fn node(&self, index: usize) -> &[Branch] {
        &self.branches[if index == 0 { 0 } else { self.ends[index - 1] }..self.ends[index]]
    }

    pub fn nodes(&self) -> impl Iterator<Item = &[Branch]> {
        (0..self.width()).map(|index| self.node(index))
    }

    /// The values that some tuple has in this level's column.
    pub fn support(&self) -> Ranges {
        self.branches
            .iter()
            .map(|branch| (branch.lo, branch.hi))
            .collect()
    }
}

/// A node's edges: each target with its whole label, in the order of the labels' least values.
pub(crate) fn edges(node: &[Branch]) -> Vec<(u32, Ranges)> {
    let mut branches = node.to_vec();
    branches.sort_unstable_by_key(|branch| (branch.to, branch.lo));
    let edge = |branches: &[Branch]| {
        (
            branches[0].to,
            branches
                .iter()
                .map(|branch| (branch.lo, branch.hi))
                .collect::<Ranges>(),
        )
    };
    let mut edges: Vec<_> = branches.chunk_by(|a, b| a.to == b.to).map(edge).collect();
    edges.sort_unstable_by_key(|edge| edge.1.bounds().0);
    edges
}

/// A finite relation over integers, as a reduced diagram with ranges for labels.
///
/// Tuples go in and come out in column order, whatever the order of the levels.
///
/// ```
/// let flatzinc = "var 1..3: a :: output_var; var 1..3: b :: output_var; constraint int_lt(a, b); solve satisfy;";
/// let relation = mddc::Relation::from_flatzinc(flatzinc, &mddc::Options::default())?;
/// let mdd = relation.mdd();
/// assert_eq!(mdd.count(), 3u8.into());
/// assert!(mdd.contains(&[1, 3]) && !mdd.contains(&[2, 2]));
/// assert_eq!(mdd.tuples().collect::<Vec<_>>(), [[1, 2], [1, 3], [2, 3]]);
/// assert!(mdd.samples(7).take(10).all(|tuple| tuple[0] < tuple[1]));
/// # Ok::<(), mddc::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mdd {
    order: Vec<usize>,
    levels: Vec<Level>,
    empty: bool,
}

impl Mdd {
    /// The number of columns.
    pub fn arity(&self) -> usize {
        self.order.len()
    }

    /// The column that each level decides, from the root down. Columns count from 0.
    pub fn order(&self) -> &[usize] {
        &self.order
    }

    /// Whether the relation has no tuple.
    pub fn is_empty(&self) -> bool {
        self.empty
    }

    /// The number of nodes on each level.
    pub fn widths(&self) -> Vec<usize> {
        self.levels.iter().map(Level::width).collect()
    }

    /// The number of nodes, without the terminal.
    pub fn nodes(&self) -> usize {
        self.levels.iter().map(Level::width).sum()
    }

    /// The number of edges. An edge is a pair of nodes with its whole label.
    pub fn edges(&self) -> usize {
        let mut last_source = vec![
            0;
            self.levels
                .iter()
                .map(Level::width)
                .max()
                .unwrap_or(0)
                .max(1)
        ];
        let nodes = self.levels.iter().flat_map(Level::nodes).zip(1usize..);
        let branches = nodes.flat_map(|(branches, source)| {
            branches
                .iter()
                .map(move |branch| (source, branch.to as usize))
        });
        branches
            .filter(|&(source, to)| std::mem::replace(&mut last_source[to], source) != source)
            .count()
    }

    /// The exact number of tuples.
    pub fn count(&self) -> BigUint {
        let terminal = vec![BigUint::from(u8::from(!self.empty))];
        let root = self
            .levels
            .iter()
            .rev()
            .fold(terminal, |below, level| walk::suffix_counts(level, &below));
        root.into_iter().next().unwrap_or_default()
    }

    /// Whether `tuple` is in the relation. One of another length is not.
    pub fn contains(&self, tuple: &[i64]) -> bool {
        let step = |node: u32, (level, &column): (&Level, &usize)| {
            Branch::follow(level.node(node as usize), tuple[column])
        };
        !self.empty
            && tuple.len() == self.arity()
            && self
                .levels
                .iter()
                .zip(&self.order)
                .try_fold(0, step)
                .is_some()
    }

    /// All tuples, one at a time, ascending in the order of the levels.
    pub fn tuples(&self) -> Tuples<'_> {
        Tuples::new(self)
    }

    /// Endless uniform draws with replacement; none if the relation is empty. A seed always gives the same draws.
    pub fn samples(&self, seed: u64) -> Samples<'_> {
        Samples::new(self, seed)
    }

    pub(crate) fn levels(&self) -> &[Level] {
        &self.levels
    }

    /// The values that some tuple has in each column.
    pub(crate) fn supports(&self) -> Vec<Ranges> {
        let mut supports = vec![Ranges::default(); self.arity()];
        self.levels
            .iter()
            .zip(&self.order)
            .for_each(|(level, &column)| supports[column] = level.support());
        supports
    }
}
