//! Runs MiniZinc's own compiler, which is mddc's front end.

pub(crate) mod child;
mod library;
mod message;
pub(crate) mod solver;

use std::cell::LazyCell;
use std::ffi::OsString;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::process::Command;

use tracing::info;

use crate::base::budget::{Budget, Stop};
use crate::base::error::{Error, ErrorKind};
use crate::base::file::Scratch;
use crate::flatzinc::Flat;
use crate::options::{Input, Options};
use crate::source::Source;
use message::tidy;

/// The solver that every MiniZinc has, and whose library is the standard one.
const GENERIC_SOLVER: &str = "org.minizinc.mzn-fzn";
/// What messages call the model that MiniZinc was given.
pub(crate) const MODEL: &str = "mddc-model.mzn";
/// The flags that flatten a model to standard output.
pub(crate) const COMPILE: &[&str] = &["-c", "--no-output-ozn", "--output-fzn-to-stdout"];
/// About the memory that reading FlatZinc takes for each byte of its text.
const BYTES_PER_CHARACTER: usize = 3;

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
    /// The solver's own under the same overrides, for a model that needs that solver.
    SubmodelOnSolver,
    /// The solver's own alone.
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

    fn command(&self) -> Command {
        Command::new(self.program)
    }

    /// Runs it on a model with `flags`, and returns its standard output.
    pub fn run_model(
        &self,
        model: &str,
        library: Library,
        flags: &[&str],
        budget: &Budget,
    ) -> Result<String, Failure> {
        let scratch = Scratch::new()?;
        let mut inputs = Vec::<OsString>::new();
        if library != Library::Solver {
            inputs.extend(["-I".into(), library::install(&scratch)?.into()]);
        }
        for folder in self.include_dirs {
            inputs.extend(["-I".into(), folder.into()]);
        }
        inputs.push(scratch.write(MODEL, model)?.into());
        let solver = match library {
            Library::Submodel => Some(GENERIC_SOLVER),
            Library::SubmodelOnSolver | Library::Solver => self.solver,
        };
        let mut outcome = self.run_solver(solver, flags, &inputs, budget);
        // Newer versions want a solver named for `-c`. Only they know the tag `default`.
        if let Err(Failure::Rejected(message)) = &outcome
            && message.contains("requires that a solver is selected")
        {
            info!("this MiniZinc wants a solver named; trying again with its default");
            outcome = self.run_solver(Some("default"), flags, &inputs, budget);
        }
        match outcome {
            Err(Failure::Rejected(said)) => Err(Failure::Rejected(tidy(&said, scratch.path()))),
            other => other,
        }
    }

    fn run_solver(
        &self,
        solver: Option<&str>,
        flags: &[&str],
        inputs: &[OsString],
        budget: &Budget,
    ) -> Result<String, Failure> {
        let mut command = self.command();
        command.args(flags);
        if let Some(solver) = solver {
            command.args(["--solver", solver]);
        }
        child::capture(command.args(inputs), budget)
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
        match child::capture(self.command().arg(flag), budget) {
            Ok(answer) => serde_json::from_str(&answer).map_err(|error| unanswered(flag, error)),
            Err(Failure::Rejected(message)) => Err(unanswered(flag, message)),
            Err(Failure::Stopped(stop)) => Err(unanswered(flag, stop).of_kind(ErrorKind::Limit)),
            Err(Failure::Fatal(error)) => Err(error),
        }
    }

    /// Reads the user's files. MiniZinc is asked where its library is only if one of them could be
    /// hidden by it.
    pub fn load(&self, input: &Input, budget: &Budget) -> Result<Source, Error> {
        let library = LazyCell::new(|| self.standard_library(budget));
        Source::load(input, &|name| {
            library
                .as_ref()
                .is_some_and(|folder| folder.join(name).is_file())
        })
    }

    fn standard_library(&self, budget: &Budget) -> Option<PathBuf> {
        let folders = self.ask("--config-dirs", budget).ok()?;
        Some(Path::new(folders["mznStdlibDir"].as_str()?).join("std"))
    }
}

/// A program that cannot answer such a question is no working MiniZinc.
fn unanswered(flag: &str, cause: impl Display) -> Error {
    let message = format!("`minizinc {flag}` failed: {cause}; check the MiniZinc installation");
    Error::new(message).of_kind(ErrorKind::MissingMiniZinc)
}

/// Reads what MiniZinc wrote.
pub(crate) fn read(flatzinc: &str, budget: &Budget) -> Result<Flat, Stop> {
    budget.check(flatzinc.len() * BYTES_PER_CHARACTER)?;
    Flat::read(flatzinc).map_err(|fault| {
        Stop::unsupported(format!("its FlatZinc cannot be read: {}", fault.message))
    })
}
