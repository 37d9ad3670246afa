//! Runs MiniZinc's own compiler, which is mddc's front end.

mod answer;
mod body;
pub(crate) mod child;
pub(crate) mod configuration;
mod gate;
mod json;
mod library;
mod message;
pub(crate) mod search;
pub(crate) mod solver;
mod standby;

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
use crate::flatzinc::Flat;
use crate::options::{Input, Options};
use crate::source::Source;
use crate::source::globals::Catalogue;
use crate::source::load::Installation;
use answer::Answer;
use child::is_binary;
use configuration::Solver;
use library::Overrides;
use message::tidy;
use standby::Standbys;

/// The solver that every MiniZinc has, and whose library is the standard one.
const GENERIC_SOLVER: &str = "org.minizinc.mzn-fzn";
/// What messages call the model that MiniZinc was given.
pub(crate) const MODEL: &str = "mddc-model.mzn";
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

/// The library that a model is flattened with.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Library {
    /// The standard library, under the overrides of `encodings/submodel/`.
    Submodel,
    /// The same, and then the solver's folder for the files that it lacks, such as `chuffed.mzn`.
    SubmodelWithSolverFiles,
    /// The solver's own under the same overrides, for a model that needs that solver.
    SubmodelOnSolver,
    /// The solver's own alone.
    Solver,
    /// The standard library alone.
    Standard,
    /// That, and then the solver's folder for the files that it lacks.
    StandardWithSolverFiles,
}

impl Library {
    /// Whether it has nothing of a solver's.
    fn is_standard(self) -> bool {
        self.without_overrides() == Self::Standard
    }

    /// The same library without anything of mddc's.
    pub fn without_overrides(self) -> Self {
        match self {
            Self::Submodel => Self::Standard,
            Self::SubmodelWithSolverFiles => Self::StandardWithSolverFiles,
            Self::SubmodelOnSolver => Self::Solver,
            plain => plain,
        }
    }
}

pub(crate) struct MiniZinc<'a> {
    program: &'a Path,
    solver: Option<&'a str>,
    solver_library: Option<&'a OsStr>,
    reading_flags: &'a [OsString],
    include_dirs: &'a [PathBuf],
    /// What [`solver_files_last`](Self::solver_files_last) has found.
    solver_files: OnceLock<Vec<OsString>>,
    /// The answers to `--config-dirs` and to `--solvers-json`.
    folders: Answer,
    solvers: Answer,
    catalogue: OnceLock<Option<Catalogue>>,
    /// They are dropped before the overrides, which they read.
    standbys: Standbys,
    overrides: OnceLock<Result<Overrides, Error>>,
}

impl<'a> MiniZinc<'a> {
    pub fn new(options: &'a Options, include_dirs: &'a [PathBuf]) -> Self {
        Self {
            program: &options.minizinc,
            solver: options.solver.as_deref(),
            solver_library: options.solver_library.as_deref(),
            reading_flags: &options.reading_flags,
            include_dirs,
            solver_files: OnceLock::new(),
            folders: Answer::to("--config-dirs"),
            solvers: Answer::to("--solvers-json"),
            catalogue: OnceLock::new(),
            standbys: Standbys::default(),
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
        let scratch = Scratch::new()?;
        scratch.write(MODEL, model)?;
        let inputs = self.inputs(&scratch, library, budget)?;
        let run = |solver| child::capture(&mut self.command_for(solver, flags, &inputs), budget);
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
        outcome.map_err(|failure| self.tidied(failure, &scratch))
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

    /// The flags for the folders to search, and then the model in `scratch`.
    fn inputs(
        &self,
        scratch: &Scratch,
        library: Library,
        budget: &Budget,
    ) -> Result<Vec<OsString>, Error> {
        let mut inputs = Vec::<OsString>::new();
        if library != library.without_overrides() {
            inputs.extend(["-I".into(), self.overrides()?.general().into()]);
        }
        inputs.extend(self.include_flags());
        if library.without_overrides() == Library::StandardWithSolverFiles {
            let flags = self
                .solver_files
                .get_or_init(|| self.solver_files_last(budget));
            inputs.extend_from_slice(flags);
        }
        inputs.push(scratch.path().join(MODEL).into());
        Ok(inputs)
    }

    /// Whether MiniZinc is sure to read its libraries from the folders that it names, and mddc to
    /// find the same files there. A script may run it in a container, or in WebAssembly.
    fn has_readable_libraries(&self) -> bool {
        self.include_dirs.is_empty() && self.reading_flags.is_empty() && is_binary(self.program)
    }

    fn include_flags(&self) -> impl Iterator<Item = OsString> {
        let folders = self.include_dirs.iter();
        folders.flat_map(|folder| ["-I".into(), folder.into()])
    }

    /// The flags that have MiniZinc look into the solver's library, but after the standard one.
    fn solver_files_last(&self, budget: &Budget) -> Vec<OsString> {
        let Some(standard) = self.standard_library(budget) else {
            return Vec::new();
        };
        let own = match self.solver_library {
            Some(library) => Some(PathBuf::from(library)),
            None => Solver::named(self, self.solver, budget)
                .ok()
                .and_then(|it| it.library()),
        };
        let own = own.and_then(|own| self.library_folder(own, budget));
        let folders = std::iter::once(standard).chain(own);
        folders
            .map(|folder| format!("-I{}", folder.display()).into())
            .collect()
    }

    /// Where a solver's `library` is. A bare name is that of a folder beside the standard library.
    fn library_folder(&self, library: PathBuf, budget: &Budget) -> Option<PathBuf> {
        match library.components().count() {
            1 => Some(self.standard_library(budget)?.with_file_name(library)),
            _ => Some(library),
        }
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

    /// The FlatZinc text of a model. It comes by a file, as a model can print to standard output.
    pub fn compile(
        &self,
        model: &str,
        library: Library,
        budget: &Budget,
    ) -> Result<String, Failure> {
        let scratch = Scratch::new()?;
        self.run_model(model, library, &flattening_flags(&scratch), budget)?;
        Ok(flatzinc_in(&scratch))
    }

    /// Reads the user's files. MiniZinc is asked where its library is only if one of them could be
    /// hidden by it.
    pub fn load(&self, input: &Input, options: &Options) -> Result<Source, Error> {
        let budget = &Budget::new(
            options.time_limit.max(TIME_FOR_DATA),
            options.memory_limit.max(MEMORY_FOR_DATA),
        );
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

    fn standard_library(&self, budget: &Budget) -> Option<PathBuf> {
        let folders = self.folders(budget).ok()?;
        Some(Path::new(folders["mznStdlibDir"].as_str()?).join("std"))
    }
}

/// The flags that flatten a model to a file in `scratch`.
fn flattening_flags(scratch: &Scratch) -> [OsString; 4] {
    let path = scratch.path().join(FLATZINC);
    [
        "-c".into(),
        "--no-output-ozn".into(),
        "--fzn".into(),
        path.into(),
    ]
}

/// The text of that file. Without the file it is cut short at its start, which its reader says.
fn flatzinc_in(scratch: &Scratch) -> String {
    child::text(std::fs::read(scratch.path().join(FLATZINC)).unwrap_or_default())
}

/// Reads what MiniZinc wrote.
pub(crate) fn read(flatzinc: &str, budget: &Budget) -> Result<Flat, Stop> {
    budget.check(flatzinc.len() * BYTES_PER_CHARACTER)?;
    Flat::read(flatzinc).map_err(|fault| {
        Stop::unsupported(format!("its FlatZinc cannot be read: {}", fault.message))
    })
}
