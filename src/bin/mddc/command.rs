//! The list of commands. Each has a file with its flags, its examples and a `run`.

mod annotations;
mod combine;
mod compile;
mod completions;
mod count;
mod export;
mod front;
mod inspect;
mod install_solver;
mod keep;
mod presolve;
mod solve;
mod suggest;
mod wrap;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{ArgAction, Parser, Subcommand};

use crate::exit::Exit;

const ABOUT: &str = "Makes MiniZinc models faster with table, regular or mdd constraints: for the \
predicates that are marked `:: presolve(autotable)`, and with `solve --auto` wherever it pays";

const EXAMPLES: &str = "\
Examples:
  mddc solve model.mzn data.dzn --auto
  mddc model.mzn data.dzn -o out.mzn && minizinc out.mzn
  mddc solve model.mzn data.dzn --solver gecode -- -a
  mddc suggest model.mzn data.dzn
  mddc count model.mzn data.dzn
  mddc inspect model.mzn data.dzn --sample 5

Exit codes: 0 success, 1 a fault in the input, 2 wrong usage, \
3 --strict met a predicate that was kept";

#[derive(Parser)]
#[command(name = "mddc", version, about = ABOUT, after_help = EXAMPLES)]
#[command(
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
    arg_required_else_help = true
)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    /// Tell what mddc is doing and why; -vv tells more
    #[arg(short, long = "verbose", global = true, action = ArgAction::Count, display_order = 900)]
    verbosity: u8,
    #[command(flatten)]
    compile: compile::Compile,
}

#[derive(Subcommand)]
enum Command {
    /// Compile a model and solve it
    Solve(solve::Solve),
    /// Write FlatZinc for a solver, with what pays tabled; it needs no annotation
    Presolve(presolve::Presolve),
    /// Rank a model's predicates as candidates for tabling; it needs no annotation
    Suggest(suggest::Suggest),
    /// Print the exact number of solutions of a model, a formula or a table
    Count(count::Count),
    /// Measure, test, list, sample, optimise, draw and save a relation
    Inspect(Box<inspect::Inspect>),
    /// Intersect, join, unite, subtract, complement or compare relations
    Combine(combine::Combine),
    /// Write a relation as a MiniZinc predicate, for any model to include
    Export(export::Export),
    /// Install mddc as a MiniZinc solver that wraps another
    InstallSolver(install_solver::InstallSolver),
    /// Print autotable.mzn, the include file that lets an annotated model run without mddc
    Annotations(annotations::Annotations),
    /// Print completions for a shell
    Completions(completions::Completions),
    /// What an installed solver configuration runs
    #[command(hide = true)]
    Wrap(wrap::Wrap),
    /// What a configuration from `install-solver --auto` runs
    #[command(hide = true)]
    Front(front::Front),
    /// What ends a solver when mddc is killed
    #[command(hide = true)]
    Keep(keep::Keep),
}

/// Is the program, given the words that it was started with.
pub fn main(arguments: Vec<OsString>) -> ExitCode {
    let cli = Cli::from_arguments(arguments);
    crate::logging::start(cli.verbosity);
    cli.run().unwrap_or_else(Exit::report)
}

impl Cli {
    /// Reads the command line. Wrong usage ends the process.
    fn from_arguments(mut arguments: Vec<OsString>) -> Self {
        // After any flag, a command's name would be taken for the name of a model.
        if let [_, flag, name, ..] = &arguments[..]
            && matches!(flag.to_str(), Some("-v" | "-vv" | "--verbose"))
            && name.to_str().is_some_and(Command::has_subcommand)
        {
            arguments.swap(1, 2);
        }
        Self::parse_from(arguments)
    }

    fn run(self) -> Result<ExitCode, Exit> {
        mddc::unstable::fit_to_limits()?;
        mddc::unstable::end_on_signals()?;
        let Some(command) = self.command else {
            return self.compile.run();
        };
        match command {
            Command::Solve(command) => command.run(),
            Command::Presolve(command) => command.run(),
            Command::Front(command) => command.run(),
            Command::Keep(command) => command.run(),
            Command::Suggest(command) => command.run(),
            Command::Count(command) => command.run(),
            Command::Inspect(command) => command.run(),
            Command::Combine(command) => command.run(),
            Command::Export(command) => command.run(),
            Command::InstallSolver(command) => command.run(),
            Command::Annotations(command) => command.run(),
            Command::Completions(command) => command.run(),
            Command::Wrap(command) => command.run(),
        }
    }
}
