//! Turns the mixes into tuples: fixes the blocks that are nearest to one, lets the others make up for
//! that, and repeats. It is a dive that needs no LP.

use std::sync::Arc;

use rand::Rng;

use super::Ascent;
use crate::base::budget::{Budget, Stop};
use crate::optimise::program::Column;

/// The passes before the first block is fixed, and between two fixings.
const FIRST_PASSES: usize = 30;
const PASSES: usize = 15;
/// The pull starts up to this many times stronger, which holds the links more tightly.
const MOST_PULL: f64 = 6.0;
/// One in so many of the free blocks is fixed at a time.
const AT_A_TIME: usize = 16;
/// Each tuple's harm is multiplied by a random factor of at least this, so that two roundings differ.
const LEAST_LUCK: f64 = 0.7;

impl Ascent<'_> {
    /// A tuple for each major block, where `kept` has some already. `None` if a block has none that keeps
    /// its limits.
    pub fn round(
        mut self,
        mut kept: Vec<Option<Arc<Column>>>,
        random: &mut impl Rng,
        budget: &Budget,
    ) -> Result<Option<Vec<Option<Arc<Column>>>>, Stop> {
        for (block, column) in kept.iter().enumerate() {
            column.iter().for_each(|it| self.fix(block, it));
        }
        let mut passes = FIRST_PASSES;
        self.pull *= random.random_range(1.0..MOST_PULL);
        loop {
            let mut free = self.terrain.movers.clone();
            free.retain(|&block| !self.kind(block).is_minor);
            if free.is_empty() {
                return Ok(Some(kept));
            }
            for _ in 0..std::mem::replace(&mut passes, PASSES) {
                budget.check_clock()?;
                self.pass();
            }
            let mut offers = Vec::from_iter(free.iter().filter_map(|&it| self.offer(it, random)));
            if offers.is_empty() {
                return Ok(None);
            }
            offers.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (_, block, column) in offers.into_iter().take(free.len().div_ceil(AT_A_TIME)) {
                self.fix(block, &column);
                kept[block] = Some(column);
            }
        }
    }

    /// The tuple of a block that upsets the links least, after its harm and the block.
    fn offer(&mut self, block: usize, random: &mut impl Rng) -> Option<(f64, usize, Arc<Column>)> {
        let kind = self.kind(block);
        let mut columns = Vec::from_iter(self.tuples(block).filter(|it| kind.keeps_limits(it)));
        if columns.is_empty() {
            let paths = &self.paths[self.program.blocks[block]];
            let column = kind.cheap_within_limits(paths, &self.costs(kind), &mut self.scratch);
            columns.extend(column.map(Arc::new));
        }
        let mix = &self.mixes[block];
        let offers = columns.into_iter().map(|column| {
            let (_, harm) = self.shape(0.0, &mix.way_to(&column));
            (harm * random.random_range(LEAST_LUCK..1.0), block, column)
        });
        offers.min_by(|a, b| a.0.total_cmp(&b.0))
    }

    fn fix(&mut self, block: usize, column: &Column) {
        let mix = std::mem::take(&mut self.mixes[block]);
        for (link, amount) in mix.way_to(column) {
            self.add(link as usize, amount);
        }
        self.terrain.movers.retain(|&it| it != block);
    }
}
