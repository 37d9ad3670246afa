//! Some constraints of a problem as clauses.

use std::collections::{BTreeMap, BTreeSet};

use index_vec::IndexVec;

use super::blast::{self, Value};
use super::circuit::{Circuit, Clause, Model};
use super::cube::Side;
use super::word::Word;
use crate::base::budget::{Meter, Stop};
use crate::base::ranges::Ranges;
use crate::build::problem::terms::{Entry, Position, Term, View};
use crate::build::problem::{Domains, Problem, Var};

/// Clauses for a solver to add to those that it has.
pub(super) struct Clauses {
    pub list: Vec<Clause>,
    /// The number of SAT variables in all.
    pub variables: usize,
}

#[derive(Default)]
pub(super) struct Encoding {
    circuit: Circuit,
    words: BTreeMap<Var, Word>,
}

impl Encoding {
    /// Encodes `constraints`. The variables in `columns` get words even if no constraint has them.
    pub fn new(
        problem: &Problem,
        constraints: &[Term],
        columns: &[Var],
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let listing = problem.terms.listing(constraints);
        let entries = listing.entries.iter();
        let mut vars: BTreeSet<Var> = entries
            .filter_map(|entry| problem.terms.as_var(entry.term))
            .collect();
        vars.extend(columns);
        let mut encoding = Self::default();
        for &var in &vars {
            let word = encoding.circuit.word(problem.domains[var].bounds());
            encoding.words.insert(var, word);
        }
        for &var in &vars {
            encoding.require(var, &problem.domains[var]);
        }
        let mut values: IndexVec<Position, Value> = IndexVec::new();
        for Entry { term, view } in &listing.entries {
            let before = encoding.circuit.clauses.len();
            let bounds = problem.terms.bounds(*term);
            let value = match *view {
                View::Var(var) => Value::new(encoding.word(var).clone(), bounds),
                _ => blast::value(
                    &mut encoding.circuit,
                    view.map(|child| &values[child]),
                    bounds,
                ),
            };
            values.push(value);
            meter.tick(4 + 4 * (encoding.circuit.clauses.len() - before))?;
        }
        for root in listing.roots {
            encoding.circuit.clause([values[root].lit()]);
        }
        Ok(encoding)
    }

    pub fn word(&self, var: Var) -> &Word {
        &self.words[&var]
    }

    /// The clauses that no solver has been given yet.
    pub fn take_clauses(&mut self) -> Clauses {
        Clauses {
            list: std::mem::take(&mut self.circuit.clauses),
            variables: self.circuit.variables,
        }
    }

    /// The value of each variable in `model`.
    pub fn point(&self, model: &Model) -> impl Iterator<Item = Side> {
        self.words.iter().map(|(&var, word)| {
            let value = word.value(model);
            let range = (value, value);
            Side { var, range }
        })
    }

    pub fn require(&mut self, var: Var, values: &Ranges) {
        let holds = self.circuit.within(&self.words[&var], values);
        self.circuit.clause([holds]);
    }

    /// Rules out the tuples of `cube`.
    pub fn block(&mut self, cube: &[Side], domains: &Domains) {
        let mut inside = Vec::new();
        for &Side { var, range } in cube {
            if range != domains[var].bounds() {
                inside.extend(self.circuit.between(&self.words[&var], range));
            }
        }
        self.circuit.clause(inside.into_iter().map(|lit| !lit));
    }
}
