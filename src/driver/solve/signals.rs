//! What becomes of a signal that would end the process.

use std::io;
use std::path::Path;
use std::process::{Child, Command, ExitStatus};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

use super::group::{Group, MDDC};
use crate::base::cleanup::clear_for_exit;
use crate::base::error::Result;

/// MiniZinc ends its solver within half of this, once it has noticed a signal.
const PAUSE_BEFORE_REPEAT: Duration = Duration::from_secs(1);

type Listener = Box<dyn Fn(i32) + Send>;

/// Whoever gets the signals, which then do not end the process.
static LISTENER: Mutex<Option<Listener>> = Mutex::new(None);

fn listener() -> MutexGuard<'static, Option<Listener>> {
    LISTENER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Makes a signal that ends the process first clear away its children and scratch files. While a
/// model is being solved, the signal goes to MiniZinc or to the solver instead, which can then print
/// the best solution so far. Only the `mddc` program calls this.
pub fn end_on_signals() -> Result<()> {
    if let Ok(program) = crate::base::system::program() {
        MDDC.get_or_init(|| program);
    }
    let mut signals = Signals::new([SIGINT, SIGTERM, SIGHUP, SIGQUIT])?;
    std::thread::Builder::new().spawn(move || {
        for signal in &mut signals {
            match &*listener() {
                Some(listener) => listener(signal),
                None => {
                    clear_for_exit();
                    _ = emulate_default_handler(signal);
                }
            }
        }
    })?;
    Ok(())
}

/// Has `on_signal` called with each signal from now on.
pub(crate) fn listen(on_signal: impl Fn(i32) + Send + 'static) {
    *listener() = Some(Box::new(on_signal));
}

/// A child that gets this process's signals. There is at most one at a time.
pub(crate) enum Foreground {
    /// In a group of its own, it gets a terminal's Ctrl-C once, from here, and not twice.
    Apart(Group),
    /// It stays in this process's group, as only that may read from the terminal.
    Interactive(Child),
}

impl Foreground {
    /// `scratch` is a folder to remove if mddc is killed.
    pub fn spawn(command: &mut Command, scratch: Option<&Path>) -> io::Result<Self> {
        let mut listener = listener();
        let group = Group::spawn(command, scratch)?;
        let child = Pid::from_child(&group.child);
        *listener = Some(Box::new(move |signal| pass_on(child, signal)));
        Ok(Self::Apart(group))
    }

    pub fn spawn_interactive(command: &mut Command) -> io::Result<Self> {
        let mut listener = listener();
        let spawned = command.spawn()?;
        let child = Pid::from_child(&spawned);
        // The terminal sends it Ctrl-C itself.
        *listener = Some(Box::new(move |signal| match signal {
            SIGINT => {}
            _ => _ = kill_process(child, Signal::TERM),
        }));
        Ok(Self::Interactive(spawned))
    }

    /// Has each signal repeated until the child ends. MiniZinc overlooks one that comes while it
    /// handles a solver's output, for as long as the solver then stays quiet.
    pub fn repeat_signals(&self) {
        let Self::Apart(group) = self else {
            return;
        };
        let child = Pid::from_child(&group.child);
        let attendance = Arc::new(());
        listen(move |signal| {
            pass_on(child, signal);
            let attendance = Arc::downgrade(&attendance);
            _ = std::thread::Builder::new().spawn(move || repeat(child, signal, &attendance));
        });
    }

    pub fn child(&mut self) -> &mut Child {
        match self {
            Self::Apart(group) => &mut group.child,
            Self::Interactive(child) => child,
        }
    }

    pub fn wait(mut self) -> io::Result<ExitStatus> {
        let status = self.child().wait();
        *listener() = None;
        status
    }
}

/// MiniZinc stops its solver only on these two.
fn pass_on(child: Pid, signal: i32) {
    match signal {
        SIGINT => _ = kill_process(child, Signal::INT),
        _ => _ = kill_process(child, Signal::TERM),
    }
}

/// `attendance` lives as long as the listener of `child` does.
fn repeat(child: Pid, signal: i32, attendance: &Weak<()>) {
    loop {
        std::thread::sleep(PAUSE_BEFORE_REPEAT);
        let _listener = listener();
        if attendance.strong_count() == 0 {
            return;
        }
        pass_on(child, signal);
    }
}
