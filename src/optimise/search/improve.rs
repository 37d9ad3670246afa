//! Frees some blocks of the plan in hand, and looks for better tuples for them: by rounding, by a
//! dive, or by a small tree.
//!
//! Rounding is the quickest on a large program, and a dive the more exact. But where links are equations over quantities, whole tuples from an LP
//! seldom add up, and a tree finds what a dive does not.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rand::Rng;
use rand::seq::SliceRandom;

use super::Search;
use super::dive::Landing;
use crate::base::budget::Stop;
use crate::base::ranges::INF;
use crate::optimise::program::Column;

const FEWEST_BLOCKS: usize = 2;
/// The first rounding frees all blocks, and each later one such a multiple of its usual share.
const SPREAD: Range<f64> = 0.5..1.7;
/// A dive that ends with broken links makes that so many times dearer for the next.
const PENALTY_GROWTH: f64 = 1.5;
/// From this penalty on it grows no more, as the LP would get inexact.
const HIGH_PENALTY: f64 = 1e8;
/// The nodes of a small tree, and its time.
const SMALL_TREE: usize = 150;
const SMALL_TREE_TIME: Duration = Duration::from_secs(1);

/// The share of the blocks that is freed. It settles where about as many searches are too easy as too
/// hard.
pub(super) struct Freed(f64);

impl Default for Freed {
    fn default() -> Self {
        Self(0.3)
    }
}

impl Freed {
    /// Nothing better can be had from so few blocks.
    fn grow(&mut self) {
        self.0 = (self.0 * 1.04).min(1.0);
    }

    /// The search has lost its way among so many.
    fn shrink(&mut self) {
        self.0 = (self.0 * 0.97).max(0.01);
    }
}

impl Search<'_> {
    pub(super) fn improve_by_dive(&mut self) -> Result<(), Stop> {
        let before = self.score();
        // An equal plan is taken too, so that the search moves on.
        let sound = before.filter(|score| score.violation == 0);
        let cutoff = sound.map_or(INF - 1, |score| score.cost as i64);
        let kept = self.kept_tuples(self.freed_for_dive.0);
        match self.dive(self.master_for_dive(kept), cutoff)? {
            Landing::Hopeless => self.freed_for_dive.grow(),
            Landing::Lost => self.freed_for_dive.shrink(),
            Landing::Plan(plan) => {
                let score = self.program.score(&plan);
                match before.map(|before| score.cmp(&before)) {
                    Some(Ordering::Greater) if sound.is_some() => self.freed_for_dive.shrink(),
                    Some(Ordering::Equal | Ordering::Greater) => self.freed_for_dive.grow(),
                    Some(Ordering::Less) | None => {}
                }
                if score.violation > 0 && sound.is_none() && self.penalty < HIGH_PENALTY {
                    self.penalty *= PENALTY_GROWTH;
                }
                self.consider(plan);
            }
        }
        Ok(())
    }

    pub(super) fn improve_by_rounding(&mut self) -> Result<(), Stop> {
        let share = match std::mem::replace(&mut self.has_rounded, true) {
            true => self.freed_for_rounding.0 * self.random.random_range(SPREAD),
            false => 1.0,
        };
        let kept = self.kept_tuples(share);
        let mut ascent = self.ascent.clone();
        ascent.paths.clone_from(&self.paths);
        let Some(columns) = ascent.round(kept, &mut self.random, self.generator.budget)? else {
            return Ok(());
        };
        let before = self.score();
        match self.settle(columns)?.cmp(&before) {
            Ordering::Greater => self.freed_for_rounding.shrink(),
            Ordering::Equal => self.freed_for_rounding.grow(),
            Ordering::Less => {}
        }
        Ok(())
    }

    pub(super) fn improve_by_tree(&mut self) -> Result<(), Stop> {
        let kept = self.kept_tuples(self.freed_for_tree.0);
        let mut tree = self.tree(kept);
        let start = Instant::now();
        let before = self.score();
        for _ in 0..SMALL_TREE {
            self.branch(&mut tree)?;
            if self.score() != before {
                return Ok(());
            } else if !tree.is_active() {
                self.freed_for_tree.grow();
                return Ok(());
            } else if start.elapsed() > SMALL_TREE_TIME {
                break;
            }
        }
        self.freed_for_tree.shrink();
        Ok(())
    }

    /// The tuple of each block that is not freed. Minor blocks always are.
    fn kept_tuples(&mut self, freed_share: f64) -> Vec<Option<Arc<Column>>> {
        let program = self.program;
        let mut kept = vec![None; program.blocks.len()];
        let Some((plan, _)) = &self.plan else {
            return kept;
        };
        let is_major = |&block: &usize| !program.kinds[program.blocks[block]].is_minor;
        let mut major = Vec::from_iter((0..program.blocks.len()).filter(is_major));
        major.shuffle(&mut self.random);
        let freed = (freed_share * major.len() as f64).round() as usize;
        for &block in major.iter().skip(freed.max(FEWEST_BLOCKS)) {
            kept[block] = Some(Arc::clone(&plan.columns[block]));
        }
        kept
    }
}
