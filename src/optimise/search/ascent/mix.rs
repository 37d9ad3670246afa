//! Tuples of one block, with weights that add up to 1.

use std::sync::Arc;

use crate::optimise::program::Column;

/// A tuple with less weight than this is forgotten. Its effect still counts.
const LEAST_WEIGHT: f64 = 0.003;

/// An amount for each of some links, in their order.
pub(super) type Way = Vec<(u32, f64)>;

#[derive(Clone, Default)]
pub(super) struct Mix {
    pub tuples: Vec<(Arc<Column>, f64)>,
    cost: f64,
    /// What it adds to the links.
    entries: Way,
}

impl Mix {
    /// How much more a tuple costs than it does.
    pub fn dearer(&self, column: &Column) -> f64 {
        column.effect.cost as f64 - self.cost
    }

    /// How much more a tuple adds to the links than it does.
    pub fn way_to(&self, column: &Column) -> Way {
        let own = self.entries.iter().map(|&(link, it)| (link, -it));
        let other = column
            .effect
            .entries
            .iter()
            .map(|&(link, it)| (link, it as f64));
        added(own.chain(other))
    }

    /// Gives `weight` to a tuple, to which `way` leads.
    pub fn blend(&mut self, column: Column, way: &Way, weight: f64) {
        self.cost += weight * self.dearer(&column);
        let moved = way.iter().map(|&(link, it)| (link, weight * it));
        self.entries = added(self.entries.iter().copied().chain(moved));
        self.tuples.iter_mut().for_each(|it| it.1 *= 1.0 - weight);
        match self.tuples.iter_mut().find(|it| it.0.tuple == column.tuple) {
            Some(known) => known.1 += weight,
            None => self.tuples.push((column.into(), weight)),
        }
        let heaviest = self.tuples.iter().fold(0.0, |most, it| it.1.max(most));
        self.tuples.retain(|it| it.1 >= LEAST_WEIGHT.min(heaviest));
    }
}

fn added(amounts: impl Iterator<Item = (u32, f64)>) -> Way {
    let mut amounts = Vec::from_iter(amounts);
    // It has two sorted runs, which this sort merges.
    amounts.sort_by_key(|pair| pair.0);
    let links = amounts.chunk_by(|a, b| a.0 == b.0);
    let totals = links.map(|same| (same[0].0, same.iter().map(|pair| pair.1).sum::<f64>()));
    totals.filter(|pair| pair.1 != 0.0).collect()
}
