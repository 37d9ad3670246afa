//! The top-down engine: a [`Portfolio`] of plain unfoldings on two threads. If they build few nodes
//! for their work, the second one goes to a [`Scout`] that unfolds with look-ahead. A scout
//! that gets far ahead is given all cores, and the portfolio rests most of the time.

mod crew;
mod portfolio;
mod scout;

use std::thread::{Scope, park_timeout};
use std::time::{Duration, Instant};

use tracing::debug;

use super::ColumnOrder;
use crate::base::budget::{Budget, Stop, release_memory};
use crate::build::problem::Problem;
use crate::diagram::mdd::Mdd;
pub(super) use portfolio::Portfolio;
use scout::Scout;

/// Plain unfolding that takes more work than this for each node gets a scout.
const SLOW_WORK_PER_NODE: u64 = 1000;
/// The first nodes come only after a walk down all levels, so fewer count as this many.
const FEWEST_NODES: usize = 400;
/// While the scout is far ahead, the portfolio rests this many times as long as it works.
const REST: u32 = 5;

/// The work that the favourite does before the column order is settled, and what happens then.
pub(super) struct HeadStart<'a> {
    pub work: u64,
    pub at_end: &'a mut dyn FnMut(),
}

/// A diagram, and the work after which it was finished.
struct Arrival {
    mdd: Mdd,
    work: u64,
}

/// Builds the relation in one of `orders`. Which one does not depend on the speed of the machine.
pub(super) fn build(
    problem: &Problem,
    orders: &[ColumnOrder],
    head_start: Option<HeadStart<'_>>,
    budget: &Budget,
) -> Result<Mdd, Stop> {
    // The scout stops the portfolio by lowering this limit.
    let plain = budget.with_work_limit(u64::MAX);
    let portfolio = Portfolio::new(problem, orders, &plain)?;
    std::thread::scope(|scope| {
        let mut team = Team {
            scope,
            problem,
            favourite: &orders[0],
            is_order_settled: orders.len() == 1,
            scout: None,
            had_scout: false,
            forgone_work: 0,
        };
        let plain = team.run(portfolio, head_start);
        team.conclude(plain)
    })
}

struct Team<'scope, 'env> {
    scope: &'scope Scope<'scope, 'env>,
    problem: &'scope Problem,
    favourite: &'scope [usize],
    /// Whether everything still running builds in the favourite order.
    is_order_settled: bool,
    scout: Option<Scout<'scope>>,
    had_scout: bool,
    /// About the work that the favourite would have done while it rested.
    forgone_work: u64,
}

impl Team<'_, '_> {
    /// Runs the portfolio to its end, and frees it.
    fn run(
        &mut self,
        mut portfolio: Portfolio,
        mut head_start: Option<HeadStart<'_>>,
    ) -> Result<Arrival, Stop> {
        loop {
            let work = portfolio.favourite_work();
            if let Some(over) = head_start.take_if(|start| work + self.forgone_work >= start.work) {
                portfolio.commit_to_favourite();
                self.is_order_settled = true;
                (over.at_end)();
            }
            self.direct_scout(&portfolio);
            let start = Instant::now();
            let finished = match self.scout {
                Some(_) => portfolio.round()?,
                None => portfolio.round_on_two_threads()?,
            };
            if let Some(mdd) = finished {
                let work = portfolio.meter().work();
                return Ok(Arrival { mdd, work });
            }
            if self.gives_way(&portfolio) {
                self.rest(portfolio.favourite_work() - work, start.elapsed());
            }
        }
    }

    /// Whether the scout is far ahead even of where the portfolio would be without its rests.
    fn gives_way(&self, portfolio: &Portfolio) -> bool {
        let pace = 1 + self.forgone_work / portfolio.favourite_work();
        let nodes = portfolio.favourite_nodes() * pace as usize;
        let scout = self.scout.as_ref().filter(|_| self.is_order_settled);
        scout.is_some_and(|scout| scout.reinforce_if_ahead(nodes))
    }

    /// After a round of so much `work` and `time`.
    fn rest(&mut self, work: u64, time: Duration) {
        debug!(?time, "looking ahead is in the lead, and gets all cores");
        self.forgone_work += work * u64::from(REST);
        park_timeout(time * REST);
    }

    /// Sends the scout out if the portfolio is slow, and calls it back if it has fallen behind.
    fn direct_scout(&mut self, portfolio: &Portfolio) {
        let nodes = portfolio.favourite_nodes();
        let work = portfolio.favourite_work();
        if !self.had_scout && work > SLOW_WORK_PER_NODE * nodes.max(FEWEST_NODES) as u64 {
            debug!(
                nodes,
                work, "unfolding is slow, so a second thread looks ahead"
            );
            self.had_scout = true;
            self.scout = Some(Scout::start(
                self.scope,
                self.problem,
                self.favourite,
                portfolio.meter(),
            ));
        }
        // How far another thread has come depends on the machine, so it may decide only between
        // builds that give the same diagram.
        if !self.is_order_settled {
            return;
        }
        let Some(scout) = &self.scout else {
            return;
        };
        scout.settle_order();
        if scout.is_far_behind(nodes, portfolio.meter().work()) {
            debug!(nodes, "looking ahead has fallen behind, and is given up");
            scout.stop_after(0);
        }
    }

    /// The diagram of whichever took less work.
    fn conclude(self, plain: Result<Arrival, Stop>) -> Result<Mdd, Stop> {
        let Some(scout) = self.scout else {
            return plain.map(|arrival| arrival.mdd);
        };
        match &plain {
            Ok(arrival) if arrival.mdd.order() == self.favourite => scout.stop_after(0),
            Ok(arrival) => scout.stop_after(arrival.work),
            Err(Stop::Memory(_)) => release_memory(),
            Err(_) => scout.stop_after(0),
        }
        match (plain, scout.join()) {
            (Ok(plain), Some(ahead)) if ahead.work < plain.work => Ok(ahead.mdd),
            (Err(_), Some(ahead)) => Ok(ahead.mdd),
            (plain, _) => plain.map(|arrival| arrival.mdd),
        }
    }
}
