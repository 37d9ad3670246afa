//! From a model to the subproblems of its predicates, by two flattenings.
//!
//! The [`probe`] flattens the whole model with markers in place of the predicates' bodies, and so
//! finds their calls. Calls that share a relation form a [`call_group::CallGroup`]. A [`submodel`]
//! then flattens one body over fresh variables for each group.

pub(crate) mod call_group;
pub(crate) mod columns;
mod flatten;
mod labels;
pub(crate) mod predicate;
pub(crate) mod probe;
pub(crate) mod safety;
pub(crate) mod shape;
pub(crate) mod submodel;

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use tracing::info;

use crate::base::budget::Stop;
use crate::base::error::{Error, Result, counted};
use crate::base::options::{Input, Options};
use crate::base::threads::deep;
use crate::minizinc::run::{Library, MiniZinc};
use crate::minizinc::source::Source;

/// A model with the MiniZinc that flattens it. Its methods extract calls and submodels.
pub(crate) struct Extractor<'a> {
    pub source: &'a Source,
    pub minizinc: &'a MiniZinc<'a>,
    pub options: &'a Options,
    /// The library that the user's own model flattens with, or the model's fault. It is looked for
    /// only when MiniZinc has rejected a derived model.
    verdict: OnceLock<Result<Library>>,
    has_used_solver: AtomicBool,
    /// Whether constraints get the places where they were written. That doubles MiniZinc's time.
    is_tracing: bool,
    /// Whether a submodel keeps its FlatZinc.
    keeps_constraints: bool,
}

impl Extractor<'_> {
    /// One whose problems know where their constraints were written.
    pub fn tracing(&self) -> Self {
        Self {
            is_tracing: true,
            ..self.copy()
        }
    }

    /// One whose submodels keep their FlatZinc.
    pub fn keeping_constraints(&self) -> Self {
        Self {
            keeps_constraints: true,
            ..self.copy()
        }
    }

    fn copy(&self) -> Self {
        Self {
            verdict: self.verdict.clone(),
            has_used_solver: self.has_used_solver().into(),
            ..*self
        }
    }

    /// Whether a probe has flattened with the library of the solver that the user has named.
    pub fn has_used_solver(&self) -> bool {
        self.has_used_solver.load(Relaxed)
    }
}

/// Why a step of the pipeline has no result.
pub(crate) enum Halt {
    /// The predicate keeps its body, and the run goes on.
    Keep(Stop),
    /// The run ends.
    Fail(Error),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Keep(stop)
    }
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Fail(error)
    }
}

/// Reads `input`, and does `work` with it on a deep stack.
pub(crate) fn with<T: Send>(
    input: &Input,
    options: &Options,
    work: impl FnOnce(&Extractor<'_>) -> Result<T> + Send,
) -> Result<T> {
    deep(|| {
        let minizinc = MiniZinc::new(options, &input.include_dirs);
        let mut source = minizinc.load(input, options)?;
        source.pin_absent_parameters()?;
        info!(
            "read {} with {}",
            counted(source.files.len(), "file"),
            counted(source.items.len(), "item")
        );
        work(&Extractor {
            source: &source,
            minizinc: &minizinc,
            options,
            verdict: OnceLock::new(),
            has_used_solver: AtomicBool::new(false),
            is_tracing: false,
            keeps_constraints: false,
        })
    })
}
