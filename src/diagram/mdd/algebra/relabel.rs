//! Gives some values other numbers.

use std::collections::BTreeMap;

use super::Gauge;
use super::draft::Draft;
use crate::base::budget::Stop;
use crate::diagram::mdd::{Branch, Level, Mdd};

impl Mdd {
    /// The same tuples, with each key of `moves[column]` replaced by its value in that column. No
    /// two values that occur in a column may end up as one.
    pub(crate) fn relabel(
        &self,
        moves: &[BTreeMap<i64, i64>],
        gauge: &mut Gauge,
    ) -> Result<Self, Stop> {
        if self.is_empty() {
            return Ok(self.clone());
        }
        let mut levels = Vec::with_capacity(self.arity());
        let mut branches = Vec::new();
        for (column, level) in self.columns_and_levels() {
            let mut relabelled = Level::default();
            for node in level.nodes() {
                for &branch in node {
                    cut_and_move(branch, &moves[column], &mut branches);
                }
                gauge.meter.tick(branches.len())?;
                branches.sort_unstable_by_key(|branch| branch.lo);
                relabelled.push_node(branches.drain(..));
            }
            levels.push(relabelled);
        }
        Draft::with_terminal(self.order().to_vec(), levels).finish(gauge)
    }
}

/// Adds to `pieces` each value of `branch` that moves, and the ranges between those.
fn cut_and_move(branch: Branch, moves: &BTreeMap<i64, i64>, pieces: &mut Vec<Branch>) {
    let Branch { mut lo, hi, to } = branch;
    for (&old, &new) in moves.range(lo..=hi) {
        if lo < old {
            let hi = old - 1;
            pieces.push(Branch { lo, hi, to });
        }
        pieces.push(Branch::single(new, to));
        lo = old + 1;
    }
    if lo <= hi {
        pieces.push(Branch { lo, hi, to });
    }
}
