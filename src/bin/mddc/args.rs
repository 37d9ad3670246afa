//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueHint};
use mddc::{Emit, Engine, Input, Options, Order, SatSolver, Strategy};

const EXAMPLES: &str = "\
Examples:
  mddc model.mzn data.dzn -o out.mzn && minizinc out.mzn
  mddc solve model.mzn data.dzn --solver gecode -- -a
  mddc suggest model.mzn data.dzn
  mddc inspect model.mzn data.dzn --sample 5

Exit codes: 0 success, 1 a fault in the input, 2 wrong usage, 3 --strict met a predicate that was kept";

const INSPECT_EXAMPLES: &str = "\
Examples:
  mddc inspect model.mzn data.dzn --json
  mddc inspect model.mzn data.dzn --relation row --sample 10 --seed 7
  mddc inspect problem.fzn --svg diagram.svg --save relation.json
  mddc inspect relation.json --contains Day,Night,Off";

/// Replaces the MiniZinc predicates that are marked `:: presolve(autotable)` by table, regular or mdd constraints
#[derive(Parser)]
#[command(name = "mddc", version, after_help = EXAMPLES)]
#[command(
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
    arg_required_else_help = true
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub compile: Compile,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compile a model and solve it
    #[command(
        after_help = "Example:\n  mddc solve model.mzn data.dzn --solver gecode -- -a --statistics"
    )]
    Solve {
        #[command(flatten)]
        compile: Compile,
        /// Flags for minizinc
        #[arg(last = true, value_name = "FLAGS")]
        flags: Vec<OsString>,
    },
    /// Rank a model's predicates as candidates for tabling; it needs no annotation
    #[command(after_help = "Example:\n  mddc suggest model.mzn data.dzn --measure --solver gecode")]
    Suggest(Suggest),
    /// Count, test, list, sample, draw and export the relations of a model, a FlatZinc file or a saved relation
    #[command(after_help = INSPECT_EXAMPLES)]
    Inspect(Inspect),
    /// Install mddc as a MiniZinc solver that wraps another
    #[command(
        after_help = "Example:\n  mddc install-solver --solver gecode && minizinc --solver mddc-gecode model.mzn"
    )]
    InstallSolver {
        #[command(flatten)]
        target: Wrapped,
        /// The folder for the configuration [default: MiniZinc's folder for the user's solvers]
        #[arg(long, value_hint = ValueHint::DirPath)]
        dir: Option<PathBuf>,
    },
    /// Print autotable.mzn, the include file that lets an annotated model run without mddc
    #[command(after_help = "Example:\n  mddc annotations > autotable.mzn")]
    Annotations,
    /// Print completions for a shell
    #[command(
        after_help = "Example:\n  mddc completions bash > ~/.local/share/bash-completion/completions/mddc"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// What an installed solver configuration runs
    #[command(hide = true)]
    Wrap {
        #[command(flatten)]
        target: Wrapped,
        #[arg(last = true)]
        args: Vec<OsString>,
    },
}

/// The flags of every command that reads a model.
#[derive(Args)]
pub struct Common {
    /// The model (.mzn) and its data (.dzn, .json)
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// Data as assignments, such as "n = 8;"
    #[arg(short = 'D', long = "cmdline-data", value_name = "DATA")]
    assignments: Vec<String>,
    /// A folder to search for included files
    #[arg(short = 'I', long = "search-dir", value_name = "DIR", value_hint = ValueHint::DirPath)]
    include_dirs: Vec<PathBuf>,
    /// Table this predicate although it has no annotation
    #[arg(long = "predicate", value_name = "NAME")]
    predicates: Vec<String>,
    /// Which calls share a relation [default: as annotated]
    #[arg(long)]
    strategy: Option<Strategy>,
    #[command(flatten)]
    target: Wrapped,
    /// What builds the relations
    #[arg(long, default_value = "auto", help_heading = "Building")]
    engine: Engine,
    /// The solver of the SAT engine
    #[arg(long, default_value = "varisat", help_heading = "Building")]
    sat_solver: SatSolver,
    /// The order of the diagram's levels: auto, arguments, or the first columns' numbers, such as 3,1,2
    #[arg(long, default_value = "auto", help_heading = "Building")]
    order: Order,
    /// The time for each predicate, such as 500ms, 30 or 2m
    #[arg(long, default_value = "60s", value_name = "DURATION", value_parser = duration, help_heading = "Building")]
    time_limit: Duration,
    /// The memory for mddc with a MiniZinc child, such as 500M or 2G
    #[arg(long, default_value = "4GiB", value_name = "SIZE", value_parser = size, help_heading = "Building")]
    memory_limit: u64,
    /// A folder in which to keep relations between runs
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath, help_heading = "Building")]
    cache_dir: Option<PathBuf>,
}

