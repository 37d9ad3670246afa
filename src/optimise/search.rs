//! Solves a [`Program`]: a bound from column generation, plans from several tactics, and a proof from a tree.
//!
//! All of it works towards a *cutoff*, one less than the cost of the best solution that anyone has.
//! Whenever that falls, the arcs that lie only on dearer solutions are dropped.

mod ascent;
mod decision;
mod dive;
mod generate;
mod improve;
mod lp;
mod master;
mod opening;
mod prices;
mod tactic;
mod terrain;
mod tree;
mod walk;

use std::sync::Arc;
use std::time::Instant;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use tracing::debug;

use super::paths::{Paths, Scratch};
use super::program::{Column, Plan, Program, Score};
use crate::base::budget::{Budget, Stop};
use crate::base::ranges::{INF, saturate};
use ascent::Ascent;
use generate::{Generator, Proof, net_costs};
use improve::Freed;
use master::{Master, Part};
use opening::Whole;
use tactic::{SHORT_OPENING, Stage, Tactic, Turns};
use tree::Tree;
use walk::Walk;

/// After so many plans that the model refuses, and none that it takes, the search gives up.
const MAX_REFUSALS: u32 = 200;
/// The diagrams are trimmed again when the gap has shrunk to this share.
const TRIM_AT: f64 = 0.8;
/// How many of the latest tuples of each block a dive's LP starts with.
const REMEMBERED_TUPLES: usize = 30;

/// Whoever wants what the search finds.
pub(super) trait Listener {
    /// Takes a plan that keeps all links. Says whether it is a solution of the model.
    fn plan(&mut self, plan: &Plan, cost: i64) -> bool;
    /// Takes a cost that no solution gets under. It is [`INF`] if there is no solution.
    fn bound(&mut self, bound: i64);
    /// The cost of the best solution that anyone has found.
    fn best(&self) -> Option<i64>;
}

struct Search<'a> {
    program: &'a Program,
    listener: &'a mut dyn Listener,
    generator: Generator<'a>,
    random: ChaCha8Rng,
    /// The best prices for the whole program.
    root: Proof,
    penalty: f64,
    cutoff: i64,
    /// Each kind's diagram, with at least the tuples of the solutions within the cutoff.
    paths: Vec<Arc<Paths>>,
    /// The gap that they were trimmed for.
    trimmed_gap: f64,
    /// For each kind, some tuples that an LP has used, the latest last.
    remembered: Vec<Vec<Arc<Column>>>,
    /// The plan that the dives start from.
    plan: Option<(Plan, Score)>,
    ascent: Ascent<'a>,
    walk: Walk,
    has_rounded: bool,
    freed_for_rounding: Freed,
    freed_for_dive: Freed,
    freed_for_tree: Freed,
    /// How many plans the model has refused, while it has taken none.
    refusals: Option<u32>,
}

/// Returns when the bound meets the best solution, or shows that there is none. It prices on up to
/// `threads` threads.
pub(super) fn solve(
    program: &Program,
    threads: usize,
    listener: &mut dyn Listener,
    budget: &Budget,
) -> Result<(), Stop> {
    let paths = Vec::from_iter(program.kinds.iter().map(|kind| Arc::clone(&kind.paths)));
    let free = vec![None; program.blocks.len()];
    let penalty = first_penalty(program);
    let master = Master::new(program, parts(program, &paths, &free), free, penalty);
    let mut generator = Generator::new(program, threads, budget);
    let (root, _) = generator.price(&master, vec![0.0; program.links.len()]);
    let mut search = Search {
        program,
        listener,
        generator,
        random: ChaCha8Rng::seed_from_u64(0),
        penalty,
        ascent: Ascent::new(program, penalty),
        has_rounded: false,
        freed_for_rounding: Freed::default(),
        walk: Walk::new(program, &root.duals),
        root,
        cutoff: program.costs.hi.min(INF - 1),
        paths,
        trimmed_gap: f64::MAX,
        remembered: vec![Vec::new(); program.kinds.len()],
        plan: None,
        freed_for_dive: Freed::default(),
        freed_for_tree: Freed::default(),
        refusals: Some(0),
    };
    search.run()
}

impl<'a> Search<'a> {
    fn run(&mut self) -> Result<(), Stop> {
        let mut whole = self.ascend()?;
        let mut turns = Turns::default();
        let began = Instant::now();
        loop {
            self.generator.budget.check_clock()?;
            self.follow_best();
            let first_bound = self.root.bound().max(self.program.costs.lo);
            let (bound, stage) = match &whole {
                Whole::Tree(tree) if tree.is_active() => (tree.bound(), Stage::Tree),
                Whole::Tree(tree) => (tree.bound(), Stage::Spent),
                _ if began.elapsed() < SHORT_OPENING => (first_bound, Stage::Opening),
                _ => (first_bound, Stage::LongOpening),
            };
            self.tell_bound(bound);
            if bound > self.cutoff {
                return Ok(());
            }
            if self.refusals > Some(MAX_REFUSALS) {
                return Err(Stop::unsupported(
                    "the constraints that it left out refuse its solutions",
                ));
            }
            let tactic = turns.next(stage);
            let before = self.score();
            let start = Instant::now();
            match tactic {
                Tactic::Walk => self.improve_by_walk()?,
                Tactic::Rounding => self.improve_by_rounding()?,
                Tactic::Dive => self.improve_by_dive()?,
                Tactic::SmallTree => self.improve_by_tree()?,
                Tactic::Whole => self.advance(&mut whole)?,
            }
            let score = self.score();
            turns.charge(tactic, stage, start.elapsed(), score != before);
            if score != before {
                debug!(?tactic, ?score, "a better plan");
            }
        }
    }

