//! A local search that needs no LP: each block in turn takes its cheapest tuple, given all others.
//!
//! Breaking a link has a price, which rises while it stays broken, and falls when the walk costs as
//! much as the best solution. That fits tight links, which a dive ends up breaking.
//!
//! Its floats only steer. What it finds is scored in integers like any other plan.

use std::sync::Arc;
use std::time::{Duration, Instant};

use rand::Rng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::Search;
use super::terrain::Terrain;
use crate::base::budget::Stop;
use crate::optimise::paths::{MAX_COST, Paths, Scratch};
use crate::optimise::program::{Column, Effect, Kind, Plan, Program, Score};

const TURN: Duration = Duration::from_millis(20);
/// Each turn aims at a random cost between the bound and the target, at least this share of the way up.
const LEAST_AIM: f64 = 0.3;
/// The caps rise by this share of what would make a local optimum cost as much as the aim.
const RISE: f64 = 0.4;
/// A descent is cut short after so many moves of each block.
const MAX_SWEEPS: usize = 20;
/// At least this much is left of each cap when they fall.
const DECAY: f64 = 0.9;
/// Until there is a solution, each local optimum is made dearer by this share of its regret.
const RISE_WITHOUT_TARGET: f64 = 0.2;
/// A smaller gain is none.
const GRAIN: f64 = 1e-4;
/// A path is searched in multiples of this.
const UNIT: f64 = GRAIN / 64.0;

pub(super) struct Walk {
    terrain: Terrain,
    duals: Vec<f64>,
    /// The tuple of each block. Those of the blocks that are folded into links are stale.
    columns: Vec<Arc<Column>>,
    totals: Vec<i64>,
    /// The cost of all but the links' regrets.
    cost: f64,
    /// The score of the search's plan when the walk last looked at it.
    seen: Option<Score>,
    /// The cost to get under.
    target: f64,
    /// The tuples that have got under it, until they are passed on.
    found: Option<Vec<Arc<Column>>>,
    scratch: Scratch,
}

impl Search<'_> {
    pub(super) fn improve_by_walk(&mut self) -> Result<(), Stop> {
        let Some((plan, score)) = &self.plan else {
            return Ok(());
        };
        let walk = &mut self.walk;
        if walk.seen.is_none_or(|seen| *score < seen) {
            walk.start_at(self.program, plan);
        }
        if self.listener.best().is_some() {
            walk.target = walk.target.min(self.cutoff as f64 + 1.0);
        }
        let start = Instant::now();
        let aim = self.random.random_range(LEAST_AIM..=1.0);
        while start.elapsed() < TURN {
            self.generator.budget.check_clock()?;
            walk.descend(self.program, &self.paths, &mut self.random);
            walk.reweigh(self.root.exact_bound(), aim, &mut self.random);
        }
        if let Some(columns) = walk.found.take() {
            self.settle(columns.into_iter().map(Some).collect())?;
        }
        self.walk.seen = self.score();
        Ok(())
    }
}

impl Walk {
    pub fn new(program: &Program, duals: &[f64]) -> Self {
        Self {
            terrain: Terrain::new(program, duals),
            duals: duals.to_vec(),
            columns: Vec::new(),
            totals: Vec::new(),
            cost: 0.0,
            seen: None,
            target: f64::INFINITY,
            found: None,
            scratch: Scratch::default(),
        }
    }

    fn start_at(&mut self, program: &Program, plan: &Plan) {
        self.columns.clone_from(&plan.columns);
        self.totals = vec![0; program.links.len()];
        self.cost = self.terrain.base;
        for block in self.terrain.movers.clone() {
            self.book(&plan.columns[block].effect, 1);
        }
        for extra in self.terrain.held.clone() {
            self.book(&program.extras[extra].effect, plan.extras[extra]);
        }
    }

    fn book(&mut self, effect: &Effect, times: i64) {
        self.cost += effect.net(&self.duals) * times as f64;
        for &(link, factor) in &effect.entries {
            let total = &mut self.totals[link as usize];
            *total = total.wrapping_add(factor.wrapping_mul(times));
        }
    }

