//! Flattens the models that call a body apart from the user's constraints.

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
        let mut flags = Vec::new();
        if library.has_overrides() {
            flags.extend(["-I".into(), self.overrides()?.for_bodies().into()]);
        }
        self.with_fewer_globals_first(model, library, budget, |model| {
            self.compile_with(&flags, model, library, budget)
        })
    }
}