    fn score(&self) -> Option<Score> {
        self.plan.as_ref().map(|it| it.1)
    }

    /// `bound` need hold only for the solutions within the cutoff.
    fn tell_bound(&mut self, bound: i64) {
        let has_solution = self.cutoff < self.program.costs.hi.min(INF - 1);
        self.listener.bound(match bound > self.cutoff {
            false => bound,
            true if has_solution => self.cutoff + 1,
            true => INF,
        });
    }

    /// The tree over the blocks that have no `fixed` tuple.
    fn tree(&self, fixed: Vec<Option<Arc<Column>>>) -> Tree<'a> {
        let blocks = self.program.blocks.iter().enumerate();
        let free = blocks.filter(|&(block, _)| fixed[block].is_none());
        let alone = free.map(|(block, &kind)| Part {
            kind,
            blocks: vec![block],
            paths: Arc::clone(&self.paths[kind]),
            banned: Vec::new(),
        });
        let master = self.master_of(alone.collect(), fixed, false);
        let bound = self.root.bound().max(self.program.costs.lo);
        Tree::new(master, &self.root.duals, bound)
    }

    /// The master for the blocks that have no `fixed` tuple.
    fn master_for(&self, fixed: Vec<Option<Arc<Column>>>) -> Master<'a> {
        self.master_of(parts(self.program, &self.paths, &fixed), fixed, false)
    }

    /// The same, with only such tuples as keep their limits.
    fn master_for_dive(&self, fixed: Vec<Option<Arc<Column>>>) -> Master<'a> {
        self.master_of(parts(self.program, &self.paths, &fixed), fixed, true)
    }

    fn master_of(
        &self,
        parts: Vec<Part>,
        fixed: Vec<Option<Arc<Column>>>,
        is_strict: bool,
    ) -> Master<'a> {
        let mut master = Master::new(self.program, parts, fixed, self.penalty);
        master.is_strict = is_strict;
        for index in 0..master.parts.len() {
            let part = &master.parts[index];
            let in_plan = self
                .plan
                .iter()
                .flat_map(|(plan, _)| part.blocks.iter().map(|&block| &plan.columns[block]));
            let columns = in_plan.chain(&self.remembered[part.kind]);
            for column in Vec::from_iter(columns.cloned()) {
                master.add(index, column);
            }
        }
        master
    }

    fn remember_tuples(&mut self, master: &Master<'_>) {
        for (index, _) in master.shares() {
            let member = &master.members[index];
            let kind = master.parts[member.part].kind;
            let blocks = self.program.blocks.iter().filter(|&&it| it == kind).count();
            let own = &mut self.remembered[kind];
            own.retain(|column| column.tuple != member.column.tuple);
            own.push(Arc::clone(&member.column));
            while own.len() > REMEMBERED_TUPLES * blocks {
                own.remove(0);
            }
        }
    }

    /// Passes a plan on if it is a better solution, and goes on from it if it is no worse than the
    /// one in hand.
    fn consider(&mut self, plan: Plan) {
        let mut score = self.program.score(&plan);
        if score.violation == 0 && score.cost <= self.cutoff.into() {
            let is_solution = self.listener.plan(&plan, saturate(score.cost));
            self.refusals = self.refusals.filter(|_| !is_solution).map(|it| it + 1);
            // Otherwise it breaks a rule that was left out.
            score.violation = (!is_solution).into();
        }
        if self.plan.as_ref().is_none_or(|known| score <= known.1) {
            self.plan = Some((plan, score));
        }
    }

    /// Lowers the cutoff, and drops the arcs whose cheapest path under the root's prices costs more
    /// than the gap. Any solution with such an arc is beyond the cutoff.
    fn follow_best(&mut self) {
        let Some(best) = self.listener.best() else {
            return;
        };
        self.cutoff = self.cutoff.min(best - 1);
        let prices = &self.root.prices;
        let Some(slack) = self.root.scaled.map(|it| prices.scale(self.cutoff) - it) else {
            return;
        };
        let gap = prices.as_float(slack);
        if slack < 0 || gap >= TRIM_AT * self.trimmed_gap {
            return;
        }
        self.trimmed_gap = gap;
        let scratch = &mut Scratch::default();
        for (paths, kind) in self.paths.iter_mut().zip(&self.program.kinds) {
            let trimmed = paths.trimmed(&net_costs(kind, &[], prices), saturate(slack), scratch);
            *paths = Arc::new(trimmed.expect("the cheapest path stays"));
        }
        let arcs: usize = self.paths.iter().map(|paths| paths.arcs()).sum();
        debug!(gap, arcs, "trimmed the diagrams");
    }
}

/// The blocks that have no `fixed` tuple, by their kinds.
fn parts(program: &Program, paths: &[Arc<Paths>], fixed: &[Option<Arc<Column>>]) -> Vec<Part> {
    let mut parts = Vec::from_iter(paths.iter().enumerate().map(|(kind, paths)| Part {
        kind,
        blocks: Vec::new(),
        paths: Arc::clone(paths),
        banned: Vec::new(),
    }));
    for (block, &kind) in program.blocks.iter().enumerate() {
        if fixed[block].is_none() {
            parts[kind].blocks.push(block);
        }
    }
    parts.retain(|part| !part.blocks.is_empty());
    parts
}

/// A little more than any one choice costs. A low penalty keeps the first prices from swinging.
fn first_penalty(program: &Program) -> f64 {
    let choices = program.kinds.iter().flat_map(|kind| &kind.effects);
    let effects = choices.chain(program.extras.iter().map(|extra| &extra.effect));
    1.0 + 2.0 * effects.map(|it| it.cost.abs()).max().unwrap_or(0) as f64
}
