//! A model as the search sees it: choose one tuple for each block, and a value for each extra, so
//! that the links hold and the cost is least. It knows nothing of FlatZinc.
//!
//! Invariant: each solution of the model gives one of the program that costs no more. So a bound on
//! the program is one on the model. The reverse holds only if no rule was left out.

mod limits;

use std::collections::BTreeSet;
use std::sync::Arc;

use super::paths::{Paths, Tuple};
use super::sum::Interval;
use limits::Limit;

/// A link's index, and what something adds to that link.
pub(super) type Entry = (u32, i64);

/// What a choice, a tuple or one unit of an extra adds to the cost and to the links.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Effect {
    pub cost: i64,
    /// In ascending order, and none is zero.
    pub entries: Vec<Entry>,
}

/// All that equal blocks have in common.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Kind {
    pub paths: Arc<Paths>,
    /// One for each choice.
    pub effects: Vec<Effect>,
    /// Whether it is a single variable, which mostly follows from the other blocks.
    pub is_minor: bool,
    /// The links that nothing else has.
    pub limits: Vec<Limit>,
}

/// An integer variable of no block, such as slack.
pub(super) struct Extra {
    pub within: Interval,
    pub effect: Effect,
}

pub(super) struct Program {
    pub kinds: Vec<Kind>,
    /// The kind of each block.
    pub blocks: Vec<usize>,
    pub extras: Vec<Extra>,
    pub links: Vec<Interval>,
    /// What every solution costs besides.
    pub constant: i64,
    /// The costs that a solution can have at all.
    pub costs: Interval,
}

/// A tuple with its effect. It is a column of the LP.
#[derive(Debug)]
pub(super) struct Column {
    pub tuple: Tuple,
    pub effect: Effect,
}

/// A tuple for each block and a value for each extra. It may break links.
#[derive(Clone)]
pub(super) struct Plan {
    pub columns: Vec<Arc<Column>>,
    pub extras: Vec<i64>,
}

/// How good a plan is. Less is better, and the links come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Score {
    pub violation: i128,
    pub cost: i128,
}

impl Kind {
    /// No tuple's cost and entries add up to more than this, whatever their signs.
    pub fn reach(&self) -> f64 {
        let levels = (0..self.paths.depth()).map(|it| &self.effects[self.paths.choices_at(it)]);
        levels
            .map(|own| own.iter().map(Effect::reach).fold(0.0, f64::max))
            .sum()
    }

    pub fn column(&self, tuple: Tuple) -> Column {
        let mut cost = 0;
        let mut entries = Vec::new();
        for &choice in &tuple {
            let effect = &self.effects[choice as usize];
            cost += effect.cost;
            entries.extend_from_slice(&effect.entries);
        }
        let effect = Effect::new(cost, entries);
        Column { tuple, effect }
    }
}

impl Effect {
    /// The sum of its cost and its entries, without their signs.
    pub fn reach(&self) -> f64 {
        let entries = self.entries.iter().map(|entry| entry.1.abs() as f64);
        self.cost.abs() as f64 + entries.sum::<f64>()
    }

    /// Its cost, less what the links pay for it under an LP's duals.
    pub fn net(&self, duals: &[f64]) -> f64 {
        let paid = self.entries.iter();
        let paid = paid.map(|&(link, factor)| duals[link as usize] * factor as f64);
        self.cost as f64 - paid.sum::<f64>()
    }

    /// What it adds to one link.
    pub fn entry(&self, link: u32) -> i64 {
        let place = self.entries.binary_search_by_key(&link, |entry| entry.0);
        place.map_or(0, |place| self.entries[place].1)
    }

    /// Takes the entries in any order, and with repeats.
    pub fn new(cost: i64, mut entries: Vec<Entry>) -> Self {
        entries.sort_unstable();
        let links = entries.chunk_by(|a, b| a.0 == b.0);
        let totals = links.map(|same| (same[0].0, same.iter().map(|entry| entry.1).sum()));
        Self {
            cost,
            entries: totals.filter(|entry| entry.1 != 0).collect(),
        }
    }
}

impl Program {
    /// Gives each kind the links that just one block has, and no extra.
    pub fn find_limits(&mut self) {
        let links_of = |effects: &[Effect]| {
            BTreeSet::from_iter(effects.iter().flat_map(|it| &it.entries).map(|it| it.0))
        };
        let links = Vec::from_iter(self.kinds.iter().map(|kind| links_of(&kind.effects)));
        let of_blocks = self
            .blocks
            .iter()
            .flat_map(|&kind| links[kind].iter().copied());
        let of_extras = self.extras.iter().flat_map(|it| &it.effect.entries);
        let mut users = vec![0_usize; self.links.len()];
        for link in of_blocks.chain(of_extras.map(|entry| entry.0)) {
            users[link as usize] += 1;
        }
        for (kind, links) in self.kinds.iter_mut().zip(links) {
            let own = links.into_iter().filter(|&link| users[link as usize] == 1);
            kind.limits = own.map(|link| (link, self.links[link as usize])).collect();
        }
    }

    pub fn score(&self, plan: &Plan) -> Score {
        let columns = plan.columns.iter().map(|column| (&column.effect, 1));
        let extras = self.extras.iter().map(|extra| &extra.effect);
        let mut cost = i128::from(self.constant);
        let mut totals = vec![0_i128; self.links.len()];
        for (effect, times) in columns.chain(extras.zip(plan.extras.iter().copied())) {
            cost += i128::from(effect.cost) * i128::from(times);
            for &(link, factor) in &effect.entries {
                totals[link as usize] += i128::from(factor) * i128::from(times);
            }
        }
        let distance = |(link, total): (&Interval, i128)| {
            let below = i128::from(link.lo) - total;
            below.max(total - i128::from(link.hi)).max(0)
        };
        Score {
            violation: self.links.iter().zip(totals).map(distance).sum(),
            cost,
        }
    }
}
