//! The files that MiniZinc flattens: the user's own, or a model whose annotations have been tabled.

use std::path::{Path, PathBuf};
use std::process::Command;

use super::summary::Place;
use crate::annotated::compile::Compiled;
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::base::file::{Scratch, extension};
use crate::base::options::Options;
use crate::driver::solve::Manner;
use crate::driver::solve::arguments::Flag;
use crate::driver::solve::invocation::Invocation;
use crate::driver::solve::staged::Staged;
use crate::minizinc::flatzinc::declare::missing_predicates;
use crate::minizinc::flatzinc::{Document, json};
use crate::minizinc::run::{Failure, child};
use crate::minizinc::source::decode;

pub(super) struct Model<'a> {
    pub invocation: &'a Invocation,
    /// `None` for the user's own files.
    staged: Option<Staged<'a>>,
    /// The text of FlatZinc that was given as JSON, which MiniZinc would take for data, or
    /// without the declarations that it needs.
    converted: Option<(Scratch, PathBuf)>,
}

impl<'a> Model<'a> {
    pub fn new(invocation: &'a Invocation, compiled: Option<&'a Compiled>) -> Result<Self> {
        let staged =
            compiled.map(|compiled| Staged::new(&compiled.model, &compiled.provenance, invocation));
        Ok(Self {
            invocation,
            staged: staged.transpose()?,
            converted: invocation.flatzinc().map_or(Ok(None), converted)?,
        })
    }

    /// MiniZinc with the model, its data and the user's flags.
    pub fn command(&self, options: &Options) -> Command {
        self.command_with(options, &|_| true)
    }

    /// The same, with only the flags that are wanted.
    pub fn command_with(&self, options: &Options, is_wanted: &dyn Fn(&Flag) -> bool) -> Command {
        let mut command = crate::driver::solve::command(self.invocation, options, is_wanted);
        let input = &self.invocation.input;
        if let Some(staged) = &self.staged {
            command.args(staged.paths());
        } else if let Some((_, path)) = &self.converted {
            command.arg(path);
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

    /// How to run such a command in the foreground.
    pub fn manner(&self) -> Manner<'_> {
        Manner::of(self.invocation, self.staged.as_ref())
    }

    /// Flattens it, with `flags` saying where to.
    pub fn flatten(&self, options: &Options, flags: &[&std::ffi::OsStr]) -> Result<()> {
        self.flatten_within(options, flags, &unlimited())
    }

    pub fn flatten_within(
        &self,
        options: &Options,
        flags: &[&std::ffi::OsStr],
        budget: &Budget,
    ) -> Result<()> {
        match child::capture(self.command(options).arg("-c").args(flags), budget) {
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

    /// The user's file and line for a place in a file that MiniZinc was given. `None` if mddc has
    /// written that line.
    pub fn users_place(&self, file: &str, line: usize) -> Option<Place> {
        let traced = self
            .staged
            .as_ref()
            .and_then(|staged| staged.find(file, Some(line)));
        if let Some(place) = traced {
            return Some(Place {
                file: place.path.to_owned(),
                line: place.line?,
            });
        }
        // MiniZinc makes each path absolute, and a wrapper may put it under a folder of its own.
        let mut given = self.invocation.input.files.iter();
        let named = given.find(|path| {
            path.canonicalize()
                .is_ok_and(|full| file.ends_with(&*full.to_string_lossy()))
        });
        Some(Place {
            file: named.map_or(file.into(), PathBuf::clone),
            line,
        })
    }
}

/// Flattening is what the user would do anyway, so the limits on tabling are not for it.
pub(super) fn unlimited() -> Budget {
    Budget::new(std::time::Duration::MAX, u64::MAX)
}

/// A file with the FlatZinc of `path` as MiniZinc can read it, unless that is how it is.
fn converted(path: &Path) -> Result<Option<(Scratch, PathBuf)>> {
    let content = decode::read(path, &mut Vec::new())?;
    let text = json::as_text(path, &content)?;
    // If mddc cannot read it, MiniZinc will say why.
    let missing = Document::read(&text)
        .map(|it| missing_predicates(&it))
        .unwrap_or_default();
    if extension(path) != "json" && missing.is_empty() {
        return Ok(None);
    }
    let scratch = Scratch::new()?;
    let file = scratch.write("model.fzn", &(missing + &text))?;
    Ok(Some((scratch, file)))
}
