//! One run of the solver: its process, and what it prints.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::process::{ChildStdout, Stdio};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::Signal;
use signal_hook::consts::SIGINT;
use tracing::info;

use super::Port;
use super::program::{Errand, Task};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::file::Scratch;
use crate::driver::solve::exit_code;
use crate::driver::solve::group::Group;
use crate::minizinc::flatzinc::json;

pub(super) const SEPARATOR: &str = "----------";
pub(crate) const COMPLETE: &str = "==========";
pub(super) const UNSATISFIABLE: &str = "=====UNSATISFIABLE=====";
pub(super) const UNKNOWN: &str = "=====UNKNOWN=====";
pub(super) const ERROR: &str = "=====ERROR=====";
const OTHER_STATUSES: [&str; 2] = ["=====UNBOUNDED=====", "=====UNSATorUNBOUNDED====="];

/// How long a silent solver is listened to before the signals and the clock are looked at.
const TICK: Timespec = Timespec {
    tv_sec: 0,
    tv_nsec: 10_000_000,
};
/// How long a solver may overrun a time limit that it was given, or ignore a signal. MiniZinc is
/// less patient, so this counts only where mddc runs without it.
const PATIENCE: Duration = Duration::from_secs(10);
/// A solver does not rest for this long before the time limit.
const LAST_WORDS: Duration = Duration::from_millis(200);

pub(super) enum Message {
    /// The assignments of a solution, each line with its end.
    Solution(String),
    /// A line that is no part of a solution, without its end.
    Comment(String),
    Status(&'static str),
    /// Nothing has come for a moment.
    Quiet,
}

pub(super) struct Run<'a> {
    port: &'a Port<'a>,
    /// It is dropped before the folder with its file.
    group: Group,
    _scratch: Option<Scratch>,
    /// There is none once it has been closed.
    output: Option<ChildStdout>,
    /// The start of a line, and the lines of a solution that has not ended.
    line: Vec<u8>,
    solution: String,
    messages: VecDeque<Message>,
    /// When mddc has to stop it.
    deadline: Option<Instant>,
    /// The last signal that it was sent, and when.
    signalled: Option<(Signal, Instant)>,
    /// Whether its processes are stopped, so that another lane has the core.
    is_resting: bool,
}

impl<'a> Run<'a> {
    /// Starts the solver on `text`, to end by `deadline`.
    pub fn start(
        port: &'a Port<'a>,
        text: &str,
        task: Task,
        deadline: Option<Instant>,
    ) -> Result<Self> {
        let problem = port.problem();
        let program = problem.program;
        let (scratch, file) = if program.reads_json {
            let json = json::from_text(text).map_err(|fault| Error::new(fault.message))?;
            in_scratch("model.fzn.json", &json)?
        } else if std::ptr::eq(text, problem.text) {
            (None, problem.path.to_owned())
        } else {
            in_scratch("model.fzn", text)?
        };
        let errand = Errand {
            request: problem.request,
            task,
            has_objective: problem.objective().is_some(),
            threads: port.threads(),
            deadline,
        };
        let mut command = program.command_for(errand, &file);
        command.stdin(Stdio::null()).stdout(Stdio::piped());
        info!("solving with {command:?}");
        let group = Group::spawn(&mut command, scratch.as_ref().map(Scratch::path));
        let mut group = group.map_err(|error| cannot_run(&program.command[0], &error))?;
        let overtime = PATIENCE * u32::from(program.keeps_time());
        Ok(Self {
            port,
            output: group.child.stdout.take(),
            group,
            _scratch: scratch,
            line: Vec::new(),
            solution: String::new(),
            messages: VecDeque::new(),
            deadline: deadline.map(|deadline| deadline + overtime),
            signalled: None,
            is_resting: false,
        })
    }

    /// There is none once the solver has closed its output.
    pub fn next_message(&mut self) -> Option<Message> {
        self.pass_on_stops();
        if self.messages.is_empty() {
            self.listen()?;
        }
        Some(self.messages.pop_front().unwrap_or(Message::Quiet))
    }

