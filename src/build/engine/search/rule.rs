//! The rules, each of which narrows some cells by what the others allow.

use std::sync::Arc;

use super::domain::{Domain, LIMIT};
use super::store::{Cell, Event, Outcome, Store, Wipeout};
use super::sum;
use crate::base::ranges::Ranges;
use crate::build::problem::interval::{self, Interval};
use crate::build::problem::terms::{Addend, Fold, View};
use crate::diagram::mdd::Branch;

/// An equation with no more cells than this is worth a look whenever one of them loses a value.
const SHORT_EQUATION: usize = 3;

pub(super) enum Rule {
    /// The sum lies in a range.
    Between {
        addends: Vec<Addend<Cell>>,
        range: Interval,
    },
    /// The sum is in a set with holes.
    Among {
        addends: Vec<Addend<Cell>>,
        allowed: Ranges,
    },
    /// No other cell of `group` has the value of the one at `index`.
    Distinct { group: Arc<[Cell]>, index: usize },
    /// `result` is the value of an operation.
    Define { result: Cell, operation: View<Cell> },
}

impl Rule {
    /// The cells whose changes wake it.
    pub fn watched(&self) -> Vec<Cell> {
        match self {
            Self::Between { addends, .. } | Self::Among { addends, .. } => {
                addends.iter().map(|addend| addend.term).collect()
            }
            Self::Distinct { group, index } => vec![group[*index]],
            Self::Define { result, operation } => [operation.children(), vec![*result]].concat(),
        }
    }

    pub fn event(&self) -> Event {
        match self {
            Self::Between {
                addends,
                range: (lo, hi),
            } if lo == hi && addends.len() <= SHORT_EQUATION => Event::Values,
            Self::Between { .. } => Event::Bounds,
            Self::Among { .. } | Self::Distinct { .. } => Event::Fixed,
            Self::Define { .. } => Event::Values,
        }
    }

    /// The work of applying it.
    #[inline]
    pub fn cost(&self) -> usize {
        1 + match self {
            Self::Between { addends, .. } | Self::Among { addends, .. } => addends.len() / 8,
            Self::Distinct { group, .. } => group.len() / 16,
            Self::Define { operation, .. } => match operation {
                View::Fold(_, elements) => elements.len() / 8,
                View::Switch(_, cases) => cases.len() / 4,
                View::Graph(_, links) => links.len(),
                _ => 0,
            },
        }
    }

    #[inline]
    pub fn apply(&self, store: &mut Store) -> Outcome {
        match self {
            Self::Between { addends, range } => sum::between(store, addends, *range),
            Self::Among { addends, allowed } => sum::among(store, addends, allowed),
            Self::Distinct { group, index } => distinct(store, group, *index),
            Self::Define { result, operation } => define(store, *result, operation),
        }
    }
}

fn distinct(store: &mut Store, group: &[Cell], index: usize) -> Outcome {
    let own = store[group[index]];
    if own.is_fixed() {
        for &other in group[..index].iter().chain(&group[index + 1..]) {
            store.remove(other, own.lo)?;
        }
    }
    Ok(())
}

fn define(store: &mut Store, result: Cell, operation: &View<Cell>) -> Outcome {
    if let View::In(subject, set) = operation {
        return membership(store, result, *subject, set);
    }
    store.keep_between(result, operation.bounds(|cell| store[cell].bounds()))?;
    match *operation {
        View::Fold(kind, ref elements) => extreme(store, result, kind, elements),
        View::Switch(selector, ref cases) => switch(store, result, selector, cases),
        View::Abs(inner) => {
            let most = store[result].hi;
            store.keep_between(inner, (-most, most))?;
            filter(store, result, operation, inner)
        }
        View::Binary(_, a, b) if a == b || store[b].is_fixed() => {
            filter(store, result, operation, a)
        }
        View::Binary(_, a, b) if store[a].is_fixed() => filter(store, result, operation, b),
        _ => Ok(()),
    }
}

fn membership(store: &mut Store, truth: Cell, subject: Cell, set: &Ranges) -> Outcome {
    let values = store[subject];
    let passing = Domain::around(&set.intersect(&[values.bounds()]));
    let Some(passing) = passing.and_then(|passing| passing.intersect(values)) else {
        return store.keep_between(truth, (0, 0));
    };
    // A wide domain does not show the holes of the set.
    if passing == values && !values.is_wide() {
        return store.keep_between(truth, (1, 1));
    }
    match store[truth].bounds() {
        (1, 1) => store.set(subject, Some(passing)),
        (0, 0) => store.keep_among(subject, &set.complement()),
        _ => Ok(()),
    }
}

/// Keeps the values of `operand`, the only open one, for which the result is possible.
fn filter(store: &mut Store, result: Cell, operation: &View<Cell>, operand: Cell) -> Outcome {
    if store[operand].is_wide() {
        return Ok(());
    }
    let kept = store[operand].filter(|value| {
        let (outcome, _) = operation.bounds(|cell| {
            if cell == operand {
                (value, value)
            } else {
                store[cell].bounds()
            }
        });
        store[result].contains(outcome)
    });
    store.set(operand, kept)
}

/// No element passes the result, and one reaches it.
fn extreme(store: &mut Store, result: Cell, kind: Fold, elements: &[Cell]) -> Outcome {
    let (lo, hi) = store[result].bounds();
    let allowed = if kind.takes_least() {
        (lo, LIMIT)
    } else {
        (-LIMIT, hi)
    };
    let mut candidates = 0;
    let mut candidate = result;
    for &element in elements {
        store.keep_between(element, allowed)?;
        if store[element].lo <= hi && lo <= store[element].hi {
            candidates += 1;
            candidate = element;
        }
    }
    match candidates {
        0 => Err(Wipeout),
        1 => store.keep_between(candidate, (lo, hi)),
        _ => Ok(()),
    }
}

/// The selector keeps the cases that can give the result, and the last such case equals it.
fn switch(store: &mut Store, result: Cell, selector: Cell, cases: &[Branch<Cell>]) -> Outcome {
    let (lo, hi) = store[selector].bounds();
    let first = cases.get(cases.partition_point(|case| case.hi < lo));
    if let Some(only) = first.filter(|case| case.lo <= lo && hi <= case.hi) {
        store.keep(result, store[only.to])?;
        return store.keep(only.to, store[result]);
    }
    if store[selector].is_wide() {
        return Ok(());
    }
    let mut reachable = None;
    let kept = store[selector].filter(|value| {
        let case = Branch::follow(cases, value).map_or(Domain::single(0), |to| store[to]);
        let Some(common) = case.intersect(store[result]) else {
            return false;
        };
        let bounds = common.bounds();
        reachable = Some(reachable.map_or(bounds, |known| interval::hull(known, bounds)));
        true
    });
    store.set(selector, kept)?;
    store.keep_between(result, reachable.ok_or(Wipeout)?)
}
