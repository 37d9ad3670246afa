//! No estimate tells for sure which layout is cheap, so the layouts take turns until one finishes.
//! Turns are measured in work, not time, so the same one wins on every machine.

use tracing::{debug, trace};

use crate::base::budget::{Budget, Meter, Stop, Widest, release_memory};
use crate::base::threads::{join, spawn};
use crate::build::engine::unfold::Unfolding;
use crate::build::engine::{ColumnOrder, plan};
use crate::build::problem::Problem;
use crate::diagram::mdd::Mdd;

/// The work of the first turn.
const TURN: u64 = 250_000;
/// A layout without rivals has turns only so that its progress can be seen.
const LONE_TURN: u64 = 70_000;
const SHORT_TURN: u64 = 5_000;
/// The most promising layout's turns are this many times longer.
const FAVOUR: u64 = 6;
/// Turns grow so that the work has doubled after this many rounds.
const ROUNDS_TO_DOUBLE: usize = 3;

struct Attempt {
    /// Its place among all attempts, for the log.
    rank: usize,
    layout: Problem,
    unfolding: Unfolding,
}

pub(in crate::build::engine) struct Portfolio {
    /// The most promising first.
    attempts: Vec<Attempt>,
    meter: Meter,
    turn: u64,
    /// The work that the favourite has had.
    favourite_work: u64,
    /// The favourite's width after each round.
    widths: Vec<usize>,
}

impl Portfolio {
    pub fn new(problem: &Problem, orders: &[ColumnOrder], budget: &Budget) -> Result<Self, Stop> {
        let mut attempts = Vec::new();
        for order in orders {
            for mut layout in plan::rival_layouts(problem, order, budget)? {
                let unfolding = Unfolding::of(&mut layout);
                attempts.push(Attempt {
                    rank: attempts.len(),
                    layout,
                    unfolding,
                });
            }
        }
        Ok(Self {
            turn: if attempts.len() == 1 { LONE_TURN } else { TURN },
            attempts,
            meter: budget.meter(),
            favourite_work: 0,
            widths: Vec::new(),
        })
    }

    /// Starts with turns so short that each layout gets some of a small limit on work.
    pub fn with_short_turns(self) -> Self {
        Self {
            turn: SHORT_TURN,
            ..self
        }
    }

    /// Drops the attempts in other column orders than the favourite's.
    pub fn commit_to_favourite(&mut self) {
        let order = self.attempts[0].layout.column_order();
        self.attempts
            .retain(|attempt| attempt.layout.column_order() == order);
        release_memory();
    }

    pub fn meter(&self) -> &Meter {
        &self.meter
    }

    pub fn favourite_work(&self) -> u64 {
        self.favourite_work
    }

    /// The number of nodes that the favourite has built.
    pub fn favourite_nodes(&self) -> usize {
        self.attempts[0].unfolding.nodes()
    }

    pub fn finish(mut self) -> Result<Mdd, Stop> {
        loop {
            if let Some(mdd) = self.round()? {
                return Ok(mdd);
            }
        }
    }

    /// Gives each attempt one turn, and returns the diagram if one finishes.
    pub fn round(&mut self) -> Result<Option<Mdd>, Stop> {
        let (favourite, rivals) = self.attempts.split_at_mut(1);
        let outcome = match take_turns(favourite, self.turn * FAVOUR, &mut self.meter) {
            Ok(None) => take_turns(rivals, self.turn, &mut self.meter),
            decided => decided,
        };
        self.end_round(outcome)
    }

    /// A round in which the rivals have their turns on a second thread. Their work counts as if it
    /// came after the favourite's, so the outcome does not depend on which thread is faster.
    pub fn round_on_two_threads(&mut self) -> Result<Option<Mdd>, Stop> {
        // Most builds end in the favourite's first turn.
        if self.attempts.len() == 1 || self.favourite_work == 0 {
            return self.round();
        }
        let (favourite, rivals) = self.attempts.split_at_mut(1);
        let turn = self.turn;
        let aside = self.meter.budget().with_work_limit(u64::MAX).cancellable();
        let outcome = std::thread::scope(|scope| {
            let theirs = spawn(scope, || take_turns(rivals, turn, &mut aside.meter()));
            match take_turns(favourite, turn * FAVOUR, &mut self.meter) {
                Ok(None) => {
                    let outcome = join(theirs);
                    self.meter.add(aside.work_done());
                    outcome
                }
                decided => {
                    aside.cancel();
                    decided
                }
            }
        });
        self.end_round(outcome)
    }

    fn end_round(&mut self, outcome: Result<Option<Mdd>, Stop>) -> Result<Option<Mdd>, Stop> {
        if let Ok(Some(_)) = outcome {
            debug!(work = self.meter.work(), "the layouts are done");
            return outcome;
        }
        self.favourite_work += self.turn * FAVOUR;
        // A turn starts by walking back down to where the last one stopped, so turns grow.
        self.turn += self.turn / 4;
        let widest = self.note_width();
        let outcome = outcome.and_then(|_| self.meter.budget().check_size(self.favourite_nodes()));
        if let (Err(_), Some(level)) = (&outcome, widest) {
            self.meter.budget().report_width(level);
        }
        outcome.map(|()| None)
    }

    /// The favourite's widest level. It is growing if twice the work has made it a quarter wider.
    fn note_width(&mut self) -> Option<Widest> {
        let widest = self.attempts[0].unfolding.widest()?;
        let earlier = self.widths.iter().rev().nth(ROUNDS_TO_DOUBLE - 1);
        let is_growing = earlier.is_none_or(|&width| widest.nodes > width + width / 4);
        self.widths.push(widest.nodes);
        let progress = self.meter.budget().progress();
        progress.set_width(widest.nodes, is_growing);
        Some(Widest {
            is_growing: Some(is_growing),
            ..widest
        })
    }
}

/// Gives each of `attempts` so much `work`, until one finishes.
fn take_turns(attempts: &mut [Attempt], work: u64, meter: &mut Meter) -> Result<Option<Mdd>, Stop> {
    for attempt in attempts {
        let rank = attempt.rank;
        meter.allow(work);
        match attempt.unfolding.run(&mut attempt.layout.terms, meter) {
            Ok(mdd) => {
                debug!(rank, "a layout has finished");
                return Ok(Some(mdd));
            }
            Err(Stop::WorkSpent) if !meter.is_exhausted() => {
                let nodes = attempt.unfolding.nodes();
                trace!(rank, nodes, "a layout's turn is over");
            }
            Err(stop) => return Err(stop),
        }
    }
    Ok(None)
}
