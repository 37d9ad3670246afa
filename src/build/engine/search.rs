//! A small constraint solver over the terms of a problem, with which the top-down engine looks
//! ahead.
//!
//! Each term gets a cell that holds its remaining values, and rules narrow the cells until nothing
//! changes. Invariant: a rule removes only values that are in no solution, and once all variables
//! have one value the rules fail unless every constraint holds.

mod agenda;
mod compile;
mod domain;
mod list;
mod rule;
mod store;
mod sum;

use index_vec::IndexVec;

use crate::base::budget::{Meter, Stop};
use crate::base::ranges::Ranges;
use crate::build::problem::{Problem, Var};
use agenda::RuleId;
use domain::Domain;
use rule::Rule;
pub(super) use store::Mark;
use store::{Cell, Store};

/// Whether some solution may be left.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Prospect {
    Open,
    Dead,
}

/// A variable as the search sees it.
#[derive(Clone, Copy)]
struct Choice {
    cell: Cell,
    /// How much it matters. It grows with each failure of one of its values.
    weight: u64,
}

pub(super) struct Prospector {
    store: Store,
    rules: IndexVec<RuleId, Rule>,
    variables: IndexVec<Var, Choice>,
    /// The variables that are columns, in ascending order, and the others likewise.
    columns: Vec<Var>,
    locals: Vec<Var>,
}

impl Prospector {
    /// A solver that has not yet propagated, unless the problem's sums could overflow in it.
    pub fn new(problem: &mut Problem) -> Option<Self> {
        compile::solver(problem)
    }

    /// A point to come back to.
    pub fn mark(&self) -> Mark {
        self.store.mark()
    }

    pub fn undo(&mut self, mark: Mark) {
        self.store.undo(mark);
    }

    /// The values that `var` has left.
    pub fn values(&self, var: Var) -> Ranges {
        self.store[self.variables[var].cell].to_ranges()
    }

    /// Gives `var` a value, and draws the consequences.
    pub fn assign(&mut self, var: Var, value: i64, meter: &mut Meter) -> Result<Prospect, Stop> {
        self.confine(var, Domain::single(value), meter)
    }

    fn confine(&mut self, var: Var, values: Domain, meter: &mut Meter) -> Result<Prospect, Stop> {
        match self.store.keep(self.variables[var].cell, values) {
            Ok(()) => self.propagate(meter),
            Err(_) => Ok(Prospect::Dead),
        }
    }

    /// Applies the rules whose cells have changed, until none has.
    pub fn propagate(&mut self, meter: &mut Meter) -> Result<Prospect, Stop> {
        while let Some(id) = self.store.next_rule() {
            let rule = &self.rules[id];
            meter.tick(rule.cost())?;
            if rule.apply(&mut self.store).is_err() {
                self.store.clear_queue();
                return Ok(Prospect::Dead);
            }
        }
        Ok(Prospect::Open)
    }
}
