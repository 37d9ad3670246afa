//! Flattens the models that call a body apart from the user's constraints. A predicate has two or
//! more of them, and most of their time is MiniZinc's start.

use std::ffi::OsString;

use super::{Failure, Library, MiniZinc};
use crate::base::budget::Budget;
use crate::base::error::Result;

impl MiniZinc<'_> {
    /// Like [`compile`](Self::compile), but faster.
    pub fn compile_body(
        &self,
        model: &str,
        library: Library,
        budget: &Budget,
    ) -> Result<String, Failure> {
        self.with_fewer_globals_first(model, library, budget, |model| {
            self.compile_as_it_is(model, library, budget)
        })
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