    /// Whether a further solution has come already.
    pub fn has_solution_waiting(&self) -> bool {
        let mut messages = self.messages.iter();
        messages.any(|message| matches!(message, Message::Solution(_)))
    }

    /// The exit code. As in MiniZinc, a solver that was stopped has not failed.
    pub fn finish(mut self) -> u8 {
        let mut pause = Duration::from_micros(50);
        loop {
            match self.group.child.try_wait() {
                Ok(Some(_)) if self.signalled.is_some() => return 0,
                Ok(Some(status)) => return exit_code(status),
                Ok(None) => self.pass_on_stops(),
                Err(_) => return 1,
            }
            std::thread::sleep(pause);
            pause = (2 * pause).min(Duration::from_millis(10));
        }
    }

    /// What it has printed since its last solution, other than comments.
    pub fn rest(&self) -> &str {
        &self.solution
    }

    /// A solver that rests has to be awake in time to print its last words.
    fn rest_or_wake(&mut self) {
        let left = self.port.problem().request.time_left();
        let may_rest =
            self.port.stage.signal.get().is_none() && left.is_none_or(|it| it > LAST_WORDS);
        let rests = may_rest && self.port.should_rest();
        match (std::mem::replace(&mut self.is_resting, rests), rests) {
            (false, true) => self.group.pause(),
            (true, false) => self.group.signal(Signal::CONT),
            _ => {}
        }
    }

    fn pass_on_stops(&mut self) {
        self.rest_or_wake();
        let signal = match (self.signalled, self.port.stage.signal.get()) {
            (Some((_, when)), _) if when.elapsed() > PATIENCE => Signal::KILL,
            (_, Some(SIGINT)) => Signal::INT,
            (_, Some(_)) => Signal::TERM,
            _ if self.port.is_dismissed() => Signal::KILL,
            _ if self.deadline.is_some_and(|it| Instant::now() > it) => Signal::INT,
            _ => return,
        };
        if self.signalled.is_none_or(|(last, _)| last != signal) {
            self.group.signal(signal);
            self.signalled = Some((signal, Instant::now()));
        }
    }

    /// Takes what the solver prints within a tick. It fails if there can be no more.
    fn listen(&mut self) -> Option<()> {
        let output = self.output.as_mut()?;
        let mut awaited = [PollFd::new(output, PollFlags::IN)];
        if poll(&mut awaited, Some(&TICK)).unwrap_or(0) == 0 {
            return Some(());
        }
        let mut buffer = [0; 1 << 14];
        let bytes = match output.read(&mut buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => &[],
            Ok(0) | Err(_) => {
                self.output = None;
                &b"\n"[..]
            }
            Ok(length) => &buffer[..length],
        };
        let mut line = std::mem::take(&mut self.line);
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            line.extend_from_slice(piece);
            if line.ends_with(b"\n") {
                self.take_line(String::from_utf8_lossy(&line).trim_end_matches(['\r', '\n']));
                line.clear();
            }
        }
        self.line = line;
        Some(())
    }

    fn take_line(&mut self, line: &str) {
        let statuses = [COMPLETE, UNSATISFIABLE, UNKNOWN, ERROR].into_iter();
        let message = if line == SEPARATOR {
            Message::Solution(std::mem::take(&mut self.solution))
        } else if let Some(status) = statuses.chain(OTHER_STATUSES).find(|&it| it == line) {
            Message::Status(status)
        } else if line.trim_start().starts_with('%') {
            Message::Comment(line.to_owned())
        } else if line.is_empty() {
            return;
        } else {
            self.solution.push_str(line);
            return self.solution.push('\n');
        };
        self.messages.push_back(message);
    }
}

fn in_scratch(name: &str, text: &str) -> Result<(Option<Scratch>, std::path::PathBuf)> {
    let scratch = Scratch::new()?;
    let path = scratch.write(name, text)?;
    Ok((Some(scratch), path))
}

pub(crate) fn cannot_run(program: &str, error: &io::Error) -> Error {
    let message = format!("cannot run `{program}`: {error}; check the solver's installation");
    Error::new(message).of_kind(ErrorKind::System)
}
