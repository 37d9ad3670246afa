//! A range of values that leads from one node to the next.

use super::NodeIndex;

/// The values `lo..=hi` lead to `to`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Branch<T = NodeIndex> {
    pub lo: i64,
    pub hi: i64,
    pub to: T,
}

impl<T: Copy + PartialEq> Branch<T> {
    /// The one `value` leads to `to`.
    pub fn single(value: i64, to: T) -> Self {
        Self {
            lo: value,
            hi: value,
            to,
        }
    }

    /// The same values, which lead to `to` instead.
    pub fn leading_to<U>(self, to: U) -> Branch<U> {
        Branch {
            lo: self.lo,
            hi: self.hi,
            to,
        }
    }

    /// Appends to ascending `branches`, joining this branch to the last where it continues it.
    #[inline]
    pub fn append_to(self, branches: &mut Vec<Self>) {
        match branches.last_mut() {
            Some(last) if self.continues(last) => last.hi = self.hi,
            _ => branches.push(self),
        }
    }

    /// Whether it starts right after `earlier` and leads to the same place.
    #[inline]
    pub fn continues(&self, earlier: &Self) -> bool {
        earlier.to == self.to && earlier.hi + 1 == self.lo
    }

    /// Where `value` leads among ascending `branches`.
    pub fn follow(branches: &[Self], value: i64) -> Option<T> {
        let candidate = branches.partition_point(|branch| branch.hi < value);
        branches
            .get(candidate)
            .filter(|branch| branch.lo <= value)
            .map(|branch| branch.to)
    }

    /// The number of its values.
    pub fn size(self) -> u64 {
        self.hi.abs_diff(self.lo) + 1
    }
}

/// Whether each branch has a value, and starts after the one before it has ended.
pub(super) fn are_ascending<T>(branches: &[Branch<T>]) -> bool {
    branches.iter().all(|branch| branch.lo <= branch.hi)
        && branches.windows(2).all(|pair| pair[0].hi < pair[1].lo)
}
