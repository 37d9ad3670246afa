//! The work on the whole program: an ascent, the LP, one dive through all blocks, and then the tree.
//!
//! On a large program each stage can take minutes. So all but the ascent go in short turns, and the
//! other tactics have solutions meanwhile.

use std::time::Duration;

use tracing::debug;

use super::Search;
use super::dive::{Dive, Landing};
use super::generate::{Aim, End};
use super::master::Master;
use super::tree::Tree;
use super::walk::Walk;
use crate::base::budget::Stop;
use crate::base::ranges::INF;

/// The passes of the ascent between two bounds.
const PASSES: usize = 10;
/// It ends when so many bounds in a row have added less than this share to what it has gained.
const PATIENCE: usize = 3;
const LEAST_GAIN: f64 = 0.001;
const MAX_BOUNDS: usize = 40;
/// How many tuples of each block's mix the LP starts with.
const FIRST_TUPLES: usize = 12;
const TURN: Duration = Duration::from_millis(50);
/// A dive pays this many times the dearest price for breaking a link.
const DIVE_PENALTY: f64 = 4.0;

pub(super) enum Whole<'a> {
    Lp(Master<'a>),
    Dive(Dive<'a>),
    Tree(Tree<'a>),
}

impl<'a> Search<'a> {
    /// Finds the first prices, tuples and plan.
    pub(super) fn ascend(&mut self) -> Result<Whole<'a>, Stop> {
        let free = vec![None; self.program.blocks.len()];
        let empty = self.master_for(free.clone());
        let mut bounds = Vec::new();
        while bounds.len() < MAX_BOUNDS && !has_levelled_off(&bounds) {
            for _ in 0..PASSES {
                self.generator.budget.check_clock()?;
                self.ascent.pass();
            }
            let (proof, _) = self.generator.price(&empty, self.ascent.centres());
            bounds.push(proof.exact_bound());
            if proof.exact_bound() > self.root.exact_bound() {
                self.root = proof;
            }
            self.tell_bound(self.root.bound());
        }
        debug!(
            passes = PASSES * bounds.len(),
            bound = self.root.exact_bound(),
            "ascended"
        );
        for (block, &kind) in self.program.blocks.iter().enumerate() {
            self.remembered[kind].extend(self.ascent.tuples(block).take(FIRST_TUPLES));
        }
        let master = self.master_for(free);
        self.follow_prices();
        let heaviest = (0..self.program.blocks.len()).map(|it| self.ascent.tuples(it).next());
        self.settle(heaviest.collect())?;
        Ok(Whole::Lp(master))
    }

    /// Takes one turn.
    pub(super) fn advance(&mut self, whole: &mut Whole<'a>) -> Result<(), Stop> {
        match whole {
            Whole::Lp(master) => {
                if self.solve_lp(master)? {
                    let master = self.master_for_dive(vec![None; self.program.blocks.len()]);
                    *whole = Whole::Dive(self.start_dive(master, INF - 1));
                }
            }
            Whole::Dive(dive) => {
                let Some(landing) = self.dive_on(dive)? else {
                    return Ok(());
                };
                if let Landing::Plan(plan) = landing {
                    debug!(score = ?self.program.score(&plan), "dived through all blocks");
                    self.consider(plan);
                }
                *whole = Whole::Tree(self.tree(vec![None; self.program.blocks.len()]));
            }
            Whole::Tree(tree) => self.branch(tree)?,
        }
        Ok(())
    }

    /// Says whether it is done.
    fn solve_lp(&mut self, master: &mut Master<'_>) -> Result<bool, Stop> {
        let aim = Aim {
            cutoff: self.cutoff,
            insists: true,
            precision: 0.0,
            time: TURN,
        };
        let (end, proof) = self.generator.generate(master, &self.root.duals, aim)?;
        if proof.exact_bound() >= self.root.exact_bound() {
            self.root = proof;
        }
        if end == End::Paused {
            return Ok(false);
        }
        debug!(bound = self.root.exact_bound(), "solved the first LP");
        self.remember_tuples(master);
        self.penalty = self.penalty.max(master.penalty);
        self.follow_prices();
        Ok(true)
    }

    fn follow_prices(&mut self) {
        let dearest = self
            .root
            .duals
            .iter()
            .fold(1.0, |most, it| it.abs().max(most));
        self.penalty = self.penalty.max(DIVE_PENALTY * dearest);
        self.walk = Walk::new(self.program, &self.root.duals);
    }
}

fn has_levelled_off(bounds: &[f64]) -> bool {
    let Some(split) = bounds.len().checked_sub(PATIENCE).filter(|&it| it > 0) else {
        return false;
    };
    let best = |some: &[f64]| some.iter().copied().fold(f64::MIN, f64::max);
    let (before, now) = (best(&bounds[..split]), best(bounds));
    now - before <= LEAST_GAIN * (now - bounds[0])
}
