//! What a constraint says about cells.
//!
//! Invariant: a rule takes away only values that are in no solution, and once all its cells have one
//! value, it fails unless it holds.

pub(super) mod arithmetic;
pub(super) mod global;
pub(super) mod linear;
pub(super) mod lookup;

use std::sync::Arc;

use super::store::{Cell, Conflict, Narrowed, Store, bounds_within, require};
use crate::base::ranges::Ranges;
use arithmetic::{Extremum, Operation};
use global::{Different, Global};
use linear::Linear;
use lookup::{Element, Table};

pub(super) struct Rule {
    pub claim: Claim,
    pub guard: Guard,
    /// The index of its constraint.
    pub constraint: u32,
}

/// When a claim has to hold.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Guard {
    Always,
    /// If this Boolean is true.
    If(Cell),
    /// If and only if it is.
    Iff(Cell),
}

pub(super) enum Claim {
    Linear(Linear),
    Member(Cell, Arc<Ranges>),
    Element(Element),
    Table(Table),
    Operation(Operation),
    Extremum(Extremum),
    Different(Different),
    Global(Box<Global>),
}

impl Rule {
    pub fn propagate(&self, store: &mut Store<'_>) -> Narrowed {
        let (Guard::If(guard) | Guard::Iff(guard)) = self.guard else {
            return self.claim.enforce(store);
        };
        let is_both_ways = matches!(self.guard, Guard::Iff(_));
        match store.value(guard) {
            Some(0) if is_both_ways => self.claim.refute(store),
            Some(0) => Ok(()),
            Some(_) => self.claim.enforce(store),
            None => match self.claim.truth(store) {
                Some(false) => store.fix(guard, 0),
                Some(true) if is_both_ways => store.fix(guard, 1),
                _ => Ok(()),
            },
        }
    }

    /// Calls `watch` with each cell whose changes it has to hear of from the start.
    pub fn watch(&self, mut watch: impl FnMut(Cell)) {
        if let Guard::If(guard) | Guard::Iff(guard) = self.guard {
            watch(guard);
        }
        match &self.claim {
            Claim::Linear(linear) => linear.terms.iter().for_each(|term| watch(term.1)),
            Claim::Member(cell, _) => watch(*cell),
            Claim::Element(element) => [element.index, element.result].into_iter().for_each(watch),
            Claim::Table(Table { cells, .. }) | Claim::Different(Different(cells)) => {
                cells.iter().copied().for_each(watch);
            }
            Claim::Operation(it) => [it.left, it.right, it.result].into_iter().for_each(watch),
            Claim::Extremum(it) => it.items.iter().copied().chain([it.result]).for_each(watch),
            Claim::Global(global) => global.cells().for_each(watch),
        }
    }
}

impl Claim {
    /// About the steps that one look at it takes.
    pub fn cost(&self) -> u64 {
        let cells = match self {
            Self::Linear(linear) => linear.terms.len(),
            Self::Table(table) => table.cells.len() + table.rows.len() / 4,
            Self::Extremum(extremum) => extremum.items.len(),
            Self::Different(Different(cells)) => 2 * cells.len(),
            Self::Global(global) => global.cells().count(),
            Self::Member(..) | Self::Element(_) | Self::Operation(_) => 2,
        };
        cells as u64 + 1
    }

    fn enforce(&self, store: &mut Store<'_>) -> Narrowed {
        match self {
            Self::Linear(linear) => linear.enforce(store),
            Self::Member(cell, set) => keep_within(*cell, set, store),
            Self::Element(element) => element.enforce(store),
            Self::Table(table) => table.enforce(store),
            Self::Operation(operation) => operation.enforce(store),
            Self::Extremum(extremum) => extremum.enforce(store),
            Self::Different(different) => different.enforce(store),
            Self::Global(global) => global.enforce(store),
        }
    }

    fn refute(&self, store: &mut Store<'_>) -> Narrowed {
        match self {
            Self::Linear(linear) => linear.refute(store),
            Self::Member(cell, set) => keep_within(*cell, &set.complement(), store),
            _ => require(self.truth(store) != Some(true)),
        }
    }

    /// Whether it holds, if the bounds tell.
    fn truth(&self, store: &mut Store<'_>) -> Option<bool> {
        match self {
            Self::Linear(linear) => linear.truth(store),
            Self::Member(cell, set) => match bounds_within(set, store.bounds(*cell)) {
                Some(_) => store.value(*cell).map(|_| true),
                None => Some(false),
            },
            Self::Element(element) => element.truth(store),
            Self::Table(table) => table.truth(store),
            Self::Operation(operation) => operation.truth(store),
            Self::Extremum(extremum) => extremum.truth(store),
            Self::Different(different) => different.truth(store),
            Self::Global(global) => global.truth(store),
        }
    }
}

fn keep_within(cell: Cell, set: &Ranges, store: &mut Store<'_>) -> Narrowed {
    let (lo, hi) = bounds_within(set, store.bounds(cell)).ok_or(Conflict)?;
    store.narrow(cell, lo.into(), hi.into())
}
