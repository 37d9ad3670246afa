//! Runs MiniZinc on a compiled model as if the user had: its output, its signals and its exit code pass through.

pub(crate) mod wrapper;

use std::ffi::OsString;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicU32, Ordering::SeqCst};

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;

use crate::base::cleanup::{clear_for_exit, uninterrupted};
use crate::base::error::Result;
use crate::base::file::Scratch;
use crate::minizinc::child::cannot_start;
use crate::options::{Input, Options};

/// The MiniZinc that is solving, or 0.
static SOLVING: AtomicU32 = AtomicU32::new(0);

/// Makes a signal that ends the process first clear away its children and scratch files. While a model is being solved,
/// the signal goes to MiniZinc instead, which can then print the best solution so far.
pub fn end_on_signals() -> Result<()> {
    let mut signals = Signals::new([SIGINT, SIGTERM, SIGHUP, SIGQUIT])?;
    std::thread::spawn(move || {
        for signal in &mut signals {
            match uninterrupted(|| SOLVING.load(SeqCst)) {
                0 => {
                    clear_for_exit();
                    _ = signal_hook::low_level::emulate_default_handler(signal);
                }
                // MiniZinc stops its solver only on the first two, so the others become the second.
                // SAFETY: `kill` takes no pointers, and the process is this one's child.
                child => {
                    _ = unsafe {
                        libc::kill(
                            child as libc::pid_t,
                            if signal == SIGINT { SIGINT } else { SIGTERM },
                        )
                    }
                }
            }
        }
    });
    Ok(())
}

/// Solves `model` with the target solver and `flags`, and returns MiniZinc's exit code.
pub fn solve(model: &str, input: &Input, options: &Options, flags: &[OsString]) -> Result<u8> {
    let scratch = Scratch::new()?;
    let mut command = Command::new(&options.minizinc);
    command.args(
        options
            .solver
            .iter()
            .flat_map(|solver| ["--solver", solver]),
    );
    input
        .include_dirs
        .iter()
        .for_each(|folder| _ = command.arg("-I").arg(folder));
    // In a group of its own, it gets a terminal's Ctrl-C once, from here, and not twice.
    command
        .args(flags)
        .arg(scratch.write("tabled-model.mzn", model)?)
        .stdin(Stdio::null())
        .process_group(0);
    crate::base::budget::release_memory();
    let started = uninterrupted(|| {
        command
            .spawn()
            .inspect(|child| SOLVING.store(child.id(), SeqCst))
    });
    let status = started
        .map_err(|error| cannot_start(&command, &error))?
        .wait();
    SOLVING.store(0, SeqCst);
    Ok(status.map(|status| {
        status
            .code()
            .or(status.signal().map(|signal| 128 + signal))
            .unwrap_or(1) as u8
    })?)
}
