//! A command that has ended.

use std::collections::BTreeSet;
use std::process::{Command, Stdio};

/// The exit code of a command, and what it printed.
pub struct Run {
    /// `None` if a signal ended it.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    /// Checks that the command succeeded.
    #[track_caller]
    pub fn ok(self) -> Self {
        assert_eq!(self.code, Some(0), "{}{}", self.stdout, self.stderr);
        self
    }

    /// Checks the exit code, and that standard error has each of `words`.
    #[track_caller]
    pub fn ends(self, code: i32, words: &[&str]) -> Self {
        assert_eq!(self.code, Some(code), "{}", self.stderr);
        for word in words {
            super::assert_has(&self.stderr, word);
        }
        self
    }

    /// The solutions of a complete search, or `None` if it was not one.
    pub fn solutions(&self) -> Option<BTreeSet<String>> {
        let mut parts: Vec<&str> = self.stdout.split("----------\n").collect();
        let status = parts.pop()?.trim();
        let is_complete = matches!(status, "==========" | "=====UNSATISFIABLE=====");
        if self.code != Some(0) || !is_complete {
            return None;
        }
        Some(parts.into_iter().map(str::to_owned).collect())
    }

    /// The solutions of a search that must have been complete.
    #[track_caller]
    pub fn all_solutions(&self) -> BTreeSet<String> {
        let Some(solutions) = self.solutions() else {
            panic!("the search did not finish: {}", self.stderr);
        };
        solutions
    }
}

/// Runs `command` to its end.
pub fn finish(command: &mut Command) -> Run {
    let output = command.stdin(Stdio::null()).output();
    let output = output.unwrap_or_else(|error| {
        let program = command.get_program();
        panic!(
            "cannot run {program:?}: {error}. \
             These tests need it; `tools/setup --tests` installs it"
        )
    });
    Run {
        code: output.status.code(),
        stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
        stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
    }
}
