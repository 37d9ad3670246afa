//! Flattens the models that call a body apart from the user's constraints. A predicate has two or
//! more of them, and most of their time is MiniZinc's start.

use std::ffi::OsString;

use tracing::{debug, info};

use super::{Failure, Library, MiniZinc};
use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::source::globals::{Catalogue, GLOBALS};

impl MiniZinc<'_> {
    /// Like [`compile`](Self::compile), but faster.
    pub fn compile_body(
        &self,
        model: &str,
        library: Library,
        budget: &Budget,
    ) -> Result<String, Failure> {
        if let Some(narrowed) = self.with_fewer_globals(model, library, budget) {
            debug!("including only the files of `{GLOBALS}` that the body can use");
            match self.compile_as_it_is(&narrowed, library, budget) {
                // A file of the library may rely on one that only `globals.mzn` includes.
                Err(Failure::Rejected(said)) if said.contains("type error") => {
                    info!("trying again with all of `{GLOBALS}`");
                }
                outcome => return outcome,
            }
        }
        self.compile_as_it_is(model, library, budget)
    }

    /// The first call reads the standard library, and the others wait for it.
    pub fn catalogue(&self, budget: &Budget) -> Option<&Catalogue> {
        let read = || {
            self.has_readable_libraries().then_some(())?;
            Catalogue::read(&self.standard_library(budget)?)
        };
        self.catalogue.get_or_init(read).as_ref()
    }

    pub(super) fn with_fewer_globals(
        &self,
        model: &str,
        library: Library,
        budget: &Budget,
    ) -> Option<String> {
        if !library.is_standard() || !model.contains(&format!("\"{GLOBALS}\"")) {
            return None;
        }
        self.catalogue(budget)?.narrowed(model)
    }

    fn compile_as_it_is(
        &self,
        model: &str,
        library: Library,
        budget: &Budget,
    ) -> Result<String, Failure> {
        if let Some(outcome) = self.compile_on_standby(model, library, budget) {
            return outcome;
        }
        self.compile_with(&self.body_flags(library)?, model, library, budget)
    }

    pub(super) fn body_flags(&self, library: Library) -> Result<Vec<OsString>> {
        if !library.has_overrides() {
            return Ok(Vec::new());
        }
        Ok(vec!["-I".into(), self.overrides()?.for_bodies().into()])
    }
}
