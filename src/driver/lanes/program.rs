//! How the user's solver is run on a file of FlatZinc.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::Request;

/// An installed solver has this in its settings, of whose version 1 only `command` is a part.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Program {
    /// The program, and the arguments that it always gets. It is not empty.
    pub command: Vec<String>,
    /// The standard flags that it takes, such as `-a`, and the names of its own.
    pub standard_flags: Vec<String>,
    pub own_flags: Vec<String>,
    /// Whether it reads FlatZinc as JSON.
    pub reads_json: bool,
    /// Whether the program is MiniZinc, which is told to run the solver.
    pub is_minizinc: bool,
}

/// What a run of the solver is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Task {
    /// Just what the user has asked for.
    Request,
    /// The same, with each better solution as soon as it is found.
    Race,
    /// Solutions for another lane, without statistics.
    Completion,
}

impl Program {
    pub fn takes(&self, flag: &str) -> bool {
        self.standard_flags.iter().any(|own| own == flag)
    }

    pub fn has_own(&self, flag: &str) -> bool {
        self.own_flags.iter().any(|own| own == flag)
    }

    /// The program with the arguments that it always gets.
    pub fn bare_command(&self) -> Command {
        let mut command = Command::new(&self.command[0]);
        command.args(&self.command[1..]);
        command
    }

    /// Whether it prints an array without the index sets that the text of the FlatZinc gives it.
    pub(super) fn prints_bare_arrays(&self) -> bool {
        self.is_minizinc || self.reads_json
    }

    /// Whether it ends by itself at a deadline.
    pub(super) fn keeps_time(&self) -> bool {
        self.takes("-t") || self.is_minizinc
    }

    pub(super) fn command_for(&self, errand: Errand<'_>, file: &Path) -> Command {
        let Errand { request, task, .. } = errand;
        let mut command = self.bare_command();
        command.args(request.others_with(errand.threads));
        if task != Task::Request && errand.has_objective {
            command.args(["-i", "-a"].into_iter().find(|flag| self.takes(flag)));
        } else if task != Task::Completion {
            command.args(request.wants_all.then_some("-a"));
            command.args(request.wants_intermediate.then_some("-i"));
            if let Some(count) = request.count {
                command.args(["-n", &count.to_string()]);
            }
        }
        if request.wants_statistics && task != Task::Completion && self.takes("-s") {
            command.arg(self.spelled("-s", "--solver-statistics"));
        }
        if let Some(deadline) = errand.deadline.filter(|_| self.keeps_time()) {
            let left = deadline.saturating_duration_since(Instant::now());
            command.arg(self.spelled("-t", "--time-limit"));
            command.arg(left.as_millis().max(1).to_string());
        }
        if request.is_verbose && task != Task::Completion && self.takes("-v") {
            command.arg(self.spelled("-v", "--verbose-solving"));
        }
        command.arg(file);
        command
    }

    fn spelled(&self, for_solver: &'static str, for_minizinc: &'static str) -> &'static str {
        match self.is_minizinc {
            true => for_minizinc,
            false => for_solver,
        }
    }
}

/// All that decides the flags of one run.
#[derive(Clone, Copy)]
pub(super) struct Errand<'a> {
    pub request: &'a Request,
    pub task: Task,
    pub has_objective: bool,
    pub threads: usize,
    pub deadline: Option<Instant>,
}
