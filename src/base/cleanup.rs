//! What must not outlive an interrupted run: child processes, scratch folders and half-written
//! files.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{fs, io};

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
            Self::ProcessGroup(group) => signal_group(*group, libc::SIGKILL),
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

pub(crate) fn signal_group(group: u32, signal: i32) {
    // SAFETY: `killpg` takes no pointers. The group is one that this process made.
    unsafe { libc::killpg(group as libc::pid_t, signal) };
}

/// Kills the children and removes the files. The list stays locked, so nothing new can start: the
/// process must end.
pub(crate) fn clear_for_exit() {
    let registry = registry();
    for litter in registry.iter().rev() {
        litter.clear();
    }
    std::mem::forget(registry);
}
