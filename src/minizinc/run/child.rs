//! Runs a child process within a budget. It gets a process group of its own, so that
//! stopping it stops all of it.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use tracing::{debug, info};

use super::Failure;
use super::pipes::Pipes;
use crate::base::budget::Budget;
use crate::base::cleanup::{Litter, Tracked, kill_group, track};
use crate::base::error::{Error, ErrorKind, counted};

/// How often the budget is looked at.
const POLL: Duration = Duration::from_millis(10);
/// How often a process that has closed its pipes is asked whether it has ended.
const LAST_POLL: Duration = Duration::from_micros(100);

/// The error for a `minizinc` that could not be started.
pub(crate) fn cannot_start(command: &Command, error: &io::Error) -> Error {
    Error::new(format!(
        "cannot run `{}`: {error}; install MiniZinc (`sudo apt-get install minizinc`, or from \
         https://www.minizinc.org), or name it with --minizinc PATH",
        command.get_program().display()
    ))
    .of_kind(ErrorKind::MissingMiniZinc)
}

/// Whether `program`, which may be a name on the `PATH`, is there and is no script.
pub(super) fn is_binary(program: &Path) -> bool {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let found = match program.components().count() {
        1 => std::env::split_paths(&path)
            .map(|folder| folder.join(program))
            .find(|file| file.is_file()),
        _ => Some(program.to_owned()),
    };
    let mut start = [0; 2];
    let file = found.and_then(|file| File::open(file).ok());
    file.is_some_and(|mut file| file.read_exact(&mut start).is_ok()) && start != *b"#!"
}

/// A process that has been started. It is killed when this is dropped.
struct Running {
    child: Child,
    _tracked: Tracked,
}

/// The standard output of a run that succeeds.
pub(crate) fn capture(command: &mut Command, budget: &Budget) -> Result<String, Failure> {
    let start = Instant::now();
    command
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .process_group(0);
    let started = track(|| command.spawn(), |child| Litter::ProcessGroup(child.id()));
    let (child, _tracked) = started.map_err(|error| cannot_start(command, &error))?;
    let mut running = Running { child, _tracked };
    let outcome = run(&mut running.child, budget);
    let seconds = start.elapsed().as_secs_f64();
    let verdict = verdict(&outcome);
    info!("ran `{}` in {seconds:.3} s: {verdict}", shown(command));
    outcome
}

impl Drop for Running {
    fn drop(&mut self) {
        if matches!(self.child.try_wait(), Ok(None)) {
            kill_group(self.child.id());
            _ = self.child.wait();
        }
    }
}

fn verdict(outcome: &Result<String, Failure>) -> String {
    match outcome {
        Ok(output) => format!("{} of output", counted(output.len(), "byte")),
        Err(Failure::Rejected(message)) => {
            debug!("MiniZinc says: {}", message.trim());
            "rejected".into()
        }
        Err(Failure::Stopped(stop)) => format!("stopped, because {stop}"),
        Err(Failure::Fatal(_)) => "it cannot be run".into(),
    }
}

fn shown(command: &Command) -> String {
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    let words: Vec<_> = words.map(OsStr::to_string_lossy).collect();
    words.join(" ")
}

fn run(child: &mut Child, budget: &Budget) -> Result<String, Failure> {
    let mut pipes = Pipes::of(child);
    let status = wait(child, &mut pipes, budget);
    // This also ends any stray descendant that would go on writing.
    kill_group(child.id());
    let status = status?;
    while pipes.read(Duration::ZERO) {}
    if status.success() {
        return Ok(text(pipes.stdout.bytes));
    }
    let message = text(pipes.stderr.bytes);
    if let Some(failure) = super::refusal::by_system(status, &message) {
        return Err(failure);
    }
    if message.trim().is_empty() {
        return Err(Failure::Rejected(format!("MiniZinc ended with {status}")));
    }
    Err(Failure::Rejected(message))
}

/// Waits until the process has ended, or the budget is spent.
fn wait(child: &mut Child, pipes: &mut Pipes, budget: &Budget) -> Result<ExitStatus, Failure> {
    let mut checked = Instant::now();
    loop {
        if pipes.are_open() {
            pipes.read(POLL);
        } else {
            std::thread::sleep(LAST_POLL);
        }
        if let Some(status) = child.try_wait().map_err(Error::from)? {
            return Ok(status);
        }
        if checked.elapsed() >= POLL {
            checked = Instant::now();
            let resident = resident_bytes(child.id());
            budget.check(resident).map_err(Failure::Stopped)?;
        }
    }
}

/// What a process has written, with anything that is not UTF-8 replaced.
pub(super) fn text(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes)
        .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
}

/// The resident memory of a process and its descendants; 0 where the system has no `/proc`.
fn resident_bytes(process: u32) -> usize {
    let status = process_file(process, "status");
    let own = status.lines().find_map(resident_kibibytes).unwrap_or(0) * 1024;
    let children = process_file(process, &format!("task/{process}/children"));
    let children = children.split_whitespace().filter_map(|id| id.parse().ok());
    own + children.map(resident_bytes).sum::<usize>()
}

fn process_file(process: u32, name: &str) -> String {
    std::fs::read_to_string(format!("/proc/{process}/{name}")).unwrap_or_default()
}

fn resident_kibibytes(line: &str) -> Option<usize> {
    let amount = line.strip_prefix("VmRSS:")?.trim();
    amount.strip_suffix(" kB")?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::options::Options;

    fn outcome(script: &str) -> Result<String, Failure> {
        capture(
            Command::new("sh").args(["-c", script]),
            &Options::default().budget(),
        )
    }

    #[test]
    fn more_than_a_pipe_holds_comes_out_of_both() {
        let outcome = outcome("yes line | head -n 100000 >&2; yes line | head -n 100000");
        assert!(outcome.is_ok_and(|output| output == "line\n".repeat(100_000)));
    }

    #[test]
    fn a_process_that_fails_is_heard() {
        let outcome = outcome("echo no >&2; exit 1");
        assert!(matches!(outcome, Err(Failure::Rejected(said)) if said == "no\n"));
    }

    #[test]
    fn a_descendant_that_keeps_the_pipes_is_not_waited_for() {
        let outcome = outcome("sleep 1000 & echo done");
        assert!(outcome.is_ok_and(|output| output == "done\n"));
    }
}
