//! What the target solver has natively. Its own library tells: a small model is flattened with it.

use super::{Failure, Library, MiniZinc};
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::flatzinc::lower::is_builtin;
use crate::flatzinc::{Constraint, Flat};

/// The names of the solver's own constraints for the globals that it has.
#[derive(Clone, Default)]
pub(crate) struct Natives {
    pub table: Option<String>,
    pub regular: Option<String>,
    pub mdd: Option<String>,
    /// Whether it takes linear constraints only.
    pub is_mip: bool,
}

impl MiniZinc<'_> {
    pub fn natives(&self, budget: &Budget) -> Result<Natives> {
        let solver = self.solver.unwrap_or("default");
        match self.compile(
            include_str!("../../encodings/natives.mzn"),
            Library::Solver,
            budget,
        ) {
            Ok(flatzinc) => Ok(super::read(&flatzinc, budget)
                .map(|flat| Natives::of(&flat))
                .unwrap_or_default()),
            // Without a default solver there is no target, and the standard library's decompositions are the measure.
            Err(Failure::Rejected(_)) if self.solver.is_none() => Ok(Natives::default()),
            Err(Failure::Rejected(message)) => Err(Error::new(format!(
                "MiniZinc cannot use the solver `{solver}`: {message}\n`minizinc --solvers` lists those \
                 that are installed"
            ))),
            // The limits are too tight to flatten anything, so no relation will need a form.
            Err(Failure::Stopped(_)) => Ok(Natives::default()),
            Err(Failure::Fatal(error)) => Err(error),
        }
    }
}

impl Natives {
    fn of(flat: &Flat) -> Self {
        let native = |array: &str| {
            let vars: Vec<_> = flat
                .outputs
                .iter()
                .filter(|o| o.name.starts_with(array))
                .filter_map(|o| o.value.as_var())
                .collect();
            let is_whole = |c: &&Constraint| {
                !vars.is_empty() && vars.iter().all(|&var| c.vars().any(|other| other == var))
            };
            flat.constraints
                .iter()
                .filter(is_whole)
                .find(|c| !is_builtin(&c.name))
                .map(|c| c.name.to_string())
        };
        let is_logic = |c: &Constraint| {
            c.name.contains("bool_") || c.name.ends_with("_ne_reif") || c.name.ends_with("_ne_imp")
        };
        let is_mip = !flat.constraints.iter().any(is_logic);
        Self {
            table: native("by_table"),
            regular: native("by_regular"),
            mdd: native("by_mdd"),
            is_mip,
        }
    }
}
