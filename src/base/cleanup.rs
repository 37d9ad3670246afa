//! What must not outlive an interrupted run: child processes, scratch folders and half-written
//! files.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{fs, io};

use rustix::process::{Pid, Signal, kill_process_group};

/// Something to clear away.
#[derive(Clone, PartialEq)]
pub(crate) enum Litter {
    ProcessGroup(u32),
    Path(PathBuf),
}

impl Litter {
    /// A failure goes unreported, as the process is about to end.
    fn clear(&self) {
        match self {
            Self::ProcessGroup(group) => kill_group(*group),
            Self::Path(path) if path.is_dir() => _ = fs::remove_dir_all(path),
            Self::Path(path) => _ = fs::remove_file(path),
        }
    }
}

static LITTER: Mutex<Vec<Litter>> = Mutex::new(Vec::new());

fn registry() -> MutexGuard<'static, Vec<Litter>> {
    LITTER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Keeps something on the list until it is dropped.
pub(crate) struct Tracked(Litter);

impl Drop for Tracked {
    fn drop(&mut self) {
        registry().retain(|litter| *litter != self.0);
    }
}

/// Makes something and lists it, with no moment between the two at which an interrupt could miss
/// it.
pub(crate) fn track<T>(
    make: impl FnOnce() -> io::Result<T>,
    describe: impl FnOnce(&T) -> Litter,
) -> io::Result<(T, Tracked)> {
    let mut registry = registry();
    let made = make()?;
    let litter = describe(&made);
    registry.push(litter.clone());
    Ok((made, Tracked(litter)))
}

/// Runs `work`, which no clean-up may overlap.
pub(crate) fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    let _registry = registry();
    work()
}

/// Kills a process group that this process has made, unless it has ended.
pub(crate) fn kill_group(group: u32) {
    if let Some(group) = group.try_into().ok().and_then(Pid::from_raw) {
        _ = kill_process_group(group, Signal::KILL);
    }
}

/// Kills the children and removes the files. The list stays locked, so nothing new can start: the
/// process must end.
pub(crate) fn clear_for_exit() {
    clear(registry());
}

/// The same, for a thread that may hold the list itself. Then nothing is cleared.
pub(super) fn clear_without_waiting() {
    if let Ok(registry) = LITTER.try_lock() {
        clear(registry);
    }
}

fn clear(registry: MutexGuard<'static, Vec<Litter>>) {
    for litter in registry.iter().rev() {
        litter.clear();
    }
    std::mem::forget(registry);
}
