//! Gives a model only the files of `globals.mzn` that it can use.

use std::sync::OnceLock;

use tracing::{debug, info};

use super::{Failure, Library, MiniZinc};
use crate::base::budget::Budget;
use crate::minizinc::source::globals::{Catalogue, GLOBALS};

/// Each is read when it is first needed, and is `None` if it cannot be.
#[derive(Default)]
pub(super) struct Catalogues {
    standard: OnceLock<Option<Catalogue>>,
    of_solver: OnceLock<Option<Catalogue>>,
}

impl MiniZinc<'_> {
    /// Like [`compile`](Self::compile), but faster for a model that includes `globals.mzn`.
    pub fn compile_probe(
        &self,
        model: &str,
        library: Library,
        budget: &Budget,
    ) -> Result<String, Failure> {
        self.with_fewer_globals_first(model, library, budget, |model| {
            self.compile(model, library, budget)
        })
    }

    /// What `compile` makes of `model`. It gets all of `globals.mzn` only if less does not do.
    pub(super) fn with_fewer_globals_first(
        &self,
        model: &str,
        library: Library,
        budget: &Budget,
        compile: impl Fn(&str) -> Result<String, Failure>,
    ) -> Result<String, Failure> {
        if let Some(narrowed) = self.with_fewer_globals(model, library, budget) {
            debug!("including only the files of `{GLOBALS}` that the model can use");
            match compile(&narrowed) {
                // A file of the library may rely on one that only `globals.mzn` includes.
                Err(Failure::Rejected(said)) if said.contains("type error") => {
                    info!("trying again with all of `{GLOBALS}`");
                }
                outcome => return outcome,
            }
        }
        compile(model)
    }

    fn with_fewer_globals(&self, model: &str, library: Library, budget: &Budget) -> Option<String> {
        if !model.contains(&format!("\"{GLOBALS}\"")) {
            return None;
        }
        let catalogue = match library.without_overrides() {
            Library::Standard => self.standard_catalogue(budget),
            Library::Solver => self.solver_catalogue(budget),
            _ => None,
        };
        catalogue?.narrowed(model)
    }

    fn standard_catalogue(&self, budget: &Budget) -> Option<&Catalogue> {
        let read = || {
            self.has_readable_libraries().then_some(())?;
            Catalogue::read(&self.standard_library(budget)?)
        };
        self.catalogues.standard.get_or_init(read).as_ref()
    }

    fn solver_catalogue(&self, budget: &Budget) -> Option<&Catalogue> {
        let read = || {
            let standard = self.standard_catalogue(budget)?;
            standard.under(&self.certain_solver_library(budget)?)
        };
        self.catalogues.of_solver.get_or_init(read).as_ref()
    }
}
