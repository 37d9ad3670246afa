//! A formula as a hypergraph, in which the *nets* that cross a cut say how wide a diagram is there.
//!
//! All the constraints that tie other variables to one hub are one net, as a diagram remembers just
//! the hub's value, or what is demanded of it. A longer constraint is a net by itself. So a package
//! on which a hundred others depend counts once, where the constraint graph counts it a hundred times.

use std::collections::{BTreeMap, BTreeSet};

use crate::build::problem::{Problem, Var};

/// A variable, or a cluster of them, by its number.
pub(super) type Pin = usize;

/// A net is taken to multiply the states by this. It is under 2, as an implication rules out one
/// of four cases.
const GROWTH: f64 = 1.5;
/// More nets than this across a cut are as bad as this many.
const MAX_CUT: usize = 1500;
/// With more pins in all, a search would take too long.
const MAX_PINS: usize = 400_000;

#[derive(Clone)]
pub(super) struct Nets {
    /// The pins of each net. They are distinct, and at least two.
    pub nets: Vec<Vec<Pin>>,
    /// The nets of each pin.
    pub of_pin: Vec<Vec<usize>>,
}

impl Nets {
    pub fn new(pins: usize, nets: impl Iterator<Item = Vec<Pin>>) -> Self {
        let mut hypergraph = Self {
            nets: Vec::new(),
            of_pin: vec![Vec::new(); pins],
        };
        for mut net in nets {
            net.sort_unstable();
            net.dedup();
            if net.len() > 1 {
                for &pin in &net {
                    hypergraph.of_pin[pin].push(hypergraph.nets.len());
                }
                hypergraph.nets.push(net);
            }
        }
        hypergraph
    }

    /// Each variable is the pin of its number. There are none unless all have at most two values.
    pub fn of(problem: &Problem) -> Option<Self> {
        if problem.domains.iter().any(|domain| domain.size() > 2) {
            return None;
        }
        let mut scopes = BTreeSet::new();
        let mut pins = 0;
        for &constraint in &problem.constraints {
            let scope = problem.terms.support(&[constraint]);
            pins += scope.len();
            if pins > MAX_PINS {
                return None;
            }
            scopes.insert(Vec::from_iter(scope.into_iter().map(Var::index)));
        }
        let (pairs, longer): (Vec<_>, Vec<_>) = scopes.into_iter().partition(|it| it.len() == 2);
        let nets = stars(problem.domains.len(), pairs)
            .into_iter()
            .chain(longer);
        Some(Self::new(problem.domains.len(), nets))
    }

    /// The number of nets across the cut before each position, and the one after the last.
    pub fn cuts(&self, positions: &[usize]) -> Vec<i32> {
        let mut cuts = vec![0; positions.len() + 1];
        for net in &self.nets {
            let places = net.iter().map(|&pin| positions[pin]);
            cuts[places.clone().fold(usize::MAX, usize::min) + 1] += 1;
            cuts[places.fold(0, usize::max) + 1] -= 1;
        }
        for position in 1..cuts.len() {
            cuts[position] += cuts[position - 1];
        }
        cuts
    }

    /// About how many states a diagram has in all, with the pins in `order`.
    pub fn states(&self, order: &[Pin]) -> f64 {
        let table = StatesAt::new();
        let cuts = self.cuts(&positions(order));
        cuts.into_iter().map(|cut| table.get(cut)).sum()
    }
}

/// The position of each pin.
pub(super) fn positions(order: &[Pin]) -> Vec<usize> {
    let mut positions = vec![0; order.len()];
    for (position, &pin) in order.iter().enumerate() {
        positions[pin] = position;
    }
    positions
}

/// Gives each pair to its end that is in more pairs, and makes a net of each end's pairs.
fn stars(pins: usize, pairs: Vec<Vec<Pin>>) -> Vec<Vec<Pin>> {
    let mut degrees = vec![0; pins];
    for &pin in pairs.iter().flatten() {
        degrees[pin] += 1;
    }
    let mut stars = BTreeMap::<Pin, Vec<Pin>>::new();
    for pair in pairs {
        let hub = std::cmp::max_by_key(pair[1], pair[0], |&pin| degrees[pin]);
        stars.entry(hub).or_default().extend(pair);
    }
    stars.into_values().collect()
}

/// The states for each size of a cut. Products alone give the same numbers on every machine.
pub(super) struct StatesAt(Vec<f64>);

impl StatesAt {
    pub fn new() -> Self {
        let powers = std::iter::successors(Some(1.0), |power| Some(power * GROWTH));
        Self(powers.take(MAX_CUT + 1).collect())
    }

    #[inline]
    pub fn get(&self, cut: i32) -> f64 {
        self.0[(cut as usize).min(MAX_CUT)]
    }
}
