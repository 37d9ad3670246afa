//! Evaluates a solution on a FlatZinc model, and finds the values that the solution leaves out.
//!
//! This is the judge of all that mddc does to a model, so it shares only the FlatZinc reader with
//! the code that builds and writes relations.
//!
//! Invariant: it never calls a true solution violated. A constraint that it does not know is passed
//! over, which can only let more through, and a search that is cut short decides nothing.

mod agenda;
mod outputs;
mod read;
mod rule;
mod search;
mod store;

use index_vec::IndexVec;

use super::flatzinc::{Document, FlatVar, Sort};
use crate::base::ranges::Ranges;
pub(crate) use outputs::{Outputs, Printed};
use read::{Members, Network};
use search::{Outcome, Search};
use store::Cell;

/// The steps that a search may take by default. That is about a tenth of a second.
pub(crate) const SEARCH_STEPS: u64 = 10_000_000;

/// What is known of some values.
pub(crate) enum Verdict {
    /// They are part of this solution.
    Holds(Solution),
    /// No solution has them.
    Violated {
        /// The constraint that failed last. There is none if a value is outside its domain.
        constraint: Option<usize>,
    },
    /// The search for the other values was cut short.
    Undecided,
}

/// Values for all variables but the floats.
pub(crate) struct Solution {
    /// The cell of each variable has the variable's own index.
    cells: Vec<i64>,
    /// Whether some constraint could not be evaluated. If so, these values may violate it.
    pub has_passed_over: bool,
}

impl Solution {
    /// The value of an integer or a Boolean variable.
    pub fn value(&self, var: FlatVar) -> i64 {
        self.cells[var.index()]
    }
}

/// Values of some variables.
#[derive(Default)]
pub(crate) struct Given {
    /// Booleans are 0 and 1.
    pub numbers: Vec<(FlatVar, i64)>,
    pub sets: Vec<(FlatVar, Ranges)>,
}

/// A model, made ready to evaluate any number of solutions, on any thread.
pub(crate) struct Evaluator {
    network: Network,
    sorts: IndexVec<FlatVar, Sort>,
    /// An integer objective, and whether it is maximised.
    objective: Option<(Cell, bool)>,
}

impl Evaluator {
    pub fn new(document: &Document<'_>) -> Self {
        let flat = &document.flat;
        let objective = flat.objective.filter(|&var| is_number(flat.vars[var].sort));
        Self {
            network: Network::of(document),
            sorts: flat.vars.iter().map(|variable| variable.sort).collect(),
            objective: objective.map(|var| (Cell::of(var), flat.is_maximised)),
        }
    }

    /// Looks for a solution with the `given` values. If they leave the objective open, it gets the
    /// best value that the search can reach.
    pub fn complete(&self, given: &[(FlatVar, i64)]) -> Verdict {
        let given = Given {
            numbers: given.to_vec(),
            sets: Vec::new(),
        };
        self.complete_within(&given, SEARCH_STEPS).0
    }

    /// The same with a search of at most `steps`, beyond the few passes over the model that
    /// following its definitions takes. It also returns the steps that it took in all.
    pub fn complete_within(&self, given: &Given, steps: u64) -> (Verdict, u64) {
        let mut search = Search::new(&self.network);
        let outcome = match self.assign(given, &mut search) {
            Some(()) => search.run(self.objective, steps),
            None => Outcome::Refuted,
        };
        let verdict = match outcome {
            Outcome::Found(cells) => Verdict::Holds(Solution {
                cells,
                has_passed_over: self.network.has_passed_over || search.store.is_unsure,
            }),
            Outcome::Refuted if !search.store.has_overflowed => Verdict::Violated {
                constraint: search.culprit,
            },
            Outcome::Refuted | Outcome::CutShort => Verdict::Undecided,
        };
        (verdict, search.store.steps)
    }

    /// Fails if a value is outside its domain.
    fn assign(&self, given: &Given, search: &mut Search<'_>) -> Option<()> {
        for &(var, value) in &given.numbers {
            if is_number(self.sorts[var]) {
                search.store.fix(Cell::of(var), value.into()).ok()?;
            }
        }
        for (var, set) in &given.sets {
            let Some(members) = self.network.sets.get(var) else {
                continue;
            };
            let mut found = 0;
            for &(value, cell) in members.iter() {
                let is_member = set.contains(value);
                found += u64::from(is_member);
                search.store.fix(cell, is_member.into()).ok()?;
            }
            (found == set.size()).then_some(())?;
        }
        Some(())
    }

    /// The output variables of a solution as a FlatZinc solver prints them, without the line of
    /// dashes. There is no text if one of them is a float, or a set of too many possible members.
    pub fn print(&self, solution: &Solution, outputs: &Outputs) -> Option<String> {
        let set = |members: &Members| {
            let chosen = members.iter();
            let chosen = chosen.filter(|(_, cell)| solution.cells[cell.index()] == 1);
            chosen.map(|&(value, _)| value).collect()
        };
        outputs.print(
            |var| solution.value(var),
            |var| self.network.sets.get(&var).map(set),
        )
    }
}

fn is_number(sort: Sort) -> bool {
    matches!(sort, Sort::Int | Sort::Bool)
}

#[cfg(test)]
mod tests;