    /// Moves blocks until none gains by moving.
    fn descend(&mut self, program: &Program, paths: &[Arc<Paths>], random: &mut ChaCha8Rng) {
        self.terrain.movers.shuffle(random);
        let count = self.terrain.movers.len();
        let mut idle = 0;
        for turn in 0.. {
            if idle == count || turn > MAX_SWEEPS * count {
                break;
            }
            let block = self.terrain.movers[turn % count];
            let kind = program.blocks[block];
            idle += 1;
            if self.move_block(block, &program.kinds[kind], &paths[kind], random) {
                idle = 1;
                self.note_solution();
            }
        }
    }

    /// Says whether it has gained.
    fn move_block(
        &mut self,
        block: usize,
        kind: &Kind,
        paths: &Paths,
        random: &mut ChaCha8Rng,
    ) -> bool {
        let old = Arc::clone(&self.columns[block]);
        self.book(&old.effect, -1);
        let most = (MAX_COST / (paths.depth() as i64 + 1)) as f64;
        // Chance breaks the ties.
        let units = |effect: &Effect| {
            let cost = self.price(effect) / UNIT;
            cost.clamp(-most, most) as i64 + i64::from(random.random::<u8>() % 4)
        };
        let costs = Vec::from_iter(kind.effects.iter().map(units));
        let new = kind.cheap_within_limits(paths, &costs, &mut self.scratch);
        let new = new.filter(|it| it.tuple != old.tuple);
        // The choices were priced one by one, which is wrong where two of them share a link.
        let change = |new: &Column| self.price(&new.effect) - self.price(&old.effect);
        let change = match &new {
            Some(_) if !kind.keeps_limits(&old) => f64::MIN,
            new => new.as_ref().map_or(0.0, change),
        };
        if let Some(new) = new.filter(|_| change < GRAIN) {
            self.columns[block] = new.into();
        }
        self.book(&Arc::clone(&self.columns[block]).effect, 1);
        change < -GRAIN
    }

    /// What the walk would pay for one more effect.
    fn price(&self, effect: &Effect) -> f64 {
        let mut cost = effect.cost as f64;
        for &(link, factor) in &effect.entries {
            let link = link as usize;
            let (regret, total) = (&self.terrain.regrets[link], self.totals[link]);
            cost += regret.capped(total.wrapping_add(factor)) - regret.capped(total);
            cost -= self.duals[link] * factor as f64;
        }
        cost
    }

    fn note_solution(&mut self) {
        let links = self.terrain.regrets.iter().zip(&self.totals);
        let regret: Option<f64> = links.map(|(it, &total)| it.in_full(total)).sum();
        if let Some(cost) = regret.map(|regret| self.cost + regret)
            && cost < self.target - 0.5
        {
            self.target = cost;
            self.found = Some(self.columns.clone());
        }
    }

    /// Raises the caps of the links that are underpaid, so that this place costs more. If it costs as
    /// much as the `aim` already, all caps fall.
    fn reweigh(&mut self, bound: f64, aim: f64, random: &mut ChaCha8Rng) {
        self.note_solution();
        let links = || self.terrain.regrets.iter().zip(&self.totals);
        let cost = self.cost + links().map(|(it, &total)| it.capped(total)).sum::<f64>();
        let squares: f64 = links().map(|(it, &at)| it.underpaid(at).powi(2)).sum();
        let room = match self.target.is_finite() {
            true => bound + aim * (self.target - bound) - cost,
            false => 1.0 + RISE_WITHOUT_TARGET * (cost - bound).max(0.0),
        };
        for (regret, &total) in self.terrain.regrets.iter_mut().zip(&self.totals) {
            if room > 0.5 && squares > 0.0 {
                regret.raise_cap(total, RISE * room * regret.underpaid(total) / squares);
            } else {
                regret
                    .caps()
                    .for_each(|cap| *cap *= random.random_range(DECAY..1.0));
            }
        }
    }
}
