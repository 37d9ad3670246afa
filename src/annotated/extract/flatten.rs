//! Flattens the models that mddc derives, and finds whose fault it is when MiniZinc rejects one.
//!
//! The user's own model is tried then. A fault there ends the run, and is shown at the user's file
//! and line. Otherwise the derived model is at fault, which is a reason to keep a predicate.

use tracing::info;

use super::{Extractor, Halt};
use crate::base::budget::{Budget, Stop};
use crate::base::error::Result;
use crate::base::place::Place;
use crate::minizinc::flatzinc::paths::with_places;
use crate::minizinc::flatzinc::{Document, Flat, INTRODUCED};
use crate::minizinc::run::{self, COMPILE, Failure, Library, MODEL};
use crate::minizinc::source::render::{Edits, Places};

/// The kinds of model that mddc derives.
#[derive(Clone, Copy)]
pub(super) enum Derived {
    Probe,
    Submodel,
    /// A submodel whose FlatZinc says where each constraint comes from.
    Traced,
}

impl Extractor<'_> {
    /// Has MiniZinc check the model and its data without flattening them.
    pub fn check(&self) -> Result<()> {
        info!("nothing to probe; MiniZinc checks the model as it is");
        self.judge(&["--instance-check-only"], &self.options.budget())?;
        Ok(())
    }

    /// The library that the model has flattened with so far.
    pub fn library(&self) -> Library {
        let known = self.verdict.get().and_then(|verdict| verdict.as_ref().ok());
        known.copied().unwrap_or(Library::Submodel)
    }

    /// The FlatZinc of a model that calls a body apart from the user's constraints.
    pub fn flatten(&self, model: &str, budget: &Budget) -> Result<Flat, Halt> {
        self.flatten_as(Derived::Submodel, model, budget)
    }

    /// The same, but a [tracing](Self::tracing) extractor gives the constraints their places.
    /// `place_of` has the user's place for a line of `model`, given those of the rendered source.
    pub fn flatten_placed(
        &self,
        model: &str,
        place_of: impl Fn(&Places, usize) -> Option<Place>,
        budget: &Budget,
    ) -> Result<Flat, Halt> {
        if !self.is_tracing {
            return self.flatten(model, budget);
        }
        let flatzinc = self.flatzinc(Derived::Traced, model, budget)?;
        let Ok(document) = Document::read(&flatzinc) else {
            return Ok(run::read(&flatzinc, budget)?);
        };
        let places = Edits::new(self.source).render().places;
        Ok(with_places(document, |line| place_of(&places, line)))
    }

    pub(super) fn flatten_as(
        &self,
        kind: Derived,
        model: &str,
        budget: &Budget,
    ) -> Result<Flat, Halt> {
        Ok(run::read(&self.flatzinc(kind, model, budget)?, budget)?)
    }

    fn flatzinc(&self, kind: Derived, model: &str, budget: &Budget) -> Result<String, Halt> {
        let library = match self.verdict.get() {
            Some(verdict) => verdict.clone()?,
            None => Library::Submodel,
        };
        let message = match self.compile(kind, model, library, budget) {
            Ok(flatzinc) => return Ok(flatzinc),
            Err(Failure::Stopped(stop)) => return Err(stop.into()),
            Err(Failure::Fatal(error)) => return Err(error.into()),
            Err(Failure::Rejected(message)) => message,
        };
        if library == Library::Submodel
            && message.contains("nclude")
            && let Some(flatzinc) = self.with_solver_files(kind, model, budget)
        {
            return Ok(flatzinc);
        }
        let verdict = self.verdict.get_or_init(|| {
            info!("MiniZinc rejects a derived model; trying the user's own");
            self.judge(COMPILE, budget)
        });
        if verdict.clone()? != library {
            info!("the model needs its solver's library; flattening again with that");
            return self.flatzinc(kind, model, budget);
        }
        let cause = cause(&message, &self.source.prefix);
        Err(Halt::Keep(Stop::Unsupported(match kind {
            Derived::Probe => format!(
                "MiniZinc rejects the model when mddc marks its calls ({cause}); give its \
                 arguments plain types, and call it from constraints only"
            ),
            Derived::Submodel | Derived::Traced => format!(
                "MiniZinc cannot flatten it apart from its calls ({cause}); give its arguments \
                 plain types and domains, or use the `calls` strategy"
            ),
        })))
    }

    fn compile(
        &self,
        kind: Derived,
        model: &str,
        library: Library,
        budget: &Budget,
    ) -> Result<String, Failure> {
        match kind {
            Derived::Probe => self.minizinc.compile_probe(model, library, budget),
            Derived::Submodel => self.minizinc.compile_body(model, library, budget),
            Derived::Traced => self.minizinc.trace_body(model, library, budget),
        }
    }

    /// The FlatZinc of a model that includes a file of its solver's, if that is all it needs.
    fn with_solver_files(&self, kind: Derived, model: &str, budget: &Budget) -> Option<String> {
        info!("the standard library lacks an included file; adding the solver's files");
        let library = Library::SubmodelWithSolverFiles;
        let flatzinc = self.compile(kind, model, library, budget).ok()?;
        _ = self.verdict.set(Ok(library));
        Some(flatzinc)
    }

    /// Runs MiniZinc on the model as the user wrote it, and returns the library that it works with.
    fn judge(&self, flags: &[&str], budget: &Budget) -> Result<Library> {
        let model = Edits::new(self.source).render();
        let text = &model.text;
        let general = match self
            .minizinc
            .run_model(text, Library::Submodel, flags, budget)
        {
            Ok(_) | Err(Failure::Stopped(_)) => return Ok(Library::Submodel),
            Err(Failure::Fatal(error)) => return Err(error),
            Err(Failure::Rejected(message)) => message,
        };
        info!("the standard library does not do for the model; trying the solver's");
        let library = Library::SubmodelOnSolver;
        let message = match self.minizinc.run_model(text, library, flags, budget) {
            Ok(_) => return Ok(library),
            // The solver's library has got past an include, to the model's real fault.
            Err(Failure::Rejected(particular))
                if general.contains("nclude") && particular.contains(MODEL) =>
            {
                particular
            }
            Err(_) => general,
        };
        info!("neither does that; trying the standard library without mddc's overrides");
        let library = Library::Standard;
        match self.minizinc.run_model(text, library, flags, budget) {
            Ok(_) => Ok(library),
            Err(_) => Err(model.places.rejection(MODEL, &message)),
        }
    }
}

/// The line of a message from MiniZinc that says what is wrong, up to the first clause that has a
/// name that the user has never seen.
fn cause(message: &str, prefix: &str) -> String {
    let line = message
        .lines()
        .find(|line| line.to_lowercase().contains("error"))
        .or(message.lines().next())
        .unwrap_or_default()
        .trim_start_matches("Error: ")
        .trim_start_matches("MiniZinc: ");
    let generated = [prefix, MODEL, INTRODUCED];
    let clauses: Vec<&str> = line
        .split(": ")
        .take_while(|clause| !generated.iter().any(|name| clause.contains(name)))
        .collect();
    if clauses.is_empty() {
        "an error".into()
    } else {
        clauses.join(": ")
    }
}
