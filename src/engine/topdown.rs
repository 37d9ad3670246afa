//! The top-down engine. No estimate tells for sure which plan is cheap, so the plans take turns until one finishes.
//! Turns are measured in work, not time, so the same plan wins on every machine.

use super::plan;
use super::unfold::Unfolding;
use crate::base::budget::{Budget, Meter, Stop};
use crate::mdd::Mdd;
use crate::problem::Problem;

/// The work of one turn.
const TURN: u64 = 250_000;
/// The most promising plan's turns are this many times longer.
const FAVOUR: u64 = 6;

struct Attempt {
    problem: Problem,
    unfolding: Unfolding,
}

pub(super) struct Portfolio {
    attempts: Vec<Attempt>,
    meter: Meter,
    turn: u64,
}

impl Portfolio {
    pub fn new(problem: &Problem, orders: &[Vec<usize>], budget: &Budget) -> Result<Self, Stop> {
        let mut attempts = Vec::new();
        for order in orders {
            for mut problem in plan::layouts(problem, order, budget)? {
                attempts.push(Attempt {
                    unfolding: Unfolding::of(&mut problem),
                    problem,
                });
            }
        }
        Ok(Self {
            attempts,
            meter: budget.meter(),
            turn: TURN,
        })
    }

    /// Drops the attempts in other column orders, and goes on under `budget`.
    pub fn commit_to(&mut self, order: &[usize], budget: &Budget) {
        self.attempts
            .retain(|attempt| attempt.problem.column_order() == order);
        self.meter = budget.meter();
    }

    /// Runs for about `work` steps of the favourite. `None` means that no attempt has finished yet.
    pub fn run(&mut self, mut work: u64) -> Result<Option<Mdd>, Stop> {
        while work > 0 {
            for (rank, attempt) in self.attempts.iter_mut().enumerate() {
                self.meter.allow(if rank == 0 {
                    self.turn * FAVOUR
                } else {
                    self.turn
                });
                match attempt
                    .unfolding
                    .run(&mut attempt.problem.terms, &mut self.meter)
                {
                    Err(Stop::WorkSpent) if !self.meter.is_exhausted() => {}
                    result => return result.map(Some),
                }
            }
            work = work.saturating_sub(self.turn * FAVOUR);
            // A turn starts by walking back down to where the last one stopped, so turns grow.
            self.turn += self.turn / 4;
        }
        Ok(None)
    }

    pub fn finish(mut self) -> Result<Mdd, Stop> {
        self.run(u64::MAX)?.ok_or(Stop::WorkSpent)
    }
}
