//! What the solver has natively. Its own library tells: a small model is flattened with it.

mod read;

use std::fmt;

use tracing::info;

use super::{Failure, Library, MiniZinc};
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::flatzinc::lower::is_builtin;
use crate::flatzinc::{Constraint, Flat, FlatVar};

const QUESTIONS: &str = include_str!("../../encodings/natives.mzn");
const LEARNING_PREFIXES: [&str; 5] = ["chuffed_", "ortools_", "huub_", "pumpkin_", "geas_"];

/// The names of the solver's own constraints for the globals that it has. By default it has none.
#[derive(Clone, Default)]
pub(crate) struct Natives {
    pub table: Option<String>,
    pub regular: Option<String>,
    pub mdd: Option<String>,
    pub cost_regular: Option<String>,
    pub cost_mdd: Option<String>,
    /// Whether it takes linear constraints only.
    pub is_mip: bool,
}

impl MiniZinc<'_> {
    pub fn natives(&self, budget: &Budget) -> Result<Natives> {
        let solver = self.solver.unwrap_or("default");
        let natives = match self.compile(QUESTIONS, Library::Solver, budget) {
            Ok(flatzinc) => match super::read(&flatzinc, budget) {
                Ok(flat) => Natives::of(&flat),
                Err(_) => Natives::default(),
            },
            // Without a default solver, the standard library's decompositions are the measure.
            Err(Failure::Rejected(_)) if self.solver.is_none() => Natives::default(),
            Err(Failure::Rejected(message)) => return Err(unusable(solver, message)),
            // The limits are too tight to flatten anything, so no relation will need a form.
            Err(Failure::Stopped(_)) => Natives::default(),
            Err(Failure::Fatal(error)) => return Err(error),
        };
        info!("the solver `{solver}` has {natives}");
        Ok(natives)
    }
}

impl Natives {
    /// Whether it learns clauses, as far as the names of its constraints tell.
    pub fn learns(&self) -> bool {
        let mut names = [&self.table, &self.regular].into_iter().flatten();
        names.any(|name| is_of_a_learner(name))
    }

    fn of(flat: &Flat) -> Self {
        Self {
            table: native_over(flat, "by_table"),
            regular: native_over(flat, "by_regular"),
            mdd: native_over(flat, "by_mdd"),
            // That of Chuffed 0.13.3 fails on some models.
            cost_regular: native_over(flat, "by_cost_regular").filter(|it| !it.contains("chuffed")),
            cost_mdd: native_over(flat, "by_cost_mdd"),
            is_mip: !flat.constraints.iter().any(is_logic),
        }
    }
}

impl fmt::Display for Natives {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let globals = [&self.table, &self.regular, &self.mdd];
        let names: Vec<&str> = globals.into_iter().flatten().map(String::as_str).collect();
        if self.is_mip {
            f.write_str("linear constraints only")
        } else if names.is_empty() {
            f.write_str("no table, regular or mdd of its own")
        } else {
            f.write_str(&names.join(", "))
        }
    }
}

/// The error for a solver that MiniZinc cannot flatten a model for.
pub(crate) fn unusable(solver: &str, cause: impl fmt::Display) -> Error {
    Error::new(format!(
        "MiniZinc cannot use the solver `{solver}`: {cause}\n\
         `minizinc --solvers` lists those that are installed"
    ))
}

/// Whether a constraint's name is that of a solver which learns clauses.
pub(crate) fn is_of_a_learner(name: &str) -> bool {
    LEARNING_PREFIXES.iter().any(|it| name.starts_with(it))
}

/// The name of a solver's own constraint that has all the variables of an output array.
fn native_over(flat: &Flat, array: &str) -> Option<String> {
    let elements: Vec<FlatVar> = flat
        .outputs
        .iter()
        .filter(|output| output.name.starts_with(array))
        .filter_map(|output| output.value.as_var())
        .collect();
    if elements.is_empty() {
        return None;
    }
    flat.constraints
        .iter()
        .find(|constraint| has_all(constraint, &elements) && !is_builtin(&constraint.name))
        .map(|constraint| constraint.name.to_string())
}

fn has_all(constraint: &Constraint, vars: &[FlatVar]) -> bool {
    vars.iter()
        .all(|&var| constraint.vars().any(|own| own == var))
}

/// Whether a constraint is one that a MIP solver's library would have made linear.
pub(crate) fn is_logic(constraint: &Constraint) -> bool {
    let name = &constraint.name;
    name.contains("bool_") || name.ends_with("_ne_reif") || name.ends_with("_ne_imp")
}
