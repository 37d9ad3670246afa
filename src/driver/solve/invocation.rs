//! What a user wants solved, and how.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::arguments::known::Purpose;
use super::arguments::{self, Argument, Flag};
use crate::base::error::{Error, Result};
use crate::base::options::{Input, Options};
use crate::minizinc::run::configuration::Solver;
use crate::minizinc::source::load::named::FileKind;

/// The files and the flags of one solve, sorted by who needs them.
#[derive(Debug, Default)]
pub struct Invocation {
    /// The model and all its data.
    pub input: Input,
    /// The model that checks each solution.
    pub checker: Option<PathBuf>,
    parameter_files: Vec<PathBuf>,
    /// All flags but those for the fields above and for the solver, in their order.
    pub(crate) flags: Vec<Flag>,
}

impl Invocation {
    /// Sorts the files of `given` and the `words` that are meant for MiniZinc.
    ///
    /// Either may have models, data, a checker and parameter files. The solver that they name, and
    /// their flags that change how a model is read, are put into `options`.
    pub fn sort(given: Input, words: &[OsString], options: &mut Options) -> Result<Self> {
        let mut all: Vec<OsString> = Vec::new();
        for path in &given.files {
            // A file whose name starts with a dash is no flag.
            let has_dash = path.to_string_lossy().starts_with('-');
            let folder = PathBuf::from(if has_dash { "." } else { "" });
            all.push(folder.join(path).into());
        }
        all.extend_from_slice(words);
        let arguments = read(&all, options)?;
        let input = Input {
            files: Vec::new(),
            ..given
        };
        Self::of(input, arguments, options)
    }

    /// `input` with what `arguments` add to it.
    pub(super) fn of(
        input: Input,
        arguments: Vec<Argument>,
        options: &mut Options,
    ) -> Result<Self> {
        let mut invocation = Self {
            input,
            ..Self::default()
        };
        for argument in arguments {
            match argument {
                Argument::File(path) => invocation.add_file(path)?,
                Argument::Parameters(path) => invocation.parameter_files.push(path),
                Argument::Flag(flag) => invocation.add_flag(flag, options)?,
            }
        }
        Ok(invocation)
    }

    fn add_file(&mut self, path: PathBuf) -> Result<()> {
        if FileKind::of(&path) != Some(FileKind::Checker) {
            self.input.files.push(path);
        } else if let Err(error) = std::fs::File::open(&path) {
            let message = format!("cannot read it: {error}; check the path");
            return Err(Error::in_file(&path, message));
        } else {
            // Of several, MiniZinc takes the last.
            self.checker = Some(path);
        }
        Ok(())
    }

    fn add_flag(&mut self, flag: Flag, options: &mut Options) -> Result<()> {
        let value = flag.resolved().unwrap_or_default();
        let text = value.to_string_lossy().into_owned();
        match flag.purpose() {
            Purpose::File => self.add_file(value.into())?,
            Purpose::Assignments => self.input.assignments.push(text),
            Purpose::JsonData => self.input.json.push(text),
            Purpose::IncludeFolder => self.input.include_dirs.push(value.into()),
            Purpose::Solver => set_solver(options, text)?,
            Purpose::Reading => options.reading_flags.extend(flag.words()),
            Purpose::Library => options.solver_library = Some(value),
            Purpose::StandardInput => {
                let message = "mddc reads no model from standard input; put it into a file";
                return Err(Error::new(message));
            }
            Purpose::ParameterFile => unreachable!("parameter files have been read"),
            Purpose::Analysis | Purpose::Flattening | Purpose::Driver | Purpose::Solving => {
                self.flags.push(flag);
            }
        }
        Ok(())
    }

    /// The files that it reads besides those of [`input`](Self::input).
    pub fn other_inputs(&self) -> Vec<PathBuf> {
        let paths = self.parameter_files.iter().chain(&self.checker);
        paths.cloned().collect()
    }

    /// The first of its files that is FlatZinc, as text or as JSON.
    pub fn flatzinc(&self) -> Option<&Path> {
        let mut files = self.input.files.iter().map(PathBuf::as_path);
        files.find(|path| {
            let name = path.to_string_lossy().to_lowercase();
            name.ends_with(".fzn") || name.ends_with(".fzn.json")
        })
    }

    /// Whether it has the flag `name`, in that spelling or in another.
    pub fn has(&self, name: &str) -> bool {
        self.flags.iter().any(|flag| flag.is(name))
    }

    /// Whether it asks about the model, which then need not be tabled and may lack its data.
    pub fn only_analyses(&self) -> bool {
        let mut flags = self.flags.iter();
        flags.any(|flag| flag.purpose() == Purpose::Analysis)
    }
}

/// The arguments among `words`. Whether a solver's own flag takes a value, its configuration says.
pub(super) fn read(words: &[OsString], options: &Options) -> Result<Vec<Argument>> {
    arguments::read(words, &|flag, so_far| {
        let mut options = options.clone();
        options.solver = options.solver.or_else(|| named_solver(so_far, words));
        Solver::find(&options).is_ok_and(|solver| solver.takes_value_after(flag))
    })
}

/// The solver that a parameter file has named `so_far`, or that `words` name anywhere.
fn named_solver(so_far: &[Argument], words: &[OsString]) -> Option<String> {
    let earlier = so_far.iter().find_map(|argument| match argument {
        Argument::Flag(flag) if flag.purpose() == Purpose::Solver => flag.value.as_ref(),
        _ => None,
    });
    let anywhere = words.iter().skip_while(|word| *word != "--solver").nth(1);
    Some(earlier.or(anywhere)?.to_string_lossy().into_owned())
}

fn set_solver(options: &mut Options, solver: String) -> Result<()> {
    match &options.solver {
        Some(other) if *other != solver => Err(Error::new(format!(
            "two solvers are named, `{other}` and `{solver}`; leave one out"
        ))),
        _ => {
            options.solver = Some(solver);
            Ok(())
        }
    }
}
