//! An unfolding with look-ahead in the favourite order, on a thread of its own.
//!
//! It races the portfolio by work, not by time: whichever finishes first lowers the other's limit
//! to its own count, and the smaller count wins.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::{Scope, ScopedJoinHandle};

use tracing::debug;

use super::Arrival;
use super::crew::Crew;
use crate::base::budget::{Budget, Meter, Stop, release_memory};
use crate::base::threads;
use crate::build::engine::plan;
use crate::build::engine::unfold::MAX_LISTED;
use crate::build::problem::Problem;

/// The portfolio's work before the two are compared, and how many times more nodes then make a
/// lead.
const TRIAL: u64 = 4_000_000;
const LEAD: usize = 2;

pub(super) struct Scout<'scope> {
    thread: ScopedJoinHandle<'scope, Option<Arrival>>,
    budget: Budget,
    crew: Arc<Crew>,
    is_order_settled: Arc<AtomicBool>,
    /// The portfolio's work when the scout started. The scout's own count goes on from it.
    start: u64,
    /// The most nodes that a listing in progress can be about to add.
    nodes_per_listing: usize,
}

impl<'scope> Scout<'scope> {
    /// `portfolio` is the meter of the unfoldings that it races.
    pub fn start(
        scope: &'scope Scope<'scope, '_>,
        problem: &'scope Problem,
        order: &'scope [usize],
        portfolio: &Meter,
    ) -> Self {
        let start = portfolio.work();
        let rival = portfolio.budget().clone();
        let budget = rival.with_work_limit(u64::MAX);
        budget.add_work(start);
        let crew = Arc::<Crew>::default();
        let is_order_settled = Arc::<AtomicBool>::default();
        let thread = threads::spawn(scope, {
            let budget = budget.clone();
            let crew = crew.clone();
            let portfolios_thread = std::thread::current();
            let is_order_settled = is_order_settled.clone();
            move || {
                let outcome = unfold(problem, order, &crew, &budget);
                match &outcome {
                    Ok(_) if is_order_settled.load(Relaxed) => rival.lower_work_limit(0),
                    Ok(arrival) => rival.lower_work_limit(arrival.work),
                    Err(_) => release_memory(),
                }
                portfolios_thread.unpark();
                outcome.ok()
            }
        });
        Self {
            thread,
            budget,
            crew,
            is_order_settled,
            start,
            nodes_per_listing: MAX_LISTED * order.len(),
        }
    }

    /// Says that the portfolio builds in the scout's order, so that either's diagram will do.
    pub fn settle_order(&self) {
        self.is_order_settled.store(true, Relaxed);
    }

    /// Whether it is still running, with far fewer nodes than the portfolio has built in `work`.
    pub fn is_far_behind(&self, nodes: usize, work: u64) -> bool {
        let own = self.crew.nodes.load(Relaxed);
        let has_had_its_trial = work > TRIAL + 2 * self.start && !self.thread.is_finished();
        has_had_its_trial && nodes > LEAD * own + self.nodes_per_listing
    }

    /// Gives it the other cores if it is still running, with far more than `nodes`. It says whether
    /// it has them. The scout's end wakes the portfolio's thread if that is parked.
    pub fn reinforce_if_ahead(&self, nodes: usize) -> bool {
        let is_ahead = self.crew.nodes.load(Relaxed) > LEAD * nodes;
        is_ahead && !self.thread.is_finished() && self.crew.call_helpers()
    }

    pub fn stop_after(&self, work: u64) {
        self.budget.lower_work_limit(work);
    }

    pub fn join(self) -> Option<Arrival> {
        threads::join(self.thread)
    }
}

fn unfold(
    problem: &Problem,
    order: &[usize],
    crew: &Crew,
    budget: &Budget,
) -> Result<Arrival, Stop> {
    let layout = plan::layouts(problem, order, budget)?.swap_remove(0);
    let mdd = crew.build(&layout, budget)?;
    let work = budget.work_done();
    debug!(work, "looking ahead finished");
    Ok(Arrival { mdd, work })
}
