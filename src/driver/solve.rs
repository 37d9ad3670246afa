//! Runs MiniZinc on a compiled model as if the user had run it on theirs.
//!
//! Its output, its signals and its exit code pass through. Only the places in its messages are
//! changed, from the scratch files to the user's.

pub(crate) mod arguments;
pub(crate) mod group;
pub(crate) mod install;
pub(crate) mod invocation;
mod relay;
pub(crate) mod signals;
pub(crate) mod staged;
pub(crate) mod wrapper;

use std::io::IsTerminal;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};

use tracing::info;

use crate::annotated::compile::Compiled;
use crate::base::budget::release_memory;
use crate::base::error::Result;
use crate::base::options::Options;
use crate::minizinc::run::child::cannot_start;
use crate::minizinc::run::configuration::Solver;
use crate::minizinc::source::load::named::FileKind;
use crate::minizinc::source::render::Provenance;
use arguments::Flag;
use invocation::Invocation;
use signals::Foreground;
use staged::Staged;

/// Solves the `compiled` model of `invocation`, and returns MiniZinc's exit code.
pub fn solve(compiled: &Compiled, invocation: &Invocation, options: &Options) -> Result<u8> {
    run(&compiled.model, &compiled.provenance, invocation, options)
}

fn run(
    model: &str,
    provenance: &Provenance,
    invocation: &Invocation,
    options: &Options,
) -> Result<u8> {
    let staged = Staged::new(model, provenance, invocation)?;
    let mut command = command(invocation, options, &|_| true);
    command.args(staged.paths()).args(&invocation.checker);
    let manner = Manner {
        is_interactive: is_at_terminal()
            && Solver::find(options).is_ok_and(|it| it.is_interactive()),
        ..Manner::of(invocation, Some(&staged))
    };
    attend(command, manner)
}

pub(crate) fn is_at_terminal() -> bool {
    std::io::stdin().is_terminal()
}

/// How MiniZinc is run in the foreground.
pub(crate) struct Manner<'a> {
    /// The scratch files whose places in its messages become the user's.
    pub staged: Option<&'a Staged<'a>>,
    /// Whether the messages are among the solutions.
    pub is_json_stream: bool,
    /// A folder that goes if mddc is killed.
    pub scratch: Option<&'a Path>,
    /// Whether its solver reads from the terminal.
    pub is_interactive: bool,
    /// Whether a signal can safely be sent again. A solver within MiniZinc may take a second Ctrl-C
    /// as the wish to end without its best solution.
    pub repeats_signals: bool,
}

impl<'a> Manner<'a> {
    pub fn of(invocation: &Invocation, staged: Option<&'a Staged<'a>>) -> Self {
        Self {
            staged,
            is_json_stream: invocation.has("--json-stream"),
            scratch: None,
            is_interactive: false,
            repeats_signals: false,
        }
    }
}

/// Runs MiniZinc with the user's output and signals, and returns its exit code.
pub(crate) fn attend(mut command: Command, manner: Manner<'_>) -> Result<u8> {
    if manner.staged.is_some() {
        command.stderr(Stdio::piped());
        if manner.is_json_stream {
            command.stdout(Stdio::piped());
        }
    }
    release_memory();
    info!("solving with {command:?}");
    let spawned = match manner.is_interactive {
        true => Foreground::spawn_interactive(&mut command),
        false => Foreground::spawn(&mut command, manner.scratch),
    };
    let mut running = spawned.map_err(|error| cannot_start(&command, &error))?;
    if manner.repeats_signals {
        running.repeat_signals();
    }
    let status = std::thread::scope(|scope| {
        if let Some((messages, staged)) = running.child().stderr.take().zip(manner.staged) {
            scope.spawn(|| relay::messages(messages, staged));
        }
        if let Some((stream, staged)) = running.child().stdout.take().zip(manner.staged) {
            scope.spawn(|| relay::json_stream(stream, staged));
        }
        running.wait()
    })?;
    info!("MiniZinc ended with {status}");
    Ok(exit_code(status))
}

/// MiniZinc with the user's flags that are wanted, and without files.
pub(crate) fn command(
    invocation: &Invocation,
    options: &Options,
    is_wanted: &dyn Fn(&Flag) -> bool,
) -> Command {
    let mut command = Command::new(&options.minizinc);
    if let Some(solver) = &options.solver {
        command.arg("--solver").arg(solver);
    }
    if let Some(library) = &options.solver_library {
        command.arg("-G").arg(library);
    }
    for folder in &invocation.input.include_dirs {
        command.arg("-I").arg(folder);
    }
    command.args(&options.reading_flags);
    // The files that MiniZinc names after the model would else go with the scratch folder.
    let writes_files = invocation.has("--compile") || invocation.has("--output-paths");
    let mut files = invocation.input.files.iter();
    if writes_files && let Some(model) = files.find(|it| FileKind::of(it) == Some(FileKind::Model))
    {
        command.arg("--output-base").arg(model.with_extension(""));
    }
    for flag in invocation.flags.iter().filter(|flag| is_wanted(flag)) {
        command.args(flag.words());
    }
    command
}

/// The code that a shell would give.
pub(crate) fn exit_code(status: ExitStatus) -> u8 {
    let by_signal = status.signal().map(|signal| 128 + signal);
    status.code().or(by_signal).unwrap_or(1) as u8
}
