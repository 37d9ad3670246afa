//! Looks ahead of an unfolding with a small propagation solver, the *prospector*, which follows the
//! walk down and back up.
//!
//! It cuts the values and the states that it can show to have no solution. Where a state
//! has few tuples it lists them, taking the variables in whatever order fails soonest. Both give
//! just the node that unfolding the state would give, so equal states still merge.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::share::{Action, Board, Share};
use crate::base::budget::{Meter, Stop};
use crate::base::ranges::Ranges;
use crate::build::engine::search::{Mark, Prospect, Prospector};
use crate::build::problem::interval::Interval;
use crate::build::problem::{Problem, Var};
use crate::diagram::mdd::Branch;
use crate::diagram::mdd::builder::{Builder, Node};

/// A state with more tuples than this is unfolded, so that its children can merge with others.
pub(in crate::build::engine) const MAX_LISTED: usize = 256;
/// Where a listing overflows, this fraction of the levels below is taken to be crowded too.
const CROWDED_FRACTION: usize = 16;

pub(in crate::build::engine) struct Lookahead {
    prospector: Prospector,
    max_listed: usize,
    /// A value of the level above that leads to the state about to be visited.
    last_value: i64,
    /// For each level, whether its last state had many tuples. The next is then unfolded without a
    /// try at listing it.
    is_crowded: IndexVec<Var, bool>,
    /// About how many tuples each visited node has.
    tuples: FxHashMap<Node, usize>,
    /// How many nodes have been built, for another thread to read.
    progress: Arc<AtomicUsize>,
    share: Share,
}

impl Lookahead {
    /// For an unfolding of `layout` that has a level for each of its variables.
    pub fn new(
        layout: &mut Problem,
        max_listed: usize,
        progress: Arc<AtomicUsize>,
        board: Board,
    ) -> Option<Self> {
        Some(Self {
            prospector: Prospector::new(layout)?,
            max_listed,
            last_value: 0,
            is_crowded: layout.per_var(false),
            tuples: FxHashMap::from_iter([(Node::TERMINAL, 1)]),
            progress,
            share: Share::new(board, &layout.domains.raw),
        })
    }

    pub(super) fn mark(&self) -> Mark {
        self.prospector.mark()
    }

    pub(super) fn undo(&mut self, mark: Mark) {
        self.prospector.undo(mark);
    }

    /// Notes the values by which the walk leaves the level `depth`. The prospector takes one of
    /// them, and only if the state below is new.
    pub(super) fn descend(&mut self, depth: usize, values: Interval) {
        self.last_value = values.0;
        self.share.descend(depth, values);
    }

    /// How many states it has left to other walks.
    pub(super) fn skips(&self) -> usize {
        self.share.skips()
    }

    pub(super) fn values(&self, var: Var) -> Ranges {
        self.prospector.values(var)
    }

    /// The node of a new state at the level of `var`, if the prospector can tell it.
    pub(super) fn settle(
        &mut self,
        var: Var,
        builder: &mut Builder,
        meter: &mut Meter,
    ) -> Result<Option<Node>, Stop> {
        self.progress.store(builder.len(), Relaxed);
        let prospect = match var.index() {
            0 => self.prospector.propagate(meter)?,
            _ => self.prospector.assign(var - 1, self.last_value, meter)?,
        };
        if prospect == Prospect::Dead {
            return Ok(Some(Node::EMPTY));
        }
        let wish = if self.is_crowded[var] {
            Action::Unfold
        } else {
            Action::List
        };
        match self.share.arrive(var.index(), wish) {
            Action::Skip => return Ok(Some(Node::EMPTY)),
            Action::Unfold => return Ok(None),
            Action::List => {}
        }
        let Some(tuples) = self.prospector.list(var, self.max_listed, meter)? else {
            self.share.divide(var.index());
            let below = &mut self.is_crowded.raw[var.index()..];
            let count = 1 + below.len() / CROWDED_FRACTION;
            below[..count].fill(true);
            return Ok(None);
        };
        let count = tuples.len();
        let node = tuples.into_node(builder);
        self.tuples.insert(node, count);
        Ok(Some(node))
    }

    /// A node that lacks the tuples of other walks makes its level seem emptier than it is.
    pub(super) fn assume_crowded(&mut self, var: Var) {
        self.is_crowded[var] = true;
    }

    /// Learns from a state that was unfolded whether the level of `var` is still crowded.
    pub(super) fn unfolded(&mut self, var: Var, node: Node, branches: &[Branch<Node>]) {
        let mut count: usize = 0;
        for branch in branches {
            let below = self.tuples[&branch.to];
            count = count.saturating_add(below.saturating_mul(branch.size() as usize));
        }
        let count = *self.tuples.entry(node).or_insert(count);
        self.is_crowded[var] = count > self.max_listed / 2;
    }
}
