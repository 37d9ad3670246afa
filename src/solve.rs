//! Runs MiniZinc on a compiled model as if the user had: its output, its signals and its exit code
//! pass through.

mod flags;
pub(crate) mod install;
pub(crate) mod signals;
pub(crate) mod wrapper;

use std::ffi::OsString;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitStatus, Stdio};

use tracing::info;

use crate::base::budget::release_memory;
use crate::base::error::Result;
use crate::base::file::Scratch;
use crate::minizinc::child::cannot_start;
use crate::options::{Input, Options};
use signals::Foreground;

/// Solves `model` with the solver of `options` and with `flags`, and returns MiniZinc's exit code.
pub fn solve(model: &str, input: &Input, options: &Options, flags: &[OsString]) -> Result<u8> {
    let scratch = Scratch::new()?;
    let mut command = Command::new(&options.minizinc);
    if let Some(solver) = &options.solver {
        command.arg("--solver").arg(solver);
    }
    for folder in &input.include_dirs {
        command.arg("-I").arg(folder);
    }
    command.args(flags);
    command.arg(scratch.write("tabled-model.mzn", model)?);
    command.stdin(Stdio::null());
    release_memory();
    info!("solving with {command:?}");
    let child = Foreground::spawn(&mut command).map_err(|error| cannot_start(&command, &error))?;
    let status = child.wait()?;
    info!("MiniZinc ended with {status}");
    Ok(exit_code(status))
}

/// The code that a shell would give.
fn exit_code(status: ExitStatus) -> u8 {
    let by_signal = status.signal().map(|signal| 128 + signal);
    status.code().or(by_signal).unwrap_or(1) as u8
}
