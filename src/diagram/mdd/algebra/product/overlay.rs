//! Lays the branches of two nodes over each other.

use super::{Connective, Pair};
use crate::base::ranges::INF;
use crate::diagram::mdd::{Branch, NodeIndex};

/// Fills `result` with the branches of a pair of nodes. It leaps over the values that are of no
/// use, so a node with few branches meets one with many in logarithmic time.
pub(super) fn overlay(
    connective: Connective,
    mut left: &[Branch],
    mut right: &[Branch],
    result: &mut Vec<Branch<Pair>>,
) {
    result.clear();
    let mut lo = -INF;
    loop {
        left = reaching(left, lo);
        right = reaching(right, lo);
        let least_left = left.first().map(|branch| branch.lo.max(lo));
        let least_right = right.first().map(|branch| branch.lo.max(lo));
        match connective.least_useful(least_left, least_right) {
            None => return,
            Some(useful) if useful > lo => lo = useful,
            Some(_) => {
                let left = stretch_from(left, lo);
                let right = stretch_from(right, lo);
                let hi = left.hi.min(right.hi);
                let to = Pair {
                    left: left.to,
                    right: right.to,
                };
                result.push(Branch { lo, hi, to });
                lo = hi + 1;
            }
        }
    }
}

/// The branches that do not end before `value`.
fn reaching(branches: &[Branch], value: i64) -> &[Branch] {
    match branches {
        [first, ..] if first.hi >= value => branches,
        [_, second, ..] if second.hi >= value => &branches[1..],
        _ => &branches[branches.partition_point(|branch| branch.hi < value)..],
    }
}

/// The values from `lo` on that lead where `lo` does. No branch ends before `lo`.
fn stretch_from(branches: &[Branch], lo: i64) -> Branch<Option<NodeIndex>> {
    let covering = branches.first().filter(|branch| branch.lo <= lo);
    let hi = match covering {
        Some(branch) => branch.hi,
        None => branches.first().map_or(INF, |later| later.lo - 1),
    };
    let to = covering.map(|branch| branch.to);
    Branch { lo, hi, to }
}

impl Connective {
    /// The least value that can lead to a tuple, given the least that each operand allows.
    fn least_useful(self, left: Option<i64>, right: Option<i64>) -> Option<i64> {
        match self {
            Self::And => Some(left?.max(right?)),
            Self::Or => left.into_iter().chain(right).min(),
            Self::Minus => left,
        }
    }
}
