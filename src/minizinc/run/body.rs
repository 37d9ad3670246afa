//! Flattens the models that call a body apart from the user's constraints.

use std::ffi::OsString;

use super::{Failure, Library, MiniZinc};
use crate::base::budget::Budget;

impl MiniZinc<'_> {
    /// Like [`compile`](Self::compile), but with the decompositions that suit the engines, and with
    /// only as much of `globals.mzn` as the model can use.
    pub fn compile_body(
        &self,
        model: &str,
        library: Library,
        budget: &Budget,
    ) -> Result<String, Failure> {
        self.compile_body_with(Vec::new(), model, library, budget)
    }

    /// The same, with the path of each constraint in the FlatZinc.
    pub fn trace_body(
        &self,
        model: &str,
        library: Library,
        budget: &Budget,
    ) -> Result<String, Failure> {
        self.compile_body_with(vec!["--keep-paths".into()], model, library, budget)
    }

    fn compile_body_with(
        &self,
        mut flags: Vec<OsString>,
        model: &str,
        library: Library,
        budget: &Budget,
    ) -> Result<String, Failure> {
        if library.has_overrides() {
            flags.extend(["-I".into(), self.overrides()?.for_bodies().into()]);
        }
        self.with_fewer_globals_first(model, library, budget, |model| {
            self.compile_with(&flags, model, library, budget)
        })
    }
}
