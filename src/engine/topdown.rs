//! The top-down engine. No estimate tells for sure which layout is cheap, so the layouts take turns
//! until one finishes. Turns are measured in work, not time, so the same one wins on every machine.

use tracing::{debug, trace};

use super::unfold::Unfolding;
use super::{ColumnOrder, plan};
use crate::base::budget::{Budget, Meter, Stop};
use crate::mdd::Mdd;
use crate::problem::Problem;

/// The work of the first turn.
const TURN: u64 = 250_000;
const SHORT_TURN: u64 = 5_000;
/// The most promising layout's turns are this many times longer.
const FAVOUR: u64 = 6;

struct Attempt {
    layout: Problem,
    unfolding: Unfolding,
}

pub(super) struct Portfolio {
    /// The most promising first.
    attempts: Vec<Attempt>,
    meter: Meter,
    turn: u64,
}

impl Portfolio {
    pub fn new(problem: &Problem, orders: &[ColumnOrder], budget: &Budget) -> Result<Self, Stop> {
        let mut attempts = Vec::new();
        for order in orders {
            for mut layout in plan::layouts(problem, order, budget)? {
                let unfolding = Unfolding::of(&mut layout);
                attempts.push(Attempt { layout, unfolding });
            }
        }
        Ok(Self {
            attempts,
            meter: budget.meter(),
            turn: TURN,
        })
    }

    /// Starts with turns so short that each layout gets some of a small limit on work.
    pub fn with_short_turns(self) -> Self {
        Self {
            turn: SHORT_TURN,
            ..self
        }
    }

    /// Drops the attempts in other column orders, and goes on under `budget`.
    pub fn commit_to(&mut self, order: &[usize], budget: &Budget) {
        self.attempts
            .retain(|attempt| attempt.layout.column_order() == order);
        debug_assert!(!self.attempts.is_empty());
        self.meter = budget.meter();
    }

    /// Runs for about `work` steps of the favourite. After [`Stop::WorkSpent`] it can run again.
    pub fn run(&mut self, mut work: u64) -> Result<Mdd, Stop> {
        while work > 0 {
            match self.round() {
                Err(Stop::WorkSpent) if !self.meter.is_exhausted() => {}
                result => return result,
            }
            work = work.saturating_sub(self.turn * FAVOUR);
            // A turn starts by walking back down to where the last one stopped, so turns grow.
            self.turn += self.turn / 4;
        }
        Err(Stop::WorkSpent)
    }

    pub fn finish(mut self) -> Result<Mdd, Stop> {
        self.run(u64::MAX)
    }

    /// Gives each attempt one turn.
    fn round(&mut self) -> Result<Mdd, Stop> {
        let layouts = self.attempts.len();
        for (rank, Attempt { layout, unfolding }) in self.attempts.iter_mut().enumerate() {
            self.meter.allow(if rank == 0 {
                self.turn * FAVOUR
            } else {
                self.turn
            });
            match unfolding.run(&mut layout.terms, &mut self.meter) {
                Err(Stop::WorkSpent) => trace!(rank, "a layout's turn is over"),
                Err(stop) => return Err(stop),
                Ok(mdd) if layouts == 1 => return Ok(mdd),
                Ok(mdd) => {
                    debug!("layout {} of {layouts} finished first", rank + 1);
                    return Ok(mdd);
                }
            }
        }
        Err(Stop::WorkSpent)
    }
}
