//! Runs MiniZinc's own compiler, which is mddc's front end.

pub(crate) mod child;
mod library;
pub(crate) mod solver;

use std::cell::LazyCell;
use std::ffi::OsStr;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::base::budget::{Budget, Stop};
use crate::base::error::Error;
use crate::base::file::Scratch;
use crate::flatzinc::Flat;
use crate::options::{Input, Options};
use crate::source::Source;

/// The solver that every MiniZinc has, and whose library is the standard one.
const GENERIC_SOLVER: &str = "org.minizinc.mzn-fzn";
/// What messages call the model that MiniZinc was given.
pub(crate) const MODEL: &str = "mddc-model.mzn";
/// The flags that flatten a model to standard output.
pub(crate) const COMPILE: &[&str] = &["-c", "--no-output-ozn", "--output-fzn-to-stdout"];

/// Why a run of MiniZinc gave no result.
pub(crate) enum Failure {
    /// It refused the model, with this message.
    Rejected(String),
    Stopped(Stop),
    /// It could not be run at all.
    Fatal(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Fatal(error)
    }
}

/// The library that a model is flattened with.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Library {
    /// The standard library, under the overrides of `encodings/submodel/`.
    Submodel,
    /// The target solver's under the same overrides, for a model that needs that solver.
    SubmodelOnSolver,
    /// The target solver's alone.
    Solver,
}

pub(crate) struct MiniZinc<'a> {
    program: &'a Path,
    solver: Option<&'a str>,
    include_dirs: &'a [PathBuf],
}

impl<'a> MiniZinc<'a> {
    pub fn new(options: &'a Options, include_dirs: &'a [PathBuf]) -> Self {
        Self {
            program: &options.minizinc,
            solver: options.solver.as_deref(),
            include_dirs,
        }
    }

    /// Runs it with `args`, and returns its standard output.
    fn run(&self, args: &[&OsStr], budget: &Budget) -> Result<String, Failure> {
        child::capture(Command::new(self.program).args(args), budget)
    }

    /// Runs it on a model with the target solver and `flags`, and returns its standard output.
    pub fn run_model(
        &self,
        model: &str,
        library: Library,
        flags: &[&str],
        budget: &Budget,
    ) -> Result<String, Failure> {
        let scratch = Scratch::new()?;
        let path = scratch.write(MODEL, model)?;
        let overrides = if library == Library::Solver {
            None
        } else {
            Some(library::install(&scratch)?)
        };
        let run = |solver: Option<&str>| {
            let named = solver.into_iter().flat_map(|solver| ["--solver", solver]);
            let mut args: Vec<&OsStr> =
                flags.iter().copied().chain(named).map(OsStr::new).collect();
            args.extend(
                overrides
                    .iter()
                    .chain(self.include_dirs)
                    .flat_map(|folder| ["-I".as_ref(), folder.as_os_str()]),
            );
            args.push(path.as_os_str());
            self.run(&args, budget)
        };
        let outcome = match run(if library == Library::Submodel {
            Some(GENERIC_SOLVER)
        } else {
            self.solver
        }) {
            // Newer versions want a solver named for `-c`. Only they know the tag `default`.
            Err(Failure::Rejected(message))
                if message.contains("requires that a solver is selected") =>
            {
                run(Some("default"))
            }
            outcome => outcome,
        };
        outcome.map_err(|failure| match failure {
            Failure::Rejected(message) => {
                Failure::Rejected(errors_only(&without_folder(&message, scratch.path())))
            }
            other => other,
        })
    }

    /// The FlatZinc text of a model.
    pub fn compile(
        &self,
        model: &str,
        library: Library,
        budget: &Budget,
    ) -> Result<String, Failure> {
        self.run_model(model, library, COMPILE, budget)
    }

    /// The answer to a question such as `--config-dirs`.
    pub fn ask(&self, flag: &str, budget: &Budget) -> Result<serde_json::Value, Error> {
        let unanswered = |cause: &dyn Display| {
            Error::new(format!(
                "`minizinc {flag}` failed: {cause}; check the MiniZinc installation"
            ))
        };
        match self.run(&[flag.as_ref()], budget) {
            Ok(answer) => serde_json::from_str(&answer).map_err(|error| unanswered(&error)),
            Err(Failure::Rejected(message)) => Err(unanswered(&message)),
            Err(Failure::Stopped(stop)) => Err(unanswered(&stop)),
            Err(Failure::Fatal(error)) => Err(error),
        }
    }

    /// Reads the user's files. MiniZinc is asked where its library is only if one of them could be hidden by it.
    pub fn load(&self, input: &Input, budget: &Budget) -> Result<Source, Error> {
        let library = LazyCell::new(|| {
            Some(
                Path::new(self.ask("--config-dirs", budget).ok()?["mznStdlibDir"].as_str()?)
                    .join("std"),
            )
        });
        Source::load(input, &|name| {
            library
                .as_ref()
                .is_some_and(|folder| folder.join(name).is_file())
        })
    }
}

/// Reads what MiniZinc wrote.
pub(crate) fn read(flatzinc: &str, budget: &Budget) -> Result<Flat, Stop> {
    budget.check(flatzinc.len() * 3)?;
    Flat::read(flatzinc).map_err(|fault| {
        Stop::unsupported(format!("its FlatZinc cannot be read: {}", fault.message))
    })
}

fn without_folder(message: &str, folder: &Path) -> String {
    let spellings = [folder.canonicalize().unwrap_or_default(), folder.to_owned()];
    let spellings = spellings
        .iter()
        .filter(|folder| !folder.as_os_str().is_empty());
    spellings.fold(message.to_owned(), |message, folder| {
        message.replace(&format!("{}/", folder.display()), "")
    })
}

/// A message without its warnings, which the user will see when the model runs, and without the advice on usage.
fn errors_only(message: &str) -> String {
    let message = message
        .split("MiniZinc driver.\nUsage")
        .next()
        .unwrap_or_default();
    let errors: Vec<&str> = message
        .split("\n\n")
        .map(str::trim)
        .filter(|part| !part.starts_with("Warning:") || part.contains("\nError"))
        .collect();
    let errors = errors.join("\n");
    if errors.trim().is_empty() {
        message.trim()
    } else {
        errors.trim()
    }
    .to_owned()
}
