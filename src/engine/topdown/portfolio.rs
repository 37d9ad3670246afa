//! No estimate tells for sure which layout is cheap, so the layouts take turns until one finishes.
//! Turns are measured in work, not time, so the same one wins on every machine.

use tracing::{debug, trace};

use crate::base::budget::{Budget, Meter, Stop, release_memory};
use crate::engine::unfold::Unfolding;
use crate::engine::{ColumnOrder, plan};
use crate::mdd::Mdd;
use crate::problem::Problem;

/// The work of the first turn.
const TURN: u64 = 250_000;
/// A layout without rivals has turns only so that its progress can be seen.
const LONE_TURN: u64 = 70_000;
const SHORT_TURN: u64 = 5_000;
/// The most promising layout's turns are this many times longer.
const FAVOUR: u64 = 6;

struct Attempt {
    layout: Problem,
    unfolding: Unfolding,
}

pub(in crate::engine) struct Portfolio {
    /// The most promising first.
    attempts: Vec<Attempt>,
    meter: Meter,
    turn: u64,
    /// The work that the favourite has had.
    favourite_work: u64,
}

impl Portfolio {
    pub fn new(problem: &Problem, orders: &[ColumnOrder], budget: &Budget) -> Result<Self, Stop> {
        let mut attempts = Vec::new();
        for order in orders {
            for mut layout in plan::rival_layouts(problem, order, budget)? {
                let unfolding = Unfolding::of(&mut layout);
                attempts.push(Attempt { layout, unfolding });
            }
        }
        Ok(Self {
            turn: if attempts.len() == 1 { LONE_TURN } else { TURN },
            attempts,
            meter: budget.meter(),
            favourite_work: 0,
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
        for rank in 0..self.attempts.len() {
            let Attempt { layout, unfolding } = &mut self.attempts[rank];
            self.meter.allow(if rank == 0 {
                self.turn * FAVOUR
            } else {
                self.turn
            });
            match unfolding.run(&mut layout.terms, &mut self.meter) {
                Ok(mdd) => {
                    let layouts = self.attempts.len();
                    debug!(
                        work = self.meter.work(),
                        "layout {} of {layouts} finished",
                        rank + 1
                    );
                    return Ok(Some(mdd));
                }
                Err(Stop::WorkSpent) if !self.meter.is_exhausted() => {
                    trace!(rank, nodes = unfolding.nodes(), "a layout's turn is over");
                }
                Err(stop) => {
                    if let Some(level) = self.attempts[0].unfolding.widest() {
                        self.meter.budget().report_width(level);
                    }
                    return Err(stop);
                }
            }
        }
        self.favourite_work += self.turn * FAVOUR;
        // A turn starts by walking back down to where the last one stopped, so turns grow.
        self.turn += self.turn / 4;
        Ok(None)
    }
}
