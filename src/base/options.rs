//! What a user can choose.

use std::ffi::OsString;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use crate::base::budget::{Budget, Host};
use crate::base::progress::Progress;

/// The files and assignments that make up one instance.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Input {
    /// The model (`.mzn`) and its data (`.dzn`, `.json`).
    pub files: Vec<PathBuf>,
    /// Data as MiniZinc assignments, as after `-D`.
    pub assignments: Vec<String>,
    /// Data as JSON objects, as after `--cmdline-json-data`.
    pub json: Vec<String>,
    /// Folders to search for included files, as after `-I`.
    pub include_dirs: Vec<PathBuf>,
}

impl Input {
    /// A model and its data files.
    pub fn new(files: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self {
            files: files.into_iter().map(Into::into).collect(),
            ..Self::default()
        }
    }
}

/// How relations are built and written. Start from the default, and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The form that relations are written in.
    pub emit: Emit,
    /// The MiniZinc solver that the output is for. `None` is MiniZinc's default solver.
    pub solver: Option<String>,
    /// Whether [`Emit::Mdd`] calls the standard `mdd` global even where the solver would decompose
    /// it.
    pub standard_mdd: bool,
    /// What builds the relations.
    pub engine: Engine,
    /// The solver behind [`Engine::Sat`].
    pub sat_solver: SatSolver,
    /// The order of the columns in the diagram.
    pub order: Order,
    /// A strategy for all predicates, in the place of their annotations'.
    pub strategy: Option<Strategy>,
    /// Predicates to table although they have no annotation.
    pub predicates: Vec<String>,
    /// Whether to table, too, the predicates that look like good candidates.
    pub auto: bool,
    /// Whether [`Emit::Auto`] tables a predicate even where a constraint solver is expected to be
    /// much faster with its body.
    pub insist: bool,
    /// How far each relation is held against its predicate's body.
    pub verify: Verify,
    /// The `minizinc` program.
    pub minizinc: PathBuf,
    /// The time for each predicate. Past it, the predicate keeps its body.
    pub time_limit: Duration,
    /// The resident bytes of the whole process and a MiniZinc child. Past them, the predicate keeps
    /// its body.
    pub memory_limit: u64,
    /// The most nodes in one diagram. A predicate with more is tabled in parts of this size, and
    /// what needs one diagram fails. With `None`, only a predicate that no solver could take whole is split.
    pub max_nodes: Option<usize>,
    /// A folder in which relations are kept between runs.
    pub cache_dir: Option<PathBuf>,
    /// Whether the first line of a table names its columns. With `None` it does, and a table whose
    /// first line looks like a row is refused.
    pub header: Option<bool>,
    /// Whether all that may pay is tabled in FlatZinc, and not only what is sure enough to.
    #[doc(hidden)]
    pub bold: bool,
    /// The program that has made the call.
    #[doc(hidden)]
    pub host: Host,
    /// Where a build tells how far it is.
    #[doc(hidden)]
    pub progress: Progress,
    /// Flags for every run of MiniZinc, which change how it reads a model.
    pub(crate) reading_flags: Vec<OsString>,
    /// The library that takes the place of the solver's own, as after `-G`.
    pub(crate) solver_library: Option<OsString>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            emit: Emit::Auto,
            solver: None,
            standard_mdd: false,
            engine: Engine::Auto,
            sat_solver: SatSolver::Varisat,
            order: Order::Auto,
            strategy: None,
            predicates: Vec::new(),
            auto: false,
            insist: false,
            verify: Verify::Sample,
            minizinc: "minizinc".into(),
            time_limit: Duration::from_secs(60),
            memory_limit: 4 << 30,
            max_nodes: None,
            cache_dir: None,
            header: None,
            bold: false,
            host: Host::default(),
            progress: Progress::default(),
            reading_flags: Vec::new(),
            solver_library: None,
        }
    }
}

impl Options {
    /// A budget of these limits, whose clock starts now.
    pub(crate) fn budget(&self) -> Budget {
        let budget = Budget::new(self.time_limit, self.memory_limit).inside(&self.host);
        budget.reporting_to(self.progress.clone())
    }
}

/// The form to write relations in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Emit {
    /// Chosen for each relation, from its size and from what the solver has natively
    Auto,
    /// A list of the tuples
    Table,
    /// The diagram
    Mdd,
    /// The diagram as an automaton
    Regular,
}

/// What builds a relation. All engines give the same diagram.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Engine {
    /// Top-down first; if that takes long, a race of all three
    Auto,
    /// Binary decision diagrams
    Bdd,
    /// Enumeration with a SAT solver
    Sat,
    /// Dynamic programming that merges equal states
    Topdown,
}

/// How far a relation is held against its predicate's body. If they differ, the body is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Verify {
    /// On members and on non-members next to them; a small relation on all tuples
    Sample,
    /// On all tuples, by a solver, as far as the time limit allows
    Full,
    /// Not at all
    Off,
}

/// A SAT solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum SatSolver {
    /// The varisat crate
    Varisat,
    /// The splr crate
    Splr,
}

/// Which calls share a relation, and over which domains it is built.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Strategy {
    /// One relation, over the union of the calls' domains
    Instance,
    /// One relation, over the declared domains of the arguments
    Model,
    /// One relation for each distinct call
    Calls,
}

/// The order of a diagram's levels.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// Argument order, unless the constraints suggest one that gives fewer nodes.
    Auto,
    /// Argument order.
    Arguments,
    /// These columns, counted from 0, and then the rest in argument order.
    Columns(Vec<usize>),
}

/// Reads `auto`, `arguments`, or column numbers from 1 with commas between them.
impl FromStr for Order {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text {
            "auto" => Ok(Self::Auto),
            "arguments" => Ok(Self::Arguments),
            _ => distinct_columns(text).map(Self::Columns).ok_or_else(|| {
                "give `auto`, `arguments`, or distinct column numbers from 1, such as `3,1,2`"
                    .into()
            }),
        }
    }
}

/// The columns, counted from 0, of a list of numbers that count from 1.
fn distinct_columns(list: &str) -> Option<Vec<usize>> {
    let mut columns = Vec::new();
    for number in list.split(',') {
        let number: usize = number.trim().parse().ok()?;
        let column = number.checked_sub(1)?;
        if columns.contains(&column) {
            return None;
        }
        columns.push(column);
    }
    Some(columns)
}

/// The word for a choice on the command line.
pub(crate) fn word(choice: impl ValueEnum) -> String {
    choice
        .to_possible_value()
        .map(|value| value.get_name().to_owned())
        .unwrap_or_default()
}
