//! From a model to the problems of its predicates, by two flattenings.
//!
//! The [`probe`] flattens the whole model with markers for the predicates' bodies, and so finds their calls. Calls that
//! share a relation form a [`call_group::CallGroup`]. A [`submodel`] then flattens one body over fresh variables for each group.

pub(crate) mod call_group;
pub(crate) mod columns;
pub(crate) mod predicate;
pub(crate) mod probe;
pub(crate) mod shape;
pub(crate) mod submodel;

use std::sync::OnceLock;

use crate::base::budget::{Budget, Stop};
use crate::base::error::{Error, Result};
use crate::minizinc::{Failure, Library, MODEL, MiniZinc};
use crate::options::{Input, Options};
use crate::source::Source;
use crate::source::render::Edits;

/// A model with the MiniZinc that flattens it.
pub(crate) struct Front<'a> {
    pub source: &'a Source,
    pub minizinc: &'a MiniZinc<'a>,
    pub options: &'a Options,
    /// The library that the user's own model flattens with, or its fault. Found only when something has failed.
    verdict: OnceLock<Result<Library>>,
}

/// Reads `input`, and does `work` with it on a deep stack.
pub(crate) fn with<T: Send>(
    input: &Input,
    options: &Options,
    work: impl FnOnce(&Front<'_>) -> Result<T> + Send,
) -> Result<T> {
    crate::base::threads::deep(|| {
        let minizinc = &MiniZinc::new(options, &input.include_dirs);
        let mut source = minizinc.load(input, &options.budget())?;
        source.pin_absent_parameters()?;
        work(&Front {
            source: &source,
            minizinc,
            options,
            verdict: OnceLock::new(),
        })
    })
}

impl Front<'_> {
    /// Has MiniZinc check the model and its data without flattening them.
    pub fn check(&self) -> Result<()> {
        self.judge(&["--instance-check-only"], &self.options.budget())
            .map(drop)
    }

    /// Runs MiniZinc on the model as the user wrote it, so that a fault is shown at the user's file and line.
    fn judge(&self, flags: &[&str], budget: &Budget) -> Result<Library> {
        let model = Edits::new(self.source).render();
        let run = |library| self.minizinc.run_model(&model.text, library, flags, budget);
        let message = match run(Library::Submodel) {
            Ok(_) | Err(Failure::Stopped(_)) => return Ok(Library::Submodel),
            Err(Failure::Fatal(error)) => return Err(error),
            Err(Failure::Rejected(general)) => match run(Library::SubmodelOnSolver) {
                Ok(_) => return Ok(Library::SubmodelOnSolver),
                Err(Failure::Rejected(particular))
                    if general.contains("nclude") && particular.contains(MODEL) =>
                {
                    particular
                }
                Err(_) => general,
            },
        };
        let message = model.trace(self.source, MODEL, &message);
        Err(Error::new(format!(
            "MiniZinc rejects the model; mend it and run mddc again\n{}",
            message.replace("Error: ", "")
        )))
    }

    /// Compiles a model that mddc has derived. If MiniZinc rejects it, the user's model is tried: a fault there is the
    /// outer error, and otherwise the derived model is at fault, which is a reason to keep a predicate.
    fn compile(&self, model: &str, budget: &Budget) -> Result<Result<String, Stop>> {
        let library = self
            .verdict
            .get()
            .cloned()
            .unwrap_or(Ok(Library::Submodel))?;
        match self.minizinc.compile(model, library, budget) {
            Ok(flatzinc) => Ok(Ok(flatzinc)),
            Err(Failure::Stopped(stop)) => Ok(Err(stop)),
            Err(Failure::Fatal(error)) => Err(error),
            Err(Failure::Rejected(message)) => {
                if self
                    .verdict
                    .get_or_init(|| self.judge(crate::minizinc::COMPILE, budget))
                    .clone()?
                    != library
                {
                    return self.compile(model, budget);
                }
                let cause = message
                    .lines()
                    .find(|line| line.to_lowercase().contains("error"))
                    .unwrap_or(&message);
                let cause = cause
                    .trim_start_matches("Error: ")
                    .lines()
                    .next()
                    .unwrap_or_default();
                Ok(Err(Stop::unsupported(format!(
                    "MiniZinc cannot flatten it apart from its calls ({cause}); give its arguments plain types and \
                     domains, or use the `calls` strategy"
                ))))
            }
        }
    }
}
