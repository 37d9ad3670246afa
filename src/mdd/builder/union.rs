//! The union of nodes, by the subset construction.

use std::cmp::Reverse;

use super::{Builder, Node};
use crate::base::budget::{Meter, Stop};
use crate::mdd::Branch;

impl Builder {
    /// The union of nodes of one level. It recurses once for each level below.
    pub fn union(&mut self, mut nodes: Vec<Node>, meter: &mut Meter) -> Result<Node, Stop> {
        nodes.retain(|&node| node != Node::EMPTY);
        nodes.sort_unstable();
        nodes.dedup();
        if nodes.len() < 2 {
            return Ok(nodes.pop().unwrap_or(Node::EMPTY));
        }

        let key = self.operands.intern(&nodes) as usize;
        self.unions.resize(self.operands.len(), None);
        if let Some(known) = self.unions[key] {
            return Ok(known);
        }

        let overlapping = nodes.iter().flat_map(|&node| self.branches(node));
        let mut branches = Vec::new();
        for Branch { lo, hi, to } in Sweep::new(overlapping.copied().collect()) {
            meter.tick_with(4 + to.len(), || self.load())?;
            let to = self.union(to, meter)?;
            branches.push(Branch { lo, hi, to });
        }
        let union = self.node(branches);
        self.unions[key] = Some(union);
        Ok(union)
    }
}

/// Cuts overlapping branches into ascending, disjoint ones, each with all the nodes that its values
/// lead to.
struct Sweep {
    /// The branches that have not begun, with the earliest last.
    waiting: Vec<Branch<Node>>,
    /// The branches that have begun, and reach `next_value` at least.
    open: Vec<Branch<Node>>,
    next_value: i64,
}

impl Sweep {
    fn new(mut branches: Vec<Branch<Node>>) -> Self {
        branches.sort_unstable_by_key(|branch| Reverse(branch.lo));
        Self {
            waiting: branches,
            open: Vec::new(),
            next_value: 0,
        }
    }
}

impl Iterator for Sweep {
    type Item = Branch<Vec<Node>>;

    fn next(&mut self) -> Option<Self::Item> {
        let lo = if self.open.is_empty() {
            self.waiting.last()?.lo
        } else {
            self.next_value
        };
        while let Some(branch) = self.waiting.pop_if(|branch| branch.lo == lo) {
            self.open.push(branch);
        }
        // The piece ends where an open branch does, or before another begins.
        let before_next = self.waiting.last().map_or(i64::MAX, |next| next.lo - 1);
        let ends = self.open.iter().map(|branch| branch.hi);
        let hi = ends.fold(before_next, i64::min);
        let to = self.open.iter().map(|branch| branch.to).collect();

        self.open.retain(|branch| branch.hi > hi);
        self.next_value = hi + 1;
        Some(Branch { lo, hi, to })
    }
}
