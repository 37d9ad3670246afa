//! Raises the floor of a network that is too wide to eliminate, by shifting costs between the
//! factors that share a variable.
//!
//! This is the sequential message passing of Kolmogorov's "A new look at reweighted message
//! passing" (2015). A pass takes the variables in order. For each value it draws the least cost out
//! of every factor, and hands the sum on to the factors that have later variables. What is taken
//! from one place is added to another, so no solution's total changes.

use std::collections::{BTreeMap, BTreeSet};

use super::factor::{Factor, take_least};
use super::network::Network;
use crate::flat::thresholds::{CELLS_SHIFTED_PER_STEP, NEGLIGIBLE, ROUNDS_COMPARED};
use crate::minizinc::flatzinc::FlatVar;

/// A variable's column in one factor.
struct Place {
    factor: usize,
    /// For each row, the position of its value among the variable's.
    values: Vec<u32>,
    has_earlier: bool,
    has_later: bool,
}

/// A variable, with the costs that rest on its values.
struct Hub {
    costs: Vec<i64>,
    places: Vec<Place>,
}

#[derive(Clone, Copy)]
enum Direction {
    Forward,
    Backward,
}

impl Place {
    fn leads(&self, direction: Direction) -> bool {
        match direction {
            Direction::Forward => self.has_later,
            Direction::Backward => self.has_earlier,
        }
    }

    /// Adds to each row the amount for its value.
    fn add(&self, amounts: &[i64], factors: &mut [Factor]) {
        for (cost, &value) in factors[self.factor].costs.iter_mut().zip(&self.values) {
            *cost += amounts[value as usize];
        }
    }
}

impl Hub {
    /// Takes from each factor the least cost that it has for each value.
    fn draw(&mut self, factors: &mut [Factor]) {
        let mut least = vec![0; self.costs.len()];
        for place in &self.places {
            least.fill(i64::MAX);
            for (&cost, &value) in factors[place.factor].costs.iter().zip(&place.values) {
                least[value as usize] = cost.min(least[value as usize]);
            }
            for (own, amount) in self.costs.iter_mut().zip(&mut least) {
                *own += *amount;
                *amount = -*amount;
            }
            place.add(&least, factors);
        }
    }

    /// Gives one of so many `parts` of its costs to each place that `gets` accepts.
    fn hand_out(&mut self, parts: usize, gets: impl Fn(&Place) -> bool, factors: &mut [Factor]) {
        let shares = Vec::from_iter(self.costs.iter().map(|cost| cost / parts.max(1) as i64));
        for place in self.places.iter().filter(|place| gets(place)) {
            place.add(&shares, factors);
            for (own, share) in self.costs.iter_mut().zip(&shares) {
                *own -= share;
            }
        }
    }

    /// Returns what the floor gains.
    fn visit(&mut self, direction: Direction, factors: &mut [Factor]) -> i64 {
        self.draw(factors);
        let gain = take_least(&mut self.costs);
        let earlier = self.places.iter().filter(|it| it.has_earlier).count();
        let later = self.places.iter().filter(|it| it.has_later).count();
        self.hand_out(earlier.max(later), |it| it.leads(direction), factors);
        gain
    }

    /// Leaves all its costs with the factors.
    fn dissolve(mut self, factors: &mut [Factor]) {
        self.hand_out(self.places.len(), |_| true, factors);
        self.places[0].add(&self.costs, factors);
    }
}

/// `None` if the factors have no solution, or if `work` is too little.
pub(super) fn shift(mut network: Network, work: u64) -> Option<Network> {
    let cells: usize = network.factors.iter().map(Factor::size).sum();
    let passes = work as usize * CELLS_SHIFTED_PER_STEP / cells.max(1);
    let values = supported_values(&mut network.factors, passes / 50)?;
    let mut hubs = hubs(&network.factors, &values);
    network.raise_floor();
    let mut floors = vec![network.floor];
    while 2 * floors.len() < passes && !has_settled(&floors) {
        for hub in &mut hubs {
            network.floor += hub.visit(Direction::Forward, &mut network.factors);
        }
        for hub in hubs.iter_mut().rev() {
            network.floor += hub.visit(Direction::Backward, &mut network.factors);
        }
        floors.push(network.floor);
    }
    for hub in hubs {
        hub.dissolve(&mut network.factors);
    }
    network.raise_floor();
    Some(network)
}

fn has_settled(floors: &[i64]) -> bool {
    let last = floors.len() - 1;
    last.checked_sub(ROUNDS_COMPARED).is_some_and(|earlier| {
        floors[last] - floors[earlier] <= (floors[last] - floors[0]) / NEGLIGIBLE
    })
}

/// The values that each variable has in all its factors, in ascending order. The rows with other
/// values go, so each value is left with a row in each. That may take `rounds`.
fn supported_values(factors: &mut [Factor], rounds: usize) -> Option<BTreeMap<FlatVar, Vec<i32>>> {
    for _ in 0..rounds {
        let mut values = BTreeMap::<FlatVar, Vec<i32>>::new();
        for factor in &*factors {
            for (column, &var) in factor.vars.iter().enumerate() {
                let own = BTreeSet::from_iter(factor.column(column));
                let known = values
                    .entry(var)
                    .or_insert_with(|| own.iter().copied().collect());
                known.retain(|value| own.contains(value));
            }
        }
        let mut has_shrunk = false;
        for factor in &mut *factors {
            let rows = factor.rows();
            let allowed = Vec::from_iter(factor.vars.iter().map(|var| &values[var]));
            factor.retain_rows(|row| {
                let mut cells = row.iter().zip(&allowed);
                cells.all(|(value, allowed)| allowed.binary_search(value).is_ok())
            });
            has_shrunk |= factor.rows() < rows;
        }
        if !has_shrunk {
            return values.values().all(|it| !it.is_empty()).then_some(values);
        }
    }
    None
}

/// In the order of their variables.
fn hubs(factors: &[Factor], values: &BTreeMap<FlatVar, Vec<i32>>) -> Vec<Hub> {
    let mut hubs = BTreeMap::<FlatVar, Hub>::new();
    for (index, factor) in factors.iter().enumerate() {
        for (column, var) in factor.vars.iter().enumerate() {
            let own = &values[var];
            let position = |value| own.partition_point(|&other| other < value) as u32;
            let hub = hubs.entry(*var).or_insert_with(|| Hub {
                costs: vec![0; own.len()],
                places: Vec::new(),
            });
            hub.places.push(Place {
                factor: index,
                values: factor.column(column).map(position).collect(),
                has_earlier: factor.vars.iter().any(|other| other < var),
                has_later: factor.vars.iter().any(|other| other > var),
            });
        }
    }
    hubs.into_values().collect()
}