/// What the output is for.
#[derive(Args)]
pub struct Wrapped {
    /// The form to write relations in
    #[arg(long, default_value = "auto")]
    emit: Emit,
    /// The MiniZinc solver that the output is for [default: MiniZinc's default solver]
    #[arg(long, value_name = "ID")]
    solver: Option<String>,
    /// The minizinc program
    #[arg(long, default_value = "minizinc", value_name = "PATH", value_hint = ValueHint::ExecutablePath)]
    minizinc: PathBuf,
}

#[derive(Args)]
pub struct Compile {
    #[command(flatten)]
    pub common: Common,
    /// Where to write the model [default: standard output]
    #[arg(short, long, value_name = "OUT.mzn", value_hint = ValueHint::FilePath)]
    pub output: Option<PathBuf>,
    /// Where to write the report on each relation
    #[arg(long, value_name = "FILE.json", value_hint = ValueHint::FilePath)]
    pub report: Option<PathBuf>,
    /// Also table the predicates that `mddc suggest` calls good
    #[arg(long)]
    pub auto: bool,
    /// Write a diagram as a call of the standard `mdd` global, whatever the solver has
    #[arg(long)]
    pub standard_mdd: bool,
    /// If a predicate keeps its body, write no model and exit with 3
    #[arg(long)]
    pub strict: bool,
    /// Print no summary lines and no progress
    #[arg(short, long)]
    pub quiet: bool,
}

#[derive(Args)]
pub struct Suggest {
    #[command(flatten)]
    pub common: Common,
    /// Solve with and without each candidate, and report the real gain
    #[arg(long)]
    pub measure: bool,
    /// The time for each solve of --measure
    #[arg(long, default_value = "10s", value_name = "DURATION", value_parser = duration, requires = "measure")]
    pub measure_limit: Duration,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Inspecting")]
pub struct Inspect {
    /// Only this relation: a predicate's name, or a number from the listing
    #[arg(long, value_name = "NAME|NUMBER")]
    pub relation: Option<String>,
    /// Print the figures as JSON
    #[arg(long, group = "print")]
    pub json: bool,
    /// Print whether the relation has this tuple, such as 3,Night,true
    #[arg(
        long,
        value_name = "TUPLE",
        allow_hyphen_values = true,
        group = "print"
    )]
    pub contains: Option<String>,
    /// Print the first N tuples as CSV
    #[arg(long, value_name = "N", group = "print")]
    pub tuples: Option<usize>,
    /// Print N uniform samples as CSV
    #[arg(long, value_name = "N", group = "print")]
    pub sample: Option<usize>,
    /// The seed of --sample
    #[arg(long, default_value_t = 0, requires = "sample")]
    pub seed: u64,
    /// Write a picture for Graphviz; - is standard output, here and below
    #[arg(long, value_name = "FILE.dot", value_hint = ValueHint::FilePath)]
    pub dot: Option<PathBuf>,
    /// Write a picture
    #[arg(long, value_name = "FILE.svg", value_hint = ValueHint::FilePath)]
    pub svg: Option<PathBuf>,
    /// Write the CNF, with its projection set; this does not build the relation
    #[arg(long, value_name = "FILE.cnf", value_hint = ValueHint::FilePath)]
    pub dimacs: Option<PathBuf>,
    /// Write the relation as JSON, which `mddc inspect` and the library read back
    #[arg(long, value_name = "FILE.json", value_hint = ValueHint::FilePath)]
    pub save: Option<PathBuf>,
    #[command(flatten, next_help_heading = None)]
    pub common: Common,
}

impl Wrapped {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        (options.emit, options.solver, options.minizinc) =
            (self.emit, self.solver.clone(), self.minizinc.clone());
        options
    }
}

impl Common {
    pub fn input(&self) -> Input {
        let mut input = Input::new(&self.files);
        (input.assignments, input.include_dirs) =
            (self.assignments.clone(), self.include_dirs.clone());
        input
    }

    pub fn options(&self) -> Options {
        let mut options = self.target.options();
        (options.predicates, options.strategy) = (self.predicates.clone(), self.strategy);
        (options.engine, options.sat_solver, options.order) =
            (self.engine, self.sat_solver, self.order.clone());
        (options.time_limit, options.memory_limit, options.cache_dir) =
            (self.time_limit, self.memory_limit, self.cache_dir.clone());
        options
    }
}

/// A bare number is seconds.
fn duration(text: &str) -> Result<Duration, String> {
    let seconds = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let time = seconds
        .or_else(|| humantime::parse_duration(text).ok())
        .filter(|time| !time.is_zero());
    time.ok_or_else(|| "give a time above zero, such as 500ms, 30s or 2m".into())
}

fn size(text: &str) -> Result<u64, String> {
    let bytes = text
        .parse::<bytesize::ByteSize>()
        .ok()
        .map(|size| size.as_u64())
        .filter(|&bytes| bytes >= 1_000_000);
    bytes.ok_or_else(|| "give a size of at least 1M, with its unit, such as 500M or 2GiB".into())
}
