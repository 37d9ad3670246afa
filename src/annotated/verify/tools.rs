//! The outside programs that a check runs, within the budget of its predicate.

use std::sync::OnceLock;

use super::verdict::Doubt;
use crate::base::budget::Budget;
use crate::minizinc::run::search::{Goal, Searcher};
use crate::minizinc::run::{Library, MiniZinc};

/// What a solver prints after the last solution of a complete search.
const COMPLETE: &str = "==========";
/// What it prints if it has shown that there is none.
const UNSATISFIABLE: &str = "=====UNSATISFIABLE=====";

pub(crate) struct Tools<'a> {
    pub(super) minizinc: &'a MiniZinc<'a>,
    /// The predicate's, except that it can be cancelled alone.
    pub(super) budget: Budget,
    searcher: OnceLock<Option<Searcher>>,
}

/// What a solver has printed.
pub(super) struct Printed(String);

impl<'a> Tools<'a> {
    pub fn new(minizinc: &'a MiniZinc<'a>, budget: &Budget) -> Self {
        Self {
            minizinc,
            budget: budget.cancellable(),
            searcher: OnceLock::new(),
        }
    }

    /// Ends the runs in hand and all later ones.
    pub fn cancel(&self) {
        self.budget.cancel();
    }

    /// The FlatZinc of `model`, which has no solve item. `budget` is a part of the predicate's.
    pub(super) fn flatten(
        &self,
        model: String,
        library: Library,
        budget: &Budget,
    ) -> Result<String, Doubt> {
        budget.check(0)?;
        let model = model + "solve satisfy;\n";
        let flatzinc = self.minizinc.compile_body(&model, library, budget);
        let flatzinc = flatzinc.map_err(Doubt::of_compiler)?;
        if flatzinc.lines().any(|line| line.starts_with("solve")) {
            Ok(flatzinc)
        } else {
            Err(Doubt::Rejected("its FlatZinc is cut short".into()))
        }
    }

    /// The first call looks for a solver, and the others wait for it.
    pub(super) fn searcher(&self) -> Result<&Searcher, Doubt> {
        let searcher = self
            .searcher
            .get_or_init(|| self.minizinc.searcher(&self.budget));
        self.budget.check_clock()?;
        searcher.as_ref().ok_or(Doubt::NoSolver)
    }

    pub(super) fn solve(&self, flatzinc: &str, goal: Goal) -> Result<Printed, Doubt> {
        let searcher = self.searcher()?;
        let printed = self.minizinc.search(searcher, flatzinc, goal, &self.budget);
        printed.map(Printed).map_err(Doubt::of_solver)
    }
}

impl Printed {
    /// Fails unless the search went through all that there is.
    pub fn check_complete(&self) -> Result<(), Doubt> {
        self.check_has(COMPLETE)
            .or_else(|_| self.check_unsatisfiable())
    }

    /// Fails unless the search has shown that there is no solution.
    pub fn check_unsatisfiable(&self) -> Result<(), Doubt> {
        self.check_has(UNSATISFIABLE)
    }

    fn check_has(&self, status: &str) -> Result<(), Doubt> {
        if self.0.lines().any(|line| line.trim() == status) {
            Ok(())
        } else {
            Err(Doubt::GaveUp)
        }
    }

    /// The text of the value that each solution has for `name`.
    pub fn values<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a str> {
        self.0.lines().filter_map(move |line| {
            let value = line.strip_prefix(name)?.trim_start().strip_prefix('=')?;
            Some(value.trim().trim_end_matches(';'))
        })
    }
}
