//! Cuts overlapping branches into ascending, disjoint pieces.

use std::cmp::Reverse;

use super::Branch;

/// Goes through the values of some branches from the least to the greatest.
pub(super) struct Sweep<T> {
    /// The branches that have not begun, with the earliest last.
    waiting: Vec<Branch<T>>,
    /// The branches that cover the last piece.
    open: Vec<Branch<T>>,
    /// The last value of the last piece.
    reached: i64,
}

impl<T: Copy> Sweep<T> {
    pub fn new(mut branches: Vec<Branch<T>>) -> Self {
        branches.sort_unstable_by_key(|branch| Reverse(branch.lo));
        Self {
            waiting: branches,
            open: Vec::new(),
            reached: i64::MIN,
        }
    }

    /// The next range whose values lie in the same branches, with those branches.
    pub fn next_piece(&mut self) -> Option<Branch<&[Branch<T>]>> {
        self.open.retain(|branch| branch.hi > self.reached);
        let lo = if self.open.is_empty() {
            self.waiting.last()?.lo
        } else {
            self.reached + 1
        };
        while let Some(branch) = self.waiting.pop_if(|branch| branch.lo == lo) {
            self.open.push(branch);
        }
        // The piece ends where an open branch does, or before another begins.
        let before_next = self.waiting.last().map_or(i64::MAX, |next| next.lo - 1);
        let ends = self.open.iter().map(|branch| branch.hi);
        self.reached = ends.fold(before_next, i64::min);
        Some(Branch {
            lo,
            hi: self.reached,
            to: &self.open,
        })
    }
}
