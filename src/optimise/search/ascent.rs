//! Finds good prices without the LP, whose one solve can take as long as a hundred rounds of pricing.
//!
//! Each block holds a mix of tuples. A link's price is a centre, plus a pull that grows with how far
//! the mixes miss the link. Each block in turn moves its mix towards its cheapest tuple, and the centres
//! follow the prices. This is the augmented Lagrangian method, with Frank-Wolfe steps.
//!
//! Its floats only steer. A bound comes from pricing at the centres.

mod mix;
mod rounding;

use std::sync::Arc;

use super::terrain::Terrain;
use crate::optimise::paths::{Paths, Scratch};
use crate::optimise::program::{Column, Effect, Kind, Program};
use mix::Mix;

/// The pull for one usual entry of a link, as a share of what such an entry is paid on average.
const PULL: f64 = 0.2;
/// Until something is paid, it is this share of what a choice costs.
const FIRST_PULL: f64 = 0.05;
const LEAST_PULL: f64 = 1e-3;
/// How far the centres move towards the prices after each pass.
const FOLLOW: f64 = 0.3;

#[derive(Clone)]
struct Link {
    /// Its largest entry.
    size: f64,
    total: f64,
    centre: f64,
}

#[derive(Clone)]
pub(super) struct Ascent<'a> {
    program: &'a Program,
    /// Each kind's diagram.
    pub paths: Vec<Arc<Paths>>,
    terrain: Terrain,
    links: Vec<Link>,
    prices: Vec<f64>,
    mixes: Vec<Mix>,
    extras: Vec<f64>,
    /// What a link's price rises by, if it is missed by its largest entry, times that entry.
    pull: f64,
    scratch: Scratch,
}

impl<'a> Ascent<'a> {
    /// `cost` is about what one choice costs.
    pub fn new(program: &'a Program, cost: f64) -> Self {
        let prices = vec![0.0; program.links.len()];
        let terrain = Terrain::new(program, &prices);
        let mut links = Vec::from_iter(prices.iter().map(|_| Link {
            size: 1.0,
            total: 0.0,
            centre: 0.0,
        }));
        let major = program.kinds.iter().filter(|kind| !kind.is_minor);
        for effect in major.flat_map(|kind| &kind.effects) {
            for &(link, factor) in &effect.entries {
                let size = &mut links[link as usize].size;
                *size = size.max(factor.abs() as f64);
            }
        }
        Self {
            program,
            paths: program
                .kinds
                .iter()
                .map(|it| Arc::clone(&it.paths))
                .collect(),
            terrain,
            links,
            prices,
            mixes: program.blocks.iter().map(|_| Mix::default()).collect(),
            extras: vec![0.0; program.extras.len()],
            pull: FIRST_PULL * cost,
            scratch: Scratch::default(),
        }
    }

    pub fn centres(&self) -> Vec<f64> {
        self.links.iter().map(|link| link.centre).collect()
    }

    /// The tuples of a block's mix, the heaviest first.
    pub fn tuples(&self, block: usize) -> impl Iterator<Item = Arc<Column>> + use<> {
        let mut tuples = self.mixes[block].tuples.clone();
        tuples.sort_by(|a, b| b.1.total_cmp(&a.1));
        tuples.into_iter().map(|pair| pair.0)
    }

    /// Moves each block and each extra once, and then the centres.
    pub fn pass(&mut self) {
        (0..self.links.len()).for_each(|link| self.add(link, 0.0));
        for block in self.terrain.movers.clone() {
            self.move_block(block);
        }
        for extra in self.terrain.held.clone() {
            self.move_extra(extra);
        }
        for (link, price) in self.links.iter_mut().zip(&self.prices) {
            link.centre += FOLLOW * (price - link.centre);
        }
        self.adapt_pull();
    }

    /// Moves the pull a little towards the scale of the prices.
    fn adapt_pull(&mut self) {
        let priced = || self.links.iter().filter(|link| link.centre != 0.0);
        let paid: f64 = priced().map(|link| link.centre.abs() * link.size).sum();
        let wanted = PULL * paid / priced().count().max(1) as f64;
        self.pull = wanted
            .clamp(0.9 * self.pull, 1.1 * self.pull)
            .max(LEAST_PULL);
    }

    fn pull_of(&self, link: usize) -> f64 {
        self.pull / self.links[link].size.powi(2)
    }

    fn add(&mut self, link: usize, amount: f64) {
        self.links[link].total += amount;
        let Link { total, centre, .. } = self.links[link];
        self.prices[link] = self.terrain.regrets[link].price(centre, self.pull_of(link), total);
    }

    fn kind(&self, block: usize) -> &'a Kind {
        &self.program.kinds[self.program.blocks[block]]
    }

    fn move_block(&mut self, block: usize) {
        let kind = self.kind(block);
        let paths = &self.paths[self.program.blocks[block]];
        let cheapest = paths.cheapest(&self.costs(kind), &mut self.scratch);
        let column = kind.column(cheapest.expect("no choice is banned").1);
        let mut mix = std::mem::take(&mut self.mixes[block]);
        let way = mix.way_to(&column);
        let (slope, curvature) = self.shape(mix.dearer(&column), &way);
        let step = match mix.tuples.is_empty() {
            true => 1.0,
            false => (-slope / curvature).clamp(0.0, 1.0),
        };
        for &(link, amount) in &way {
            self.add(link as usize, step * amount);
        }
        mix.blend(column, &way, step);
        self.mixes[block] = mix;
    }

    fn move_extra(&mut self, index: usize) {
        let extra = &self.program.extras[index];
        let Effect { cost, entries } = &extra.effect;
        let way = Vec::from_iter(entries.iter().map(|&(link, factor)| (link, factor as f64)));
        let (slope, curvature) = self.shape(*cost as f64, &way);
        let (lo, hi) = extra.within.floats().into_inner();
        let old = self.extras[index];
        self.extras[index] = (old - slope / curvature).clamp(lo, hi);
        for (link, factor) in way {
            self.add(link as usize, factor * (self.extras[index] - old));
        }
    }

    /// The slope and the curvature of the cost, along a way that adds `cost` and some amounts to the links.
    fn shape(&self, mut cost: f64, way: &[(u32, f64)]) -> (f64, f64) {
        let mut curvature = 1e-12;
        for &(link, amount) in way {
            cost -= self.prices[link as usize] * amount;
            curvature += self.pull_of(link as usize) * amount * amount;
        }
        (cost, curvature)
    }

    /// The net cost of each choice, on a scale that leaves room for tolls.
    fn costs(&self, kind: &Kind) -> Vec<i64> {
        let costs = Vec::from_iter(kind.effects.iter().map(|it| it.net(&self.prices)));
        let dearest = costs.iter().fold(1e-9, |most, it| it.abs().max(most));
        let scale = f64::from(u32::MAX) / dearest;
        costs.iter().map(|cost| (cost * scale) as i64).collect()
    }
}
