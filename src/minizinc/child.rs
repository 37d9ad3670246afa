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
use crate::base::cleanup::{Litter, Tracked, signal_group, track};
use crate::base::error::{Error, ErrorKind, counted};

/// How often the budget is looked at.
const POLL: Duration = Duration::from_millis(10);
/// How often a process is asked whether its work is done.
const QUICK_POLL: Duration = Duration::from_millis(1);
/// How often a process that has closed its pipes is asked whether it has ended.
const LAST_POLL: Duration = Duration::from_micros(100);

/// Tells that a process has done all that is wanted of it, though it has not ended.
pub(super) type IsDone<'a> = &'a dyn Fn() -> bool;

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
pub(super) struct Running {
    child: Child,
    /// The command line, for the log.
    shown: String,
    /// All that it is going to read from standard input.
    input: String,
    _tracked: Tracked,
}

/// The standard output of a run that succeeds.
pub(crate) fn capture(command: &mut Command, budget: &Budget) -> Result<String, Failure> {
    Running::start(command)?.finish(budget)
}

impl Running {
    pub fn start(command: &mut Command) -> Result<Self, Error> {
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .process_group(0);
        let started = track(|| command.spawn(), |child| Litter::ProcessGroup(child.id()));
        let (child, _tracked) = started.map_err(|error| cannot_start(command, &error))?;
        Ok(Self {
            child,
            shown: shown(command),
            input: String::new(),
            _tracked,
        })
    }

    pub fn has_ended(&mut self) -> bool {
        !matches!(self.child.try_wait(), Ok(None))
    }

    /// It gets `input` when it is seen to its end, and waits for that until then.
    pub fn with_input(mut self, input: String) -> Self {
        self.input = input;
        self
    }

    /// Its standard output, if it succeeds.
    pub fn finish(mut self, budget: &Budget) -> Result<String, Failure> {
        self.finish_early(None, budget)
    }

    /// The same, but it is killed and counts as a success once `is_done` says so. It may be still
    /// dying then, which dropping it waits for.
    pub fn finish_early(
        &mut self,
        is_done: Option<IsDone<'_>>,
        budget: &Budget,
    ) -> Result<String, Failure> {
        let start = Instant::now();
        let outcome = run(&mut self.child, &self.input, is_done, budget);
        let seconds = start.elapsed().as_secs_f64();
        let verdict = verdict(&outcome);
        info!("ran `{}` in {seconds:.3} s: {verdict}", self.shown);
        outcome
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if !self.has_ended() {
            signal_group(self.child.id(), libc::SIGKILL);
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

fn run(
    child: &mut Child,
    input: &str,
    is_done: Option<IsDone<'_>>,
    budget: &Budget,
) -> Result<String, Failure> {
    let mut pipes = Pipes::of(child, input);
    let status = wait(child, &mut pipes, is_done, budget);
    // This also ends any stray descendant that would go on writing.
    signal_group(child.id(), libc::SIGKILL);
    let status = status?;
    while pipes.serve(Duration::ZERO) {}
    let Some(status) = status.filter(|status| !status.success()) else {
        return Ok(text(pipes.stdout.bytes));
    };
    let message = text(pipes.stderr.bytes);
    if message.trim().is_empty() {
        return Err(Failure::Rejected(format!("MiniZinc ended with {status}")));
    }
    Err(Failure::Rejected(message))
}

/// Waits until the process has ended, or the budget is spent. One that is done has no status.
fn wait(
    child: &mut Child,
    pipes: &mut Pipes<'_>,
    is_done: Option<IsDone<'_>>,
    budget: &Budget,
) -> Result<Option<ExitStatus>, Failure> {
    let pause = if is_done.is_some() { QUICK_POLL } else { POLL };
    let mut checked = Instant::now();
    loop {
        if pipes.are_open() {
            pipes.serve(pause);
        } else {
            std::thread::sleep(LAST_POLL);
        }
        if let Some(status) = child.try_wait().map_err(Error::from)? {
            return Ok(Some(status));
        }
        if is_done.is_some_and(|is_done| is_done()) {
            return Ok(None);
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
    use crate::options::Options;

    fn outcome(script: &str, input: String) -> Result<String, Failure> {
        let running = Running::start(Command::new("sh").args(["-c", script])).unwrap();
        running
            .with_input(input)
            .finish(&Options::default().budget())
    }

    #[test]
    fn more_than_a_pipe_holds_goes_in_and_out() {
        let input = "a line\n".repeat(100_000);
        assert!(outcome("cat", input.clone()).is_ok_and(|output| output == input));
    }

    #[test]
    fn a_process_that_reads_nothing_is_heard_all_the_same() {
        let outcome = outcome("echo no >&2; exit 1", "a line\n".repeat(100_000));
        assert!(matches!(outcome, Err(Failure::Rejected(said)) if said == "no\n"));
    }

    #[test]
    fn a_descendant_that_keeps_the_pipes_is_not_waited_for() {
        let outcome = outcome("sleep 1000 & echo done", String::new());
        assert!(outcome.is_ok_and(|output| output == "done\n"));
    }
}
