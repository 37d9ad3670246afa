//! The files that MiniZinc flattens: the user's own, or a model whose annotations have been tabled.

use std::path::PathBuf;
use std::process::Command;

use super::summary::Place;
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::compile::Compiled;
use crate::minizinc::{Failure, child};
use crate::options::Options;
use crate::solve::invocation::Invocation;
use crate::solve::staged::Staged;

pub(super) struct Model<'a> {
    invocation: &'a Invocation,
    /// `None` for the user's own files.
    staged: Option<Staged<'a>>,
}

impl<'a> Model<'a> {
    pub fn new(invocation: &'a Invocation, compiled: Option<&'a Compiled>) -> Result<Self> {
        let staged =
            compiled.map(|compiled| Staged::new(&compiled.model, &compiled.provenance, invocation));
        Ok(Self {
            invocation,
            staged: staged.transpose()?,
        })
    }

    /// MiniZinc with the model, its data and the user's flags.
    pub fn command(&self, options: &Options) -> Command {
        let mut command = crate::solve::command(self.invocation, options);
        let input = &self.invocation.input;
        if let Some(staged) = &self.staged {
            command.args(staged.paths());
        } else {
            command.args(&input.files);
            for assignments in &input.assignments {
                command.arg("-D").arg(assignments);
            }
            for json in &input.json {
                command.arg("--cmdline-json-data").arg(json);
            }
        }
        command.args(&self.invocation.checker);
        command
    }

    /// Flattens it, with `flags` saying where to.
    pub fn flatten(&self, options: &Options, flags: &[&std::ffi::OsStr]) -> Result<()> {
        // Flattening is what the user would do anyway, so the limits on tabling are not for it.
        let budget = Budget::new(std::time::Duration::MAX, u64::MAX);
        match child::capture(self.command(options).arg("-c").args(flags), &budget) {
            Ok(_) => Ok(()),
            Err(Failure::Fatal(error)) => Err(error),
            Err(Failure::Stopped(stop)) => Err(Error::new(&stop).of_kind(stop.kind())),
            Err(Failure::Rejected(message)) => {
                let traced = self.staged.as_ref().map(|staged| staged.trace(&message));
                Err(Error::new(format!(
                    "MiniZinc rejects the model; mend it and run mddc again\n{}",
                    traced.unwrap_or(message).replace("Error: ", "").trim_end()
                )))
            }
        }
    }

    /// The user's file and line for a place in a file that MiniZinc was given.
    pub fn users_place(&self, file: &str, line: usize) -> Place {
        let traced = self
            .staged
            .as_ref()
            .and_then(|staged| staged.find(file, Some(line)));
        if let Some(place) = traced {
            return Place {
                file: place.path.to_owned(),
                line: place.line.unwrap_or(line),
            };
        }
        // MiniZinc makes each path absolute, and a wrapper may put it under a folder of its own.
        let mut given = self.invocation.input.files.iter();
        let named = given.find(|path| {
            path.canonicalize()
                .is_ok_and(|full| file.ends_with(&*full.to_string_lossy()))
        });
        Place {
            file: named.map_or(file.into(), PathBuf::clone),
            line,
        }
    }
}
