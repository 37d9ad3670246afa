//! The groups of flags that several commands share. Each sets its own fields of [`Options`].

mod tactic;
mod units;
mod view;
mod weights;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueHint};
use mddc::{Emit, Engine, Input, Options, Order, SatSolver, Strategy, Verify};

pub use tactic::TacticFlags;
pub use units::{duration, size};
pub use view::ViewFlags;
pub use weights::WeightFlags;

/// The help for the files of a command that takes any kind of relation.
pub const RELATION_FILES: &str = "A model (.mzn) with its data (.dzn, .json), FlatZinc (.fzn), \
DIMACS (.cnf), a saved relation (.json) or a table (.csv); it may be packed with gzip, and - is \
standard input";

/// The heading in `--help` of the flags for engines and limits.
const BUILDING: &str = "Building";

/// The flags of every command that tables a model's predicates.
#[derive(Args)]
pub struct ModelFlags {
    #[command(flatten)]
    input: InputFlags,
    /// Table this predicate although it has no annotation
    #[arg(long = "predicate", value_name = "NAME")]
    predicates: Vec<String>,
    /// Which calls share a relation [default: as annotated]
    #[arg(long)]
    strategy: Option<Strategy>,
    /// How far each relation is checked, and with `solve --auto` each solution
    #[arg(long, default_value = "sample")]
    verify: Verify,
    #[command(flatten)]
    solver: SolverFlags,
    #[command(flatten)]
    build: BuildFlags,
}

impl ModelFlags {
    pub fn input(&self) -> Input {
        self.input.input()
    }

    pub fn options(&self) -> Options {
        let mut options = self.solver.options();
        options.predicates = self.predicates.clone();
        options.strategy = self.strategy;
        options.verify = self.verify;
        self.build.apply(&mut options);
        options
    }
}

/// A model with its data.
#[derive(Args)]
pub struct InputFlags {
    /// The model (.mzn) and its data (.dzn, .json)
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// A data file (.dzn, .json), which can also be named without this flag
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    data: Vec<PathBuf>,
    /// Data as assignments, such as "n = 8;"
    #[arg(short = 'D', long = "cmdline-data", value_name = "DATA")]
    assignments: Vec<String>,
    /// A folder to search for included files
    #[arg(short = 'I', long = "search-dir", value_name = "DIR", value_hint = ValueHint::DirPath)]
    include_dirs: Vec<PathBuf>,
}

impl InputFlags {
    pub fn input(&self) -> Input {
        let mut input = Input::new(self.files.iter().chain(&self.data));
        input.assignments = self.assignments.clone();
        input.include_dirs = self.include_dirs.clone();
        input
    }
}

/// What the output is for.
#[derive(Args)]
pub struct SolverFlags {
    /// The form to write relations in
    #[arg(long, default_value = "auto")]
    emit: Emit,
    /// The MiniZinc solver that the output is for [default: MiniZinc's default solver]
    #[arg(long, value_name = "ID")]
    solver: Option<String>,
    /// The minizinc program
    #[arg(long, default_value = "minizinc", value_name = "PATH")]
    #[arg(value_hint = ValueHint::ExecutablePath)]
    minizinc: PathBuf,
}

impl SolverFlags {
    /// The default options, with these flags set.
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.emit = self.emit;
        options.solver = self.solver.clone();
        options.minizinc = self.minizinc.clone();
        options
    }
}

/// How relations are built.
#[derive(Args)]
pub struct BuildFlags {
    /// What builds the relations
    #[arg(long, default_value = "auto", help_heading = BUILDING)]
    engine: Engine,
    /// The solver of the SAT engine
    #[arg(long, default_value = "varisat", help_heading = BUILDING)]
    sat_solver: SatSolver,
    /// The order of the diagram's levels: auto, arguments, or the first columns' numbers, such as
    /// 3,1,2
    #[arg(long, default_value = "auto", help_heading = BUILDING)]
    order: Order,
    #[command(flatten)]
    limits: LimitFlags,
    /// The most nodes in one diagram; a larger predicate is tabled in parts [default: split past
    /// 1000000, into parts of 30000]
    #[arg(long, value_name = "N", help_heading = BUILDING)]
    max_nodes: Option<NonZeroUsize>,
    /// A folder in which to keep relations between runs
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath, help_heading = BUILDING)]
    cache_dir: Option<PathBuf>,
}

impl BuildFlags {
    pub fn apply(&self, options: &mut Options) {
        options.engine = self.engine;
        options.sat_solver = self.sat_solver;
        options.order = self.order.clone();
        options.max_nodes = self.max_nodes.map(NonZeroUsize::get);
        options.cache_dir = self.cache_dir.clone();
        self.limits.apply(options);
    }
}

/// The limits on time and memory.
#[derive(Args)]
pub struct LimitFlags {
    /// The time for each predicate or other relation, such as 500ms, 30 or 2m
    #[arg(long, default_value = "60s", value_name = "DURATION", value_parser = duration)]
    #[arg(help_heading = BUILDING)]
    time_limit: Duration,
    /// The memory for mddc with a MiniZinc child, such as 500M or 2G
    #[arg(long, default_value = "4GiB", value_name = "SIZE", value_parser = size)]
    #[arg(help_heading = BUILDING)]
    memory_limit: u64,
}

impl LimitFlags {
    pub fn apply(&self, options: &mut Options) {
        options.time_limit = self.time_limit;
        options.memory_limit = self.memory_limit;
    }
}
