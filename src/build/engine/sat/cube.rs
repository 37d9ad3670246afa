//! Checks a solver's solution against the terms, and widens it to a cube by interval arithmetic.

use index_vec::IndexVec;

use super::circuit::Model;
use super::encoding::Encoding;
use crate::base::budget::Stop;
use crate::build::problem::interval::{self, Interval};
use crate::build::problem::terms::{Listing, Position, Term, View};
use crate::build::problem::{Domains, Problem, Var};

/// A column with more values than this is always worth widening.
const WIDE: u64 = 256;

/// The values that a cube has for one variable.
#[derive(Clone, Copy)]
pub(super) struct Side {
    pub var: Var,
    pub range: Interval,
}

pub(super) struct Checker {
    formula: Listing,
    /// The bounds of the formula's terms over `variables`.
    bounds: IndexVec<Position, Interval>,
    variables: IndexVec<Var, Interval>,
}

impl Checker {
    pub fn new(problem: &Problem, formula: Term) -> Self {
        Self {
            formula: problem.terms.listing(&[formula]),
            bounds: IndexVec::new(),
            variables: problem.per_var((0, 0)),
        }
    }

    /// Whether the formula holds for all values in the variables' intervals.
    fn holds(&mut self) -> bool {
        self.bounds.clear();
        for entry in &self.formula.entries {
            let bounds = match entry.view {
                View::Var(var) => self.variables[var],
                ref view => view.bounds(|child| self.bounds[child]),
            };
            self.bounds.push(bounds);
        }
        self.bounds.last() == Some(&(1, 1))
    }

    /// Takes the solution in `model` for the one to widen, if it is right.
    pub fn accept(&mut self, encoding: &Encoding, model: &Model) -> Result<(), Stop> {
        for Side { var, range } in encoding.point(model) {
            self.variables[var] = range;
        }
        if !self.holds() {
            return Err(Stop::unsupported(
                "the SAT solver gave a wrong solution; use another --sat-solver or --engine",
            ));
        }
        Ok(())
    }

    /// A range for each of `columns` around the solution, such that all their tuples hold with its
    /// locals. Columns are freed from the last one up. The first that cannot be freed gets the
    /// widest range found, and so does any wide column above it.
    pub fn widen(&mut self, columns: &[Var], domains: &Domains) -> Vec<Side> {
        let mut is_suffix_free = true;
        for &var in columns.iter().rev() {
            let (value, _) = self.variables[var];
            let (least, most) = domains[var].bounds();
            let is_worth_it = is_suffix_free || domains[var].size() > WIDE;
            if is_worth_it && !self.try_range(var, (least, most)) {
                self.stretch(var, value, most);
                self.stretch(var, value, least);
                is_suffix_free = false;
            }
        }
        let sides = columns.iter().map(|&var| Side {
            var,
            range: self.variables[var],
        });
        sides.collect()
    }

    /// Gives `var` the values in `range`, if the formula then still holds.
    fn try_range(&mut self, var: Var, range: Interval) -> bool {
        let before = std::mem::replace(&mut self.variables[var], range);
        let holds = self.holds();
        if !holds {
            self.variables[var] = before;
        }
        holds
    }

    /// Moves one end of a range from `end` toward `limit`, in steps that double while they succeed
    /// and then halve.
    fn stretch(&mut self, var: Var, mut end: i64, limit: i64) {
        let mut step: i64 = 1;
        let mut is_growing = true;
        while step > 0 && end != limit {
            let next = end + (limit - end).clamp(-step, step);
            if self.try_range(var, interval::hull(self.variables[var], (next, next))) {
                end = next;
            } else {
                is_growing = false;
            }
            step = if is_growing {
                step.saturating_mul(2)
            } else {
                step / 2
            };
        }
    }
}
