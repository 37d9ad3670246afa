//! Checks a solver's solution against the terms, and widens it to a cube by interval arithmetic.

use std::ops::Range;

use crate::base::budget::Stop;
use crate::base::ranges::Ranges;
use crate::problem::interval::Interval;
use crate::problem::terms::{Term, View};
use crate::problem::{Problem, Var};

/// A column with more values than this is always worth widening.
const WIDE: u64 = 256;

pub(super) struct Checker {
    /// The formula's terms, children first.
    terms: Vec<View<usize>>,
    bounds: Vec<Interval>,
    variables: Vec<Interval>,
}

impl Checker {
    pub fn new(problem: &Problem, formula: Term) -> Self {
        let terms = problem
            .terms
            .listing(&[formula])
            .0
            .into_iter()
            .map(|entry| entry.1)
            .collect();
        Self {
            terms,
            bounds: Vec::new(),
            variables: vec![(0, 0); problem.domains.len()],
        }
    }

    /// Whether the formula holds for all values in the variables' intervals.
    fn holds(&mut self) -> bool {
        self.bounds.clear();
        for view in &self.terms {
            self.bounds
                .push(view.bounds(&self.variables, |child| self.bounds[child]));
        }
        self.bounds.last() == Some(&(1, 1))
    }

    /// A range for each of `columns` around the solution `values`, such that all their tuples hold with its locals.
    /// Columns are freed from the last one up. The first that cannot be freed gets the widest range found, and so does
    /// any wide column above it.
    pub fn widen(
        &mut self,
        values: impl Iterator<Item = (Var, i64)>,
        columns: Range<Var>,
        domains: &[Ranges],
    ) -> Result<&[Interval], Stop> {
        values.for_each(|(var, value)| self.variables[var] = (value, value));
        if !self.holds() {
            return Err(Stop::unsupported(
                "the SAT solver gave a wrong solution; use another --sat-solver or --engine",
            ));
        }
        let mut is_suffix_free = true;
        for var in columns.clone().rev() {
            let (point, all) = (self.variables[var], domains[var].bounds());
            if (is_suffix_free || domains[var].size() > WIDE) && !self.try_range(var, all) {
                self.stretch(var, point.1, all.1, |range, end| (range.0, end));
                self.stretch(var, point.0, all.0, |range, end| (end, range.1));
                is_suffix_free = false;
            }
        }
        Ok(&self.variables[columns])
    }

    fn try_range(&mut self, var: Var, range: Interval) -> bool {
        let before = std::mem::replace(&mut self.variables[var], range);
        self.holds() || {
            self.variables[var] = before;
            false
        }
    }

    /// Moves one end of a range from `end` toward `limit`, in steps that double while they succeed and then halve.
    fn stretch(
        &mut self,
        var: Var,
        mut end: i64,
        limit: i64,
        with_end: fn(Interval, i64) -> Interval,
    ) {
        let (mut step, mut growing) = (1_i64, true);
        while step > 0 && end != limit {
            let next = end + (limit - end).clamp(-step, step);
            if self.try_range(var, with_end(self.variables[var], next)) {
                end = next;
            } else {
                growing = false;
            }
            step = if growing {
                step.saturating_mul(2)
            } else {
                step / 2
            };
        }
    }
}
