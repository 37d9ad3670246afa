//! A child with all its descendants, none of which outlives mddc.
//!
//! They are one process group, whose leader is a *keeper*: a second mddc that does nothing but wait
//! on a pipe from the first. The pipe closes however the first ends, even by `kill -9`, and the
//! keeper then ends the group.

use std::io;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::OnceLock;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_current_process_group, kill_process, kill_process_group};

use crate::base::cleanup::{Litter, Tracked, track};

/// The time that a MiniZinc in the group gets to stop its own solver, which is in another group.
const LAST_MOMENT: Duration = Duration::from_millis(700);

/// The `mddc` program. It is not known within any other program, whose groups then have no keeper.
pub(super) static MDDC: OnceLock<PathBuf> = OnceLock::new();

/// All its processes are killed when it is dropped.
pub(crate) struct Group {
    pub child: Child,
    keeper: Option<Child>,
    id: Pid,
    _tracked: Tracked,
}

impl Group {
    /// `scratch` is a folder that the keeper removes if mddc is killed.
    pub fn spawn(command: &mut Command, scratch: Option<&Path>) -> io::Result<Self> {
        let mut keeper = start_keeper(scratch);
        command.process_group(keeper.as_ref().map_or(0, |keeper| keeper.id() as i32));
        let leader = |child: &Child| Litter::ProcessGroup(keeper.as_ref().unwrap_or(child).id());
        match track(|| command.spawn(), leader) {
            Ok((child, _tracked)) => Ok(Self {
                id: Pid::from_child(keeper.as_ref().unwrap_or(&child)),
                child,
                keeper,
                _tracked,
            }),
            Err(error) => {
                _ = keeper.as_mut().map(|it| it.kill().and_then(|()| it.wait()));
                Err(error)
            }
        }
    }

    pub fn signal(&self, signal: Signal) {
        _ = kill_process_group(self.id, signal);
    }

    /// Stops all but the keeper, until they are sent [`Signal::CONT`].
    pub fn pause(&self) {
        self.signal(Signal::STOP);
        if self.keeper.is_some() {
            _ = kill_process(self.id, Signal::CONT);
        }
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        self.signal(Signal::KILL);
        _ = self.child.wait();
        _ = self.keeper.as_mut().map(Child::wait);
    }
}

fn start_keeper(scratch: Option<&Path>) -> Option<Child> {
    let mut keeper = Command::new(MDDC.get()?);
    keeper.arg("keep").args(scratch).process_group(0);
    keeper.stdin(Stdio::piped());
    keeper.stdout(Stdio::null()).stderr(Stdio::null());
    keeper.spawn().ok()
}

/// Is the keeper of this process group: it waits until standard input is closed, and ends the group.
pub fn keep(scratch: Option<&Path>) {
    // A group that this process does not lead is somebody else's.
    if rustix::process::getpgrp() != rustix::process::getpid() {
        return;
    }
    super::signals::listen(|_| {});
    _ = io::copy(&mut io::stdin(), &mut io::sink());
    _ = kill_current_process_group(Signal::TERM);
    std::thread::sleep(LAST_MOMENT);
    if let Some(scratch) = scratch.filter(|path| is_scratch(path)) {
        _ = std::fs::remove_dir_all(scratch);
    }
    _ = kill_current_process_group(Signal::KILL);
}

fn is_scratch(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with("mddc-") && path.starts_with(std::env::temp_dir())
}
