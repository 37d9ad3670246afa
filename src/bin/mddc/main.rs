//! The `mddc` command: it parses flags and prints, and the library does the work.

mod args;
mod console;
mod inspect;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use mddc::{Compiled, Options, Status, unstable};

use args::{Cli, Command, Compile, Suggest};
use console::{Exit, print, protect, say, showing_progress, warn, write};

fn main() -> ExitCode {
    let (code, message) = match run(Cli::parse()) {
        Ok(code) => return code.into(),
        Err(Exit::PipeClosed) => return ExitCode::SUCCESS,
        Err(Exit::Fault(message)) => (1, message),
        Err(Exit::Usage(message)) => (2, message),
        Err(Exit::Kept(count)) => (
            3,
            format!(
                "--strict: {count} of the relations could not be tabled, so no model is written"
            ),
        ),
    };
    say(format_args!("error: {message}"));
    ExitCode::from(code)
}

fn run(cli: Cli) -> Result<u8, Exit> {
    unstable::end_on_signals()?;
    match cli.command {
        None => {
            let compiled = compile(&cli.compile, &options(&cli.compile))?;
            cli.compile
                .output
                .map_or_else(|| print(compiled.model), |_| Ok(()))?;
        }
        Some(Command::Solve { compile, flags }) => return solve(&compile, flags),
        Some(Command::Suggest(args)) => suggest(&args)?,
        Some(Command::Inspect(args)) => inspect::run(&args)?,
        Some(Command::InstallSolver { target, dir }) => {
            let (name, path) = unstable::install_solver(&target.options(), dir.as_deref())?;
            let hint = if dir.is_some() {
                "with its folder on MZN_SOLVER_PATH, "
            } else {
                ""
            };
            say(format_args!(
                "wrote {}; {hint}run `minizinc --solver {name} MODEL.mzn`",
                path.display()
            ));
        }
        Some(Command::Annotations) => print(unstable::ANNOTATIONS)?,
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "mddc", &mut script);
            print(script)?;
        }
        Some(Command::Wrap { target, args }) => {
            let is_verbose = args.iter().any(|arg| arg == "-v");
            return Ok(unstable::wrap(&args, &target.options(), |compiled| {
                summarise(compiled, !is_verbose)
            })?);
        }
    }
    Ok(0)
}

fn options(args: &Compile) -> Options {
    let mut options = args.common.options();
    (options.auto, options.standard_mdd) = (args.auto, args.standard_mdd);
    options
}

fn summarise(compiled: &Compiled, quiet: bool) {
    compiled
        .report
        .relations
        .iter()
        .filter(|_| !quiet)
        .for_each(say);
    warn(&compiled.warnings);
}

/// Compiles, and writes the files that are asked for.
fn compile(args: &Compile, options: &Options) -> Result<Compiled, Exit> {
    let (input, outputs) = (args.common.input(), [&args.output, &args.report]);
    protect(&input.files, &outputs)?;
    let compiled = showing_progress((!args.quiet).then_some(&options.progress), || {
        mddc::compile(&input, options)
    })?;
    protect(&compiled.inputs, &outputs)?;
    summarise(&compiled, args.quiet);
    args.report
        .iter()
        .try_for_each(|path| write(path, &compiled.report.to_json()))?;
    let kept = compiled
        .report
        .relations
        .iter()
        .filter(|relation| relation.status == Status::Kept)
        .count();
    if args.strict && kept > 0 {
        return Err(Exit::Kept(kept));
    }
    args.output
        .iter()
        .try_for_each(|path| write(path, &compiled.model))?;
    Ok(compiled)
}

fn solve(args: &Compile, mut flags: Vec<OsString>) -> Result<u8, Exit> {
    let mut options = options(args);
    // A solver that is named among MiniZinc's flags is the target all the same.
    if let Some(at) = flags
        .iter()
        .position(|flag| flag == "--solver")
        .filter(|at| at + 1 < flags.len() && options.solver.is_none())
    {
        options.solver = flags
            .drain(at..at + 2)
            .nth(1)
            .map(|solver| solver.to_string_lossy().into_owned());
    }
    let model = compile(args, &options)?.model;
    Ok(unstable::solve(
        &model,
        &args.common.input(),
        &options,
        &flags,
    )?)
}

fn suggest(args: &Suggest) -> Result<(), Exit> {
    let (input, options) = (args.common.input(), args.common.options());
    let measure = args.measure.then_some(args.measure_limit);
    let suggestions = showing_progress(Some(&options.progress), || {
        unstable::suggest(&input, &options, measure)
    })?;
    if args.json {
        return print(format!(
            "{}\n",
            serde_json::json!({"version": 1, "candidates": suggestions})
        ));
    }
    print(
        suggestions
            .iter()
            .zip(1..)
            .map(|(suggestion, rank)| format!("{rank}. {suggestion}"))
            .collect::<Vec<_>>()
            .join("\n"),
    )?;
    say(match suggestions.first() {
        None => {
            "The model defines no predicate. Move a group of constraints that recurs into one, and ask again."
        }
        Some(best) if best.good => {
            "\nMark the good ones `:: presolve(autotable)`, or compile with --auto."
        }
        Some(_) => "\nNo predicate looks worth tabling.",
    });
    Ok(())
}
