//! mddc as a FlatZinc solver: it tables what pays, and then becomes the real solver.
//!
//! Whatever goes wrong on the way, that solver gets the original constraints. As it takes over the
//! process, its output, its signals and its exit code need no passing on.

use std::ffi::OsString;
use std::os::fd::AsRawFd;
use std::os::unix::process::CommandExt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use super::settings::Settings;
use super::summary::{self, Places};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::file::{Scratch, extension, write_atomically};
use crate::flatzinc::Document;
use crate::presolve::{self, Outcome};

/// Removes a folder once its standard input is closed.
const SWEEPER: &str = "read _; exec rm -rf -- \"$0\"";

/// Runs the solver that the file `settings` names, with the arguments that MiniZinc's driver has
/// for it. `tell` gets each line for the user. This returns only if the solver cannot be started.
pub fn run_in_front(settings: &Path, mut args: Vec<OsString>, tell: impl Fn(&str)) -> Error {
    let start = Instant::now();
    let settings = match Settings::read(settings) {
        Ok(settings) => settings,
        Err(error) => return error,
    };
    let is_verbose = args.iter().any(|arg| arg == "-v");
    args.retain(|arg| settings.takes_verbose || arg != "-v");

    let mut scratch = None;
    if let Some(position) = args
        .iter()
        .rposition(|arg| extension(Path::new(arg)) == "fzn")
    {
        let outcome = guarded(Path::new(&args[position]), &settings, time_limit(&args));
        let handed_over = hand_over(&outcome, &settings);
        if handed_over.is_ok() && (settings.summarises || is_verbose) {
            for finding in summary::findings(&outcome.findings, &Places::default()) {
                tell(&finding.to_string());
            }
        }
        let warnings = match handed_over {
            Ok(Some(model)) => {
                args[position] = model.path.into();
                scratch = Some(model.scratch);
                outcome.warnings
            }
            Ok(None) => outcome.warnings,
            Err(error) => Outcome::untouched(error).warnings,
        };
        for warning in warnings {
            tell(&format!("warning: {warning}"));
        }
    }
    shorten_time_limit(&mut args, start.elapsed());

    let program = &settings.command[0];
    let error = Command::new(program)
        .args(&settings.command[1..])
        .args(args)
        .exec();
    drop(scratch);
    let message = format!("cannot run `{program}`: {error}; check the solver's installation");
    Error::new(message).of_kind(ErrorKind::System)
}

/// The pass, with any fault in it turned into a warning.
fn guarded(model: &Path, settings: &Settings, solver_time: Option<Duration>) -> Outcome {
    match catch_unwind(AssertUnwindSafe(|| pass(model, settings, solver_time))) {
        Ok(Ok(outcome)) => outcome,
        Ok(Err(error)) => Outcome::untouched(error),
        Err(_) => Outcome::untouched("of a fault in mddc; please report the model"),
    }
}

fn pass(model: &Path, settings: &Settings, solver_time: Option<Duration>) -> Result<Outcome> {
    let Some(dialect) = settings.dialect.as_ref().filter(|dialect| !dialect.is_mip) else {
        return Ok(Outcome::default());
    };
    let mut options = settings.options();
    // The solver has to be left some of the time that the user has given it.
    options.time_limit = options
        .time_limit
        .min(solver_time.unwrap_or(Duration::MAX) / 2);
    let budget = options.budget();
    if let Err(stop) = presolve::check_room(std::fs::metadata(model)?.len() as usize, &budget) {
        return Ok(Outcome::stopped(&stop));
    }
    let text = std::fs::read_to_string(model)?;
    let document = Document::read_from(model, &text)?;
    presolve::run(&document, dialect, &options, &budget)
}

/// A new model, in a folder that lasts as long as this process does.
struct NewModel {
    scratch: Scratch,
    path: PathBuf,
}

/// Writes the new model for the solver, if there is one, and the findings for whoever wants them.
fn hand_over(outcome: &Outcome, settings: &Settings) -> Result<Option<NewModel>> {
    let Some(text) = &outcome.text else {
        return Ok(None);
    };
    let scratch = Scratch::new()?;
    sweep_at_exit(scratch.path())?;
    let path = scratch.write("presolved.fzn", text)?;
    if let Some(file) = &settings.findings {
        write_atomically(
            file,
            &serde_json::to_vec(&outcome.findings).map_err(Error::new)?,
        )?;
    }
    Ok(Some(NewModel { scratch, path }))
}

/// Leaves a process behind that removes `folder` when this one ends, even as another program.
fn sweep_at_exit(folder: &Path) -> std::io::Result<()> {
    let (reader, writer) = std::io::pipe()?;
    let mut sweeper = Command::new("/bin/sh");
    sweeper.args(["-c", SWEEPER]).arg(folder).process_group(0);
    sweeper
        .stdin(reader)
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()?;
    // SAFETY: `dup` takes no pointers. Its copy is never closed, not even by `exec`.
    match unsafe { libc::dup(writer.as_raw_fd()) } {
        -1 => Err(std::io::Error::last_os_error()),
        _ => Ok(()),
    }
}

/// The position of the milliseconds after `-t`.
fn time_limit_position(args: &[OsString]) -> Option<usize> {
    Some(args.iter().position(|arg| arg == "-t")? + 1)
}

fn time_limit(args: &[OsString]) -> Option<Duration> {
    let milliseconds = args
        .get(time_limit_position(args)?)?
        .to_str()?
        .parse()
        .ok()?;
    (milliseconds > 0).then(|| Duration::from_millis(milliseconds))
}

fn shorten_time_limit(args: &mut [OsString], spent: Duration) {
    if let Some((position, limit)) = time_limit_position(args).zip(time_limit(args)) {
        let left = limit.saturating_sub(spent).as_millis().max(1);
        args[position] = left.to_string().into();
    }
}
