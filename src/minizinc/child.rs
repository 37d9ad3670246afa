//! Runs a child process within a budget. It gets a process group of its own, so that stopping it stops all of it.

use std::io::{self, Read};
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use super::Failure;
use crate::base::budget::Budget;
use crate::base::cleanup::{Litter, signal_group, track};
use crate::base::error::{Error, ErrorKind};

/// How often the budget is looked at.
const POLL: Duration = Duration::from_millis(10);

/// The error for a `minizinc` that could not be started.
pub(crate) fn cannot_start(command: &Command, error: &io::Error) -> Error {
    Error::new(format!(
        "cannot run `{}`: {error}; install MiniZinc (`sudo apt-get install minizinc`, or from \
         https://www.minizinc.org), or name it with --minizinc PATH",
        command.get_program().display()
    ))
    .of_kind(ErrorKind::MissingMiniZinc)
}

/// The standard output of a run that succeeds.
pub(super) fn capture(command: &mut Command, budget: &Budget) -> Result<String, Failure> {
    command
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .process_group(0);
    let started = track(|| command.spawn(), |child| Litter::ProcessGroup(child.id()));
    let (mut child, _tracked) = started.map_err(|error| cannot_start(command, &error))?;
    let (stdout, stderr, group) = (child.stdout.take(), child.stderr.take(), child.id());
    let (ended, outcome) = mpsc::channel();
    std::thread::scope(|scope| {
        let (stdout, stderr) = (scope.spawn(|| drain(stdout)), scope.spawn(|| drain(stderr)));
        scope.spawn(move || ended.send(child.wait()));
        let status = loop {
            match outcome.recv_timeout(POLL) {
                Ok(status) => break Ok(status),
                Err(RecvTimeoutError::Disconnected) => break Ok(Err(io::ErrorKind::Other.into())),
                Err(RecvTimeoutError::Timeout) => {}
            }
            if let Err(stop) = budget.check(resident_bytes(group)) {
                break Err(stop);
            }
        };
        // This also ends any stray descendant that would hold the pipes open.
        signal_group(group, libc::SIGKILL);
        let status = status.map_err(Failure::Stopped)?.map_err(Error::from)?;
        let [stdout, stderr] = [stdout, stderr].map(crate::base::threads::join);
        match (status.success(), stderr.trim()) {
            (true, _) => Ok(stdout),
            (false, "") => Err(Failure::Rejected(format!("MiniZinc ended with {status}"))),
            (false, _) => Err(Failure::Rejected(stderr)),
        }
    })
}

fn drain(pipe: Option<impl Read>) -> String {
    let mut bytes = Vec::new();
    _ = pipe.map(|mut pipe| pipe.read_to_end(&mut bytes));
    String::from_utf8(bytes)
        .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
}

/// The resident memory of a process and its descendants; 0 where the system has no `/proc`.
fn resident_bytes(process: u32) -> usize {
    let read =
        |file: &str| std::fs::read_to_string(format!("/proc/{process}/{file}")).unwrap_or_default();
    let status = read("status");
    let own = status.lines().find_map(|line| {
        line.strip_prefix("VmRSS:")?
            .trim()
            .strip_suffix(" kB")?
            .parse::<usize>()
            .ok()
    });
    let children = read(&format!("task/{process}/children"));
    own.unwrap_or(0) * 1024
        + children
            .split_whitespace()
            .filter_map(|child| child.parse().ok())
            .map(resident_bytes)
            .sum::<usize>()
}
