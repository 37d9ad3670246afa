//! Column generation: the LP's duals price the links, and each diagram answers with its cheapest
//! tuple, until none would improve the LP.
//!
//! The duals swing widely at first, so the prices are a mix of them and of the best prices so far
//! (Wentges smoothing).

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::master::{Master, Part, TOLERANCE};
use super::prices::{Prices, Rounding, least_product};
use crate::base::budget::{Budget, Stop};
use crate::base::ranges::INF;
use crate::base::threads::parallel;
use crate::optimise::paths::{BANNED, Scratch, Tuple};
use crate::optimise::program::{Column, Kind, Program};

/// The weight of the best prices in the mix. After each round without a useful tuple, the next of
/// these is taken.
const SMOOTHING: [f64; 3] = [0.8, 0.4, 0.0];
/// If the LP still breaks links at the end, their penalty is multiplied by this.
const PENALTY_GROWTH: f64 = 8.0;
/// Beyond this penalty, the LP's floats no longer tell costs apart.
const MAX_PENALTY: f64 = 1e11;
/// Threads are worth starting for a round over this many arcs.
const ARCS_FOR_THREADS: usize = 200_000;

pub(super) struct Generator<'a> {
    rounding: Rounding,
    pub budget: &'a Budget,
    /// One for each thread that may price.
    scratches: Vec<Scratch>,
    pub rounds: u64,
}

/// When to stop generating.
#[derive(Clone, Copy)]
pub(super) struct Aim {
    /// Solutions that cost more than this are of no use.
    pub cutoff: i64,
    /// Whether to raise the penalty until the links hold, or the bound shows that they cannot.
    pub insists: bool,
    /// How far from its optimum the LP may be left.
    pub precision: f64,
    /// After this long, it pauses.
    pub time: Duration,
}

/// The best prices so far, with the bound that they prove.
#[derive(Clone)]
pub(super) struct Proof {
    pub duals: Vec<f64>,
    pub prices: Prices,
    /// On the scale of the prices. `None` if they bound nothing.
    pub scaled: Option<i128>,
}

/// How a generation ended.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    /// The master's solution is as good as it gets.
    Solved,
    /// The master has a solution, and tuples that improve on it.
    Paused,
    /// The bound has passed the cutoff.
    CutOff,
    /// The LP solver failed. The bound holds all the same.
    Failed,
}

impl Proof {
    /// No solution that keeps what the master has fixed and banned costs less.
    pub fn bound(&self) -> i64 {
        self.scaled.map_or(-INF, |it| self.prices.round_up(it))
    }

    pub fn exact_bound(&self) -> f64 {
        self.scaled.map_or(f64::MIN, |it| self.prices.as_float(it))
    }
}

impl<'a> Generator<'a> {
    pub fn new(program: &Program, threads: usize, budget: &'a Budget) -> Self {
        Self {
            rounding: Rounding::new(program),
            budget,
            scratches: (0..threads.max(1)).map(|_| Scratch::default()).collect(),
            rounds: 0,
        }
    }

    /// Solves the master over all tuples, starting from the prices `start`.
    pub fn generate(
        &mut self,
        master: &mut Master<'_>,
        start: &[f64],
        aim: Aim,
    ) -> Result<(End, Proof), Stop> {
        let began = Instant::now();
        // This gives each part a tuple that it allows, so the LP has a solution.
        let (mut best, columns) = self.price(master, start.to_vec());
        for (part, column) in columns {
            master.add(part, column.into());
        }
        loop {
            self.budget.check_clock()?;
            if best.bound() > aim.cutoff {
                return Ok((End::CutOff, best));
            } else if !master.solve() {
                return Ok((End::Failed, best));
            }
            let has_improved = self.improve(master, &mut best, aim);
            if has_improved && began.elapsed() > aim.time {
                return Ok((End::Paused, best));
            } else if has_improved || best.bound() > aim.cutoff {
                continue;
            }
            if !aim.insists || master.violation() < TOLERANCE || master.penalty > MAX_PENALTY {
                return Ok((End::Solved, best));
            }
            master.set_penalty(master.penalty * PENALTY_GROWTH);
        }
    }

