//! Runs MiniZinc's own compiler, which does all the flattening for mddc.

mod answer;
mod body;
pub(crate) mod child;
pub(crate) mod configuration;
mod globals;
mod json;
mod library;
mod message;
mod overrides;
mod pipes;
mod refusal;
pub(crate) mod search;

use std::cell::LazyCell;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;
use std::time::Duration;

use tracing::info;

use crate::base::budget::{Budget, Stop};
use crate::base::error::Error;
use crate::base::file::Scratch;
use crate::base::options::{Input, Options};
use crate::minizinc::flatzinc::Flat;
use crate::minizinc::source::Source;
use crate::minizinc::source::load::Installation;
use answer::Answer;
use child::is_binary;
use globals::Catalogues;
pub(crate) use library::Library;
use message::tidy;
use overrides::Overrides;

/// The solver that every MiniZinc has, and whose library is the standard one.
const GENERIC_SOLVER: &str = "org.minizinc.mzn-fzn";
/// What messages call the model that MiniZinc was given.
pub(crate) const MODEL: &str = "mddc-model.mzn";
/// FlatZinc comes by this file, as a model can print to standard output.
const FLATZINC: &str = "flat.fzn";
/// The flags that flatten a model to standard output.
pub(crate) const COMPILE: &[&str] = &["-c", "--no-output-ozn", "--output-fzn-to-stdout"];
/// Data has to be read whatever the limits on tabling are, so it gets at least these.
const TIME_FOR_DATA: Duration = Duration::from_secs(600);
const MEMORY_FOR_DATA: u64 = 4 << 30;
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

pub(crate) struct MiniZinc<'a> {
    program: &'a Path,
    is_binary: bool,
    solver: Option<&'a str>,
    solver_library: Option<&'a OsStr>,
    reading_flags: &'a [OsString],
    include_dirs: &'a [PathBuf],
    /// What [`solver_files_last`](Self::solver_files_last) has found.
    solver_files: OnceLock<Vec<OsString>>,
    /// The answers to `--config-dirs` and to `--solvers-json`.
    folders: Answer,
    solvers: Answer,
    catalogues: Catalogues,
    overrides: OnceLock<Result<Overrides, Error>>,
}

impl<'a> MiniZinc<'a> {
    pub fn new(options: &'a Options, include_dirs: &'a [PathBuf]) -> Self {
        Self {
            program: &options.minizinc,
            is_binary: is_binary(&options.minizinc),
            solver: options.solver.as_deref(),
            solver_library: options.solver_library.as_deref(),
            reading_flags: &options.reading_flags,
            include_dirs,
            solver_files: OnceLock::new(),
            folders: Answer::to("--config-dirs"),
            solvers: Answer::to("--solvers-json"),
            catalogues: Catalogues::default(),
            overrides: OnceLock::new(),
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
        flags: &[impl AsRef<OsStr>],
        budget: &Budget,
    ) -> Result<String, Failure> {
        self.run_in(&Scratch::new()?, model, library, flags, budget)
    }

    fn run_in(
        &self,
        scratch: &Scratch,
        model: &str,
        library: Library,
        flags: &[impl AsRef<OsStr>],
        budget: &Budget,
    ) -> Result<String, Failure> {
        scratch.write(MODEL, model)?;
        let inputs = self.inputs(scratch, library, budget)?;
        let run = |solver| {
            let mut command = self.command_for(solver, flags, &inputs);
            child::capture(&mut command, budget)
        };
        let solver = match library {
            Library::SubmodelOnSolver | Library::Solver => self.solver,
            _ => Some(GENERIC_SOLVER),
        };
        let mut outcome = run(solver);
        // Newer versions want a solver named for `-c`. Only they know the tag `default`.
        if let Err(Failure::Rejected(message)) = &outcome
            && message.contains("requires that a solver is selected")
        {
            info!("this MiniZinc wants a solver named; trying again with its default");
            outcome = run(Some("default"));
        }
        outcome.map_err(|failure| self.tidied(failure, scratch))
    }

    /// A failure of a run in `scratch`, fit to be shown.
    fn tidied(&self, failure: Failure, scratch: &Scratch) -> Failure {
        let Failure::Rejected(said) = failure else {
            return failure;
        };
        let overrides = self.overrides.get().into_iter().flatten();
        let folders = overrides.map(Overrides::root).chain([scratch.path()]);
        Failure::Rejected(tidy(&said, folders))
    }

    fn overrides(&self) -> Result<&Overrides, Error> {
        let overrides = self.overrides.get_or_init(Overrides::install);
        overrides.as_ref().map_err(Error::clone)
    }

    fn command_for(
        &self,
        solver: Option<&str>,
        flags: &[impl AsRef<OsStr>],
        inputs: &[OsString],
    ) -> Command {
        let mut command = self.command();
        command.args(flags);
        if let Some(solver) = solver {
            command.args(["--solver", solver]);
        }
        if let Some(library) = self.solver_library
            && solver != Some(GENERIC_SOLVER)
        {
            command.arg("-G").arg(library);
        }
        command.args(self.reading_flags).args(inputs);
        command
    }

    /// The FlatZinc text of a model.
    pub fn compile(
        &self,
        model: &str,
        library: Library,
        budget: &Budget,
    ) -> Result<String, Failure> {
        self.compile_with(&[], model, library, budget)
    }

    fn compile_with(
        &self,
        flags: &[OsString],
        model: &str,
        library: Library,
        budget: &Budget,
    ) -> Result<String, Failure> {
        let scratch = Scratch::new()?;
        let flatzinc = scratch.path().join(FLATZINC);
        let mut all = Vec::from(["-c", "--no-output-ozn", "--fzn"].map(OsString::from));
        all.push(flatzinc.clone().into());
        all.extend_from_slice(flags);
        self.run_in(&scratch, model, library, &all, budget)?;
        // A missing file reads as FlatZinc that is cut short, which its reader reports.
        Ok(child::text(std::fs::read(flatzinc).unwrap_or_default()))
    }

    /// Reads the user's files. MiniZinc is asked where its library is only if one of them could be
    /// hidden by it.
    pub fn load(&self, input: &Input, options: &Options) -> Result<Source, Error> {
        let budget = &Budget::new(
            options.time_limit.max(TIME_FOR_DATA),
            options.memory_limit.max(MEMORY_FOR_DATA),
        )
        .inside(&options.host);
        let library = LazyCell::new(|| self.standard_library(budget));
        let installation = Installation {
            in_library: &|name| library.iter().any(|folder| folder.join(name).is_file()),
            parser: &|model, json| self.parse_json(model, json, budget),
        };
        Source::load(input, &installation)
    }

    /// What `--config-dirs` prints.
    pub fn folders(&self, budget: &Budget) -> Result<serde_json::Value, Error> {
        self.folders.get(self, budget)
    }
}

/// Reads what MiniZinc wrote.
pub(crate) fn read(flatzinc: &str, budget: &Budget) -> Result<Flat, Stop> {
    budget.check(flatzinc.len() * BYTES_PER_CHARACTER)?;
    Flat::read_either(flatzinc).map_err(|fault| {
        Stop::unsupported(format!("its FlatZinc cannot be read: {}", fault.message))
    })
}
