//! Runs MiniZinc on a compiled model as if the user had run it on theirs.
//!
//! Its output, its signals and its exit code pass through. Only the places in its messages are
//! changed, from the scratch files to the user's.

pub(crate) mod arguments;
pub(crate) mod install;
pub(crate) mod invocation;
mod relay;
pub(crate) mod signals;
pub(crate) mod staged;
pub(crate) mod wrapper;

use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitStatus, Stdio};

use tracing::info;

use crate::base::budget::release_memory;
use crate::base::error::Result;
use crate::compile::Compiled;
use crate::minizinc::child::cannot_start;
use crate::options::Options;
use crate::source::load::named::FileKind;
use crate::source::render::Provenance;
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
    let mut command = command(invocation, options);
    command.args(staged.paths()).args(&invocation.checker);
    command.stdin(Stdio::null()).stderr(Stdio::piped());
    // Then the messages are among the solutions.
    if invocation.has("--json-stream") {
        command.stdout(Stdio::piped());
    }
    release_memory();
    info!("solving with {command:?}");
    let spawned = Foreground::spawn(&mut command);
    let mut child = spawned.map_err(|error| cannot_start(&command, &error))?;
    let status = std::thread::scope(|scope| {
        if let Some(messages) = child.0.stderr.take() {
            scope.spawn(|| relay::messages(messages, &staged));
        }
        if let Some(stream) = child.0.stdout.take() {
            scope.spawn(|| relay::json_stream(stream, &staged));
        }
        child.wait()
    })?;
    info!("MiniZinc ended with {status}");
    Ok(exit_code(status))
}

/// MiniZinc with all flags, and without files.
pub(crate) fn command(invocation: &Invocation, options: &Options) -> Command {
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
    for flag in &invocation.flags {
        command.args(flag.words());
    }
    command
}

/// The code that a shell would give.
pub(crate) fn exit_code(status: ExitStatus) -> u8 {
    let by_signal = status.signal().map(|signal| 128 + signal);
    status.code().or(by_signal).unwrap_or(1) as u8
}
