//! Puts the levels in another order.
//!
//! Neighbouring levels are swapped, as in Rudell, "Dynamic variable ordering for ordered binary
//! decision diagrams" (1993). A diagram that hardly compresses its tuples is instead built again
//! from them.

use super::draft::{DistinctNodes, Draft};
use super::{Gauge, Rows};
use crate::base::budget::Stop;
use crate::diagram::mdd::invariant::is_permutation;
use crate::diagram::mdd::sweep::Sweep;
use crate::diagram::mdd::{Branch, Level, Mdd};

/// About how many cells can be listed and sorted in the time that it takes to swap one branch.
const CELLS_PER_BRANCH: usize = 4;
/// The most cells that are listed.
const MAX_CELLS: usize = 1 << 25;

impl Mdd {
    /// The same tuples, with levels that decide the columns `order`.
    pub(crate) fn reorder(&self, order: &[usize], gauge: &mut Gauge) -> Result<Self, Stop> {
        debug_assert!(is_permutation(order, self.arity()));
        if order == self.order() {
            return Ok(self.clone());
        }
        if self.is_empty() {
            return Ok(Self::without_tuples(order.to_vec()));
        }
        if self.is_quicker_to_list(order) {
            self.reorder_by_listing(order, gauge)
        } else {
            self.reorder_by_swaps(order, gauge)
        }
    }

    fn is_quicker_to_list(&self, order: &[usize]) -> bool {
        let branches: usize = self.levels.iter().map(|it| it.branches().len()).sum();
        let per_level = branches / self.arity().max(1);
        let swapped = per_level.saturating_mul(swaps_between(self.order(), order));
        let affordable = swapped.saturating_mul(CELLS_PER_BRANCH).min(MAX_CELLS);
        self.count() * self.arity() <= affordable.into()
    }

    fn reorder_by_listing(&self, order: &[usize], gauge: &mut Gauge) -> Result<Self, Stop> {
        let mut rows = Rows::new(self.arity());
        for tuple in self.tuples() {
            gauge.meter.tick(tuple.len())?;
            rows.push(&tuple);
        }
        Self::from_rows(rows, order.to_vec(), gauge)
    }

    /// Lifts each level to its place, from the first on.
    fn reorder_by_swaps(&self, order: &[usize], gauge: &mut Gauge) -> Result<Self, Stop> {
        let mut draft = Draft::with_terminal(self.order().to_vec(), self.levels().to_vec());
        for (place, column) in order.iter().enumerate() {
            let depth = draft.order.iter().position(|other| other == column);
            for upper in (place..depth.expect("both orders have it")).rev() {
                draft.swap_with_next(upper, gauge)?;
            }
        }
        draft.finish(gauge)
    }
}

/// How many swaps of neighbours turn one order into the other.
fn swaps_between(from: &[usize], to: &[usize]) -> usize {
    let mut left = from.to_vec();
    let mut swaps = 0;
    for column in to {
        let depth = left.iter().position(|other| other == column);
        let depth = depth.expect("both orders have it");
        left.remove(depth);
        swaps += depth;
    }
    swaps
}

impl Draft {
    /// Swaps the level at `depth` with the next. The nodes at `depth` keep their suffixes and their
    /// indices, so no other level changes.
    fn swap_with_next(&mut self, depth: usize, gauge: &mut Gauge) -> Result<(), Stop> {
        let sinking_column = self.order[depth];
        let mut upper = Level::default();
        let mut lower = DistinctNodes::default();
        let mut upper_branches = Vec::new();
        for node in self.levels[depth].nodes() {
            let steps = steps_by_second_value(node, &self.levels[depth + 1], gauge)?;
            let mut sweep = Sweep::new(steps);
            while let Some(piece) = sweep.next_piece() {
                gauge.tick(piece.to.len(), sinking_column, lower.load())?;
                let to = lower.intern(&first_steps(piece.to));
                piece.leading_to(to).append_to(&mut upper_branches);
            }
            upper.push_node(upper_branches.drain(..));
        }
        self.levels[depth] = upper;
        self.levels[depth + 1] = lower.into_level();
        self.order.swap(depth, depth + 1);
        Ok(())
    }
}

/// The paths of two steps from `node`, turned around: the values of the second step lead to a
/// branch with those of the first, which leads to where the path ends.
fn steps_by_second_value(
    node: &[Branch],
    below: &Level,
    gauge: &mut Gauge,
) -> Result<Vec<Branch<Branch>>, Stop> {
    let mut steps = Vec::new();
    for first in node {
        let seconds = below.node(first.to);
        gauge.meter.tick(seconds.len())?;
        for second in seconds {
            steps.push(second.leading_to(first.leading_to(second.to)));
        }
    }
    Ok(steps)
}

/// The branches of the node that the first steps of these paths make up.
fn first_steps(paths: &[Branch<Branch>]) -> Vec<Branch> {
    let mut steps: Vec<Branch> = paths.iter().map(|path| path.to).collect();
    steps.sort_unstable_by_key(|step| step.lo);
    let mut joined = Vec::with_capacity(steps.len());
    for step in steps {
        step.append_to(&mut joined);
    }
    joined
}
