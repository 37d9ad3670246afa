//! What becomes of a signal that would end the process.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus};
use std::sync::atomic::{AtomicU32, Ordering::SeqCst};

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

use crate::base::cleanup::{clear_for_exit, uninterrupted};
use crate::base::error::Result;

/// The process id of the [`Foreground`] child, or [`NOBODY`].
static FOREGROUND: AtomicU32 = AtomicU32::new(NOBODY);
const NOBODY: u32 = 0;

/// Makes a signal that ends the process first clear away its children and scratch files. While a
/// model is being solved, the signal goes to MiniZinc instead, which can then print the best
/// solution so far.
pub fn end_on_signals() -> Result<()> {
    let mut signals = Signals::new([SIGINT, SIGTERM, SIGHUP, SIGQUIT])?;
    std::thread::spawn(move || {
        for signal in &mut signals {
            match uninterrupted(|| FOREGROUND.load(SeqCst)) {
                NOBODY => {
                    clear_for_exit();
                    _ = emulate_default_handler(signal);
                }
                child => pass_on(signal, child),
            }
        }
    });
    Ok(())
}

fn pass_on(signal: i32, child: u32) {
    // MiniZinc stops its solver only on these two.
    let signal = if signal == SIGINT { SIGINT } else { SIGTERM };
    // SAFETY: `kill` takes no pointers, and the process is this one's child.
    _ = unsafe { libc::kill(child as libc::pid_t, signal) };
}

/// A child that gets this process's signals. There is at most one at a time.
pub(crate) struct Foreground(pub Child);

impl Foreground {
    pub fn spawn(command: &mut Command) -> io::Result<Self> {
        // In a group of its own, it gets a terminal's Ctrl-C once, from here, and not twice.
        command.process_group(0);
        uninterrupted(|| {
            let child = command.spawn()?;
            let before = FOREGROUND.swap(child.id(), SeqCst);
            debug_assert_eq!(before, NOBODY);
            Ok(Self(child))
        })
    }

    pub fn wait(mut self) -> io::Result<ExitStatus> {
        let status = self.0.wait();
        FOREGROUND.store(NOBODY, SeqCst);
        status
    }
}