    /// Adds tuples that improve the LP, and says whether there were any.
    fn improve(&mut self, master: &mut Master<'_>, best: &mut Proof, aim: Aim) -> bool {
        let (duals, part_duals) = master.solution.duals.split_at(master.links.len());
        let (duals, part_duals) = (duals.to_vec(), part_duals.to_vec());
        let noise = TOLERANCE + 1e-11 * master.solution.cost.abs();
        for weight in SMOOTHING {
            // Costs are integers, so a further fraction would prove nothing.
            let is_settled = best.bound() as f64 >= master.solution.cost - noise
                || master.solution.cost - best.exact_bound() < aim.precision;
            if is_settled || best.bound() > aim.cutoff {
                return false;
            }
            let mix = |(best, dual): (&f64, &f64)| weight * best + (1.0 - weight) * dual;
            let mixed = best.duals.iter().zip(&duals).map(mix).collect();
            let (proof, columns) = self.price(master, mixed);
            if proof.exact_bound() >= best.exact_bound() {
                *best = proof;
            }
            let mut has_added = false;
            for (part, column) in columns {
                if column.effect.net(&duals) - part_duals[part] < -noise {
                    has_added |= master.add(part, Arc::new(column));
                }
            }
            if has_added {
                return true;
            }
        }
        false
    }

    /// The bound under some prices, and each part's cheapest tuple.
    pub fn price(&mut self, master: &Master<'_>, duals: Vec<f64>) -> (Proof, Vec<(usize, Column)>) {
        self.rounds += 1;
        let program = master.program;
        let prices = self.rounding.prices(&duals, &master.links);
        let mut addends = vec![
            Some(prices.scale(master.fixed_cost)),
            prices.of_links(&master.links),
        ];
        for (extra, &within) in program.extras.iter().zip(&master.extras) {
            addends.push(least_product(prices.net(&extra.effect), within));
        }
        let mut columns = Vec::new();
        for (index, cheapest) in self.cheapest_tuples(master, &prices) {
            let part = &master.parts[index];
            let Some((cost, tuple)) = cheapest else {
                // A block without a tuple leaves no solution at any cost.
                addends = vec![Some(prices.scale(INF))];
                break;
            };
            addends.push(Some(i128::from(cost) * part.blocks.len() as i128));
            let kind = &program.kinds[part.kind];
            let mut column = Some(kind.column(tuple));
            if master.is_strict && column.as_ref().is_some_and(|it| !kind.keeps_limits(it)) {
                let costs = net_costs(kind, &part.banned, &prices);
                column = kind.cheap_within_limits(&part.paths, &costs, &mut self.scratches[0]);
            }
            columns.extend(column.map(|column| (index, column)));
        }
        let mut addends = addends.into_iter();
        let scaled = addends.try_fold(0_i128, |sum, addend| sum.checked_add(addend?));
        let proof = Proof {
            duals,
            prices,
            scaled,
        };
        (proof, columns)
    }

    /// For each part that has a free block: its index, and its cheapest tuple with its net cost.
    fn cheapest_tuples(
        &mut self,
        master: &Master<'_>,
        prices: &Prices,
    ) -> Vec<(usize, Option<(i64, Tuple)>)> {
        let mut free = Vec::from_iter(master.parts.iter().enumerate());
        free.retain(|(_, part)| !part.blocks.is_empty());
        let search = |(share, scratch): (&[(usize, &Part)], &mut Scratch)| {
            Vec::from_iter(share.iter().map(|&(index, part)| {
                let costs = net_costs(&master.program.kinds[part.kind], &part.banned, prices);
                (index, part.paths.cheapest(&costs, scratch))
            }))
        };
        let arcs = || free.iter().map(|it| it.1.paths.arcs()).sum::<usize>();
        if self.scratches.len() == 1 || arcs() < ARCS_FOR_THREADS {
            return search((&free, &mut self.scratches[0]));
        }
        let shares = free.chunks(free.len().div_ceil(self.scratches.len()));
        parallel(shares.zip(&mut self.scratches), search).concat()
    }
}

/// What each choice costs under some prices. `banned` is empty if none is ruled out.
pub(super) fn net_costs(kind: &Kind, banned: &[bool], prices: &Prices) -> Vec<i64> {
    let mut costs = Vec::from_iter(kind.effects.iter().map(|effect| prices.net(effect)));
    for (cost, _) in costs.iter_mut().zip(banned).filter(|pair| *pair.1) {
        *cost = BANNED;
    }
    costs
}
