//! The links that one block has to itself, such as a count that its diagram has no room for.
//!
//! A bound needs them to hold only in a mix of tuples. A plan needs one tuple that keeps them.

use super::{Column, Kind};
use crate::optimise::paths::{BANNED, MAX_COST, Paths, Scratch};
use crate::optimise::sum::Interval;

/// How often the cheapest path is searched for a tuple that keeps them.
const TRIES: usize = 16;
/// The first toll on a link is the mean cost of a choice, divided by this.
const FIRST_TOLL: f64 = 16.0;

/// A link's index and its interval.
pub(in crate::optimise) type Limit = (u32, Interval);

/// What is added to a limit's entries, and by how much that changes next.
#[derive(Clone, Copy, Default)]
struct Toll {
    rate: f64,
    step: f64,
}

impl Kind {
    pub fn keeps_limits(&self, column: &Column) -> bool {
        self.limits.iter().all(|&it| excess(column, it) == 0)
    }

    /// A tuple of `paths` that keeps the limits and is cheap under `costs`. It puts tolls on those that
    /// the cheapest breaks. `None` if that leads to none.
    pub fn cheap_within_limits(
        &self,
        paths: &Paths,
        costs: &[i64],
        scratch: &mut Scratch,
    ) -> Option<Column> {
        let mut column = self.column(paths.cheapest(costs, scratch)?.1);
        let mut tolls = vec![Toll::default(); self.limits.len()];
        for _ in 0..TRIES {
            if self.keeps_limits(&column) {
                return Some(column);
            }
            let allowed = costs.iter().filter(|&&cost| cost != BANNED);
            let mean = allowed.map(|cost| cost.abs() as f64).sum::<f64>() / costs.len() as f64;
            for (toll, &limit) in tolls.iter_mut().zip(&self.limits) {
                let size = self.largest_entry(limit.0);
                toll.follow(excess(&column, limit), (1.0 + mean / FIRST_TOLL) / size);
            }
            column = self.column(paths.cheapest(&self.tolled(costs, &tolls), scratch)?.1);
        }
        None
    }

    fn largest_entry(&self, link: u32) -> f64 {
        let entries = self.effects.iter().map(|effect| effect.entry(link).abs());
        entries.fold(1, i64::max) as f64
    }

    fn tolled(&self, costs: &[i64], tolls: &[Toll]) -> Vec<i64> {
        let most = (MAX_COST / (self.paths.depth() as i64 + 1)) as f64;
        let mut costs = costs.to_vec();
        for (cost, effect) in costs.iter_mut().zip(&self.effects) {
            let each = self.limits.iter().zip(tolls);
            let paid: f64 = each
                .map(|(it, toll)| toll.rate * effect.entry(it.0) as f64)
                .sum();
            if *cost != BANNED {
                *cost = (*cost as f64 + paid).clamp(-most, most) as i64;
            }
        }
        costs
    }
}

impl Toll {
    /// The step doubles while the limit is broken on one side, and turns back halved if on the other.
    fn follow(&mut self, excess: i64, first: f64) {
        let side = excess.signum() as f64;
        if excess == 0 {
            return;
        } else if self.step == 0.0 {
            self.step = side * first;
        } else {
            self.step *= if side * self.step > 0.0 { 2.0 } else { -0.5 };
        }
        self.rate += self.step;
    }
}

/// By how much a tuple is over a limit. It is negative if the tuple is under it.
fn excess(column: &Column, (link, within): Limit) -> i64 {
    let total = column.effect.entry(link);
    (total - within.hi).max(0) + (total - within.lo).min(0)
}
