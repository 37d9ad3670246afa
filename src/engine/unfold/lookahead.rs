//! Looks ahead of an unfolding with a constraint solver, which follows the walk down and back up.
//!
//! The solver cuts the values and the states that it can show to have no solution. Where a state
//! has few tuples it lists them, taking the variables in whatever order fails soonest. Both give
//! just the node that unfolding the state would give, so equal states still merge.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use crate::base::budget::{Meter, Stop};
use crate::base::ranges::Ranges;
use crate::engine::search::{Mark, Prospect, Solver};
use crate::mdd::Branch;
use crate::mdd::builder::{Builder, Node};
use crate::problem::{Problem, Var};

/// A state with more tuples than this is unfolded, so that its children can merge with others.
pub(in crate::engine) const MAX_LISTED: usize = 256;
/// Where a listing overflows, this fraction of the levels below is taken to be crowded too.
const CROWDED_FRACTION: usize = 16;

pub(in crate::engine) struct Lookahead {
    solver: Solver,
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
}

impl Lookahead {
    /// For an unfolding of `layout` that has a level for each of its variables.
    pub fn new(
        layout: &mut Problem,
        max_listed: usize,
        progress: Arc<AtomicUsize>,
    ) -> Option<Self> {
        Some(Self {
            solver: Solver::new(layout)?,
            max_listed,
            last_value: 0,
            is_crowded: layout.per_var(false),
            tuples: FxHashMap::from_iter([(Node::TERMINAL, 1)]),
            progress,
        })
    }

    pub(super) fn mark(&self) -> Mark {
        self.solver.mark()
    }

    pub(super) fn undo(&mut self, mark: Mark) {
        self.solver.undo(mark);
    }

    /// Notes the value by which the walk goes down. The solver takes it only if the state is new.
    pub(super) fn descend_by(&mut self, value: i64) {
        self.last_value = value;
    }

    pub(super) fn values(&self, var: Var) -> Ranges {
        self.solver.values(var)
    }

    /// The node of a new state at the level of `var`, if the solver can tell it.
    pub(super) fn settle(
        &mut self,
        var: Var,
        builder: &mut Builder,
        meter: &mut Meter,
    ) -> Result<Option<Node>, Stop> {
        self.progress.store(builder.len(), Relaxed);
        let prospect = match var.index() {
            0 => self.solver.propagate(meter)?,
            _ => self.solver.assign(var - 1, self.last_value, meter)?,
        };
        if prospect == Prospect::Dead {
            return Ok(Some(Node::EMPTY));
        }
        if self.is_crowded[var] {
            return Ok(None);
        }
        let Some(tuples) = self.solver.list(var, self.max_listed, meter)? else {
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
