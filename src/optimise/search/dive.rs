//! A dive: gives the tuple with the largest share to a block, generates columns again, and repeats
//! until every block has one.

use std::sync::Arc;
use std::time::Duration;

use rand::Rng;

use super::Search;
use super::decision::{fractional_extra, sides};
use super::generate::{Aim, End};
use super::master::{Master, TOLERANCE};
use crate::base::budget::Stop;
use crate::base::ranges::INF;
use crate::optimise::program::{Column, Plan, Score};
use crate::optimise::sum::Interval;

/// Each share is multiplied by a random factor of at least this before the largest is picked, so
/// that two dives from one start differ.
const LEAST_LUCK: f64 = 0.85;
/// A dive solves each LP only to this share of the gap. The last rounds gain little, and take most of
/// the time.
const PRECISION: f64 = 0.1;
/// The gap counts as no more than this share of the bound.
const USUAL_GAP: f64 = 0.02;
/// A step takes a tuple after this long, even if the LP could still be improved.
const STEP_TIME: Duration = Duration::from_millis(500);

/// How a dive ended.
pub(super) enum Landing {
    Plan(Plan),
    /// Even the first LP had no solution within the cutoff.
    Hopeless,
    /// A later one had none.
    Lost,
}

pub(super) struct Dive<'a> {
    master: Master<'a>,
    aim: Aim,
    duals: Vec<f64>,
    has_begun: bool,
}

impl<'a> Search<'a> {
    pub(super) fn dive(&mut self, master: Master<'a>, cutoff: i64) -> Result<Landing, Stop> {
        let mut dive = self.start_dive(master, cutoff);
        loop {
            if let Some(landing) = self.dive_on(&mut dive)? {
                return Ok(landing);
            }
        }
    }

    /// Has the LP find the minor blocks and the extras for some tuples, and considers that plan.
    pub(super) fn settle(
        &mut self,
        mut columns: Vec<Option<Arc<Column>>>,
    ) -> Result<Option<Score>, Stop> {
        for (column, &kind) in columns.iter_mut().zip(&self.program.blocks) {
            column.take_if(|_| self.program.kinds[kind].is_minor);
        }
        let Landing::Plan(plan) = self.dive(self.master_for(columns), INF - 1)? else {
            return Ok(None);
        };
        let score = self.program.score(&plan);
        self.consider(plan);
        Ok(Some(score))
    }

    pub(super) fn start_dive(&self, master: Master<'a>, cutoff: i64) -> Dive<'a> {
        let bound = self.root.exact_bound();
        let gap = (cutoff as f64 - bound).min(USUAL_GAP * bound.abs());
        Dive {
            master,
            aim: Aim {
                cutoff,
                insists: false,
                precision: PRECISION * gap,
                time: STEP_TIME,
            },
            duals: self.root.duals.clone(),
            has_begun: false,
        }
    }

    /// Takes one step, and tells how the dive has ended if it has.
    pub(super) fn dive_on(&mut self, dive: &mut Dive<'_>) -> Result<Option<Landing>, Stop> {
        let master = &mut dive.master;
        let (end, proof) = self.generator.generate(master, &dive.duals, dive.aim)?;
        match (end, dive.has_begun) {
            (End::Solved | End::Paused, _) => dive.has_begun = true,
            (_, true) => return Ok(Some(Landing::Lost)),
            (_, false) => return Ok(Some(Landing::Hopeless)),
        }
        dive.duals = proof.duals;
        self.remember_tuples(master);
        if self.take_tuples(master) || round_extra(master) {
            return Ok(None);
        }
        Ok(Some(master.rounded().map_or(Landing::Lost, Landing::Plan)))
    }

    /// Takes each tuple that has a whole share, and then one that has not. Says whether there was
    /// such a one. Minor blocks follow the others, so they come last.
    fn take_tuples(&mut self, master: &mut Master<'_>) -> bool {
        for is_minor in [false, true] {
            let mut best = None;
            for (index, share) in Vec::from_iter(master.shares()) {
                let part = &master.parts[master.members[index].part];
                if self.program.kinds[part.kind].is_minor != is_minor {
                    continue;
                }
                let whole = (share + TOLERANCE).floor();
                (0..whole as usize).for_each(|_| master.take(index));
                let merit = (share - whole) * self.random.random_range(LEAST_LUCK..1.0);
                if merit > best.map_or(TOLERANCE, |(_, merit)| merit) {
                    best = Some((index, merit));
                }
            }
            if let Some((index, _)) = best {
                master.take(index);
                return true;
            }
        }
        false
    }
}

/// Bounds one extra that has a fraction, on the side that breaks the links less, or else costs less.
/// Says whether there was one.
fn round_extra(master: &mut Master<'_>) -> bool {
    let Some((extra, value)) = fractional_extra(master) else {
        return false;
    };
    let [below, above] = sides(master.extras[extra], value);
    let mut try_side = |side: Interval| {
        master.set_extra(extra, side);
        if master.solve() {
            master.solution.cost
        } else {
            f64::MAX
        }
    };
    if try_side(below) < try_side(above) {
        master.set_extra(extra, below);
    }
    true
}
