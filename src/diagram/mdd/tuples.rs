//! Lists the tuples of a diagram, like an odometer whose last wheel is the last level.

use index_vec::IndexVec;

use super::{Branch, Depth, Mdd, NodeIndex};

/// The iterator of [`Mdd::tuples`].
#[derive(Clone, Debug)]
pub struct Tuples<'a> {
    mdd: &'a Mdd,
    /// For each level on the path of `next`: the branch that it takes, then that node's later ones.
    path: IndexVec<Depth, &'a [Branch]>,
    next: Option<Vec<i64>>,
}

impl<'a> Tuples<'a> {
    pub(super) fn new(mdd: &'a Mdd) -> Self {
        let mut tuples = Self {
            mdd,
            path: IndexVec::new(),
            next: None,
        };
        if !mdd.is_empty() {
            let mut first = vec![0; mdd.arity()];
            tuples.descend(NodeIndex::ROOT, &mut first);
            tuples.next = Some(first);
        }
        tuples
    }

    pub(super) fn after(mdd: &'a Mdd, tuple: Vec<i64>) -> Self {
        debug_assert!(mdd.contains(&tuple));
        let mut path = IndexVec::new();
        let mut node = NodeIndex::ROOT;
        for (column, level) in mdd.columns_and_levels() {
            let branches = level.node(node);
            let taken = branches.partition_point(|branch| branch.hi < tuple[column]);
            path.push(&branches[taken..]);
            node = branches[taken].to;
        }
        let next = None;
        let mut tuples = Self { mdd, path, next };
        tuples.next = tuples.successor(tuple);
        tuples
    }

    /// Completes the path, which has come to `node`, with the least values.
    fn descend(&mut self, mut node: NodeIndex, tuple: &mut [i64]) {
        for (column, level) in self.mdd.columns_and_levels().skip(self.path.len()) {
            let branches = level.node(node);
            self.path.push(branches);
            tuple[column] = branches[0].lo;
            node = branches[0].to;
        }
    }

    /// Raises the deepest value that can be raised, and starts the levels below it afresh.
    fn successor(&mut self, mut tuple: Vec<i64>) -> Option<Vec<i64>> {
        loop {
            let mut branches = self.path.pop()?;
            let column = self.mdd.order[self.path.next_idx()];
            if tuple[column] == branches[0].hi {
                branches = &branches[1..];
            }
            if let Some(branch) = branches.first() {
                tuple[column] = branch.lo.max(tuple[column] + 1);
                self.path.push(branches);
                self.descend(branch.to, &mut tuple);
                return Some(tuple);
            }
        }
    }
}

impl Iterator for Tuples<'_> {
    type Item = Vec<i64>;

    fn next(&mut self) -> Option<Vec<i64>> {
        let tuple = self.next.take()?;
        self.next = self.successor(tuple.clone());
        Some(tuple)
    }
}
