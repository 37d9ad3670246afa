//! The scratch files that MiniZinc solves, and the user's files that they stand for.

use std::path::{Path, PathBuf};

use super::invocation::Invocation;
use crate::base::error::Result;
use crate::base::file::Scratch;
use crate::minizinc::source::json::entries;
use crate::minizinc::source::render::{Places, Provenance, UsersPlace};
use crate::minizinc::source::{Data, Format};

pub(crate) struct Staged<'a> {
    _scratch: Scratch,
    /// As MiniZinc spells it in its messages, which goes for the data's paths too.
    model: String,
    places: &'a Places,
    data: Vec<StagedData<'a>>,
}

struct StagedData<'a> {
    path: String,
    /// The user's file, which has the same lines.
    original: &'a Path,
}

impl<'a> Staged<'a> {
    /// The data stays within `model` if it can. But a checker is given only the data of other
    /// files, and some names can be spelled only in JSON.
    pub fn new(model: &str, provenance: &'a Provenance, invocation: &Invocation) -> Result<Self> {
        let scratch = Scratch::new()?;
        let places = &provenance.places;
        let mut data = Vec::new();
        let model = if invocation.checker.is_some() || provenance.has_respelled_names {
            for given in provenance.data.iter().filter(|given| !is_empty_json(given)) {
                let extension = match given.format {
                    Format::Assignments => "dzn",
                    Format::Json => "json",
                };
                let name = format!("data-{}.{extension}", data.len() + 1);
                data.push(StagedData {
                    path: spelled(scratch.write(&name, &given.text)?),
                    original: &given.path,
                });
            }
            &places.without_data(model)
        } else {
            model
        };
        Ok(Self {
            model: spelled(scratch.write("tabled-model.mzn", model)?),
            _scratch: scratch,
            places,
            data,
        })
    }

    /// The files to give to MiniZinc.
    pub fn paths(&self) -> impl Iterator<Item = &str> {
        let data = self.data.iter().map(|data| data.path.as_str());
        std::iter::once(self.model.as_str()).chain(data)
    }

    /// `message` with the user's files and lines in the place of the scratch files'.
    pub fn trace(&self, message: &str) -> String {
        let mut traced = self.places.trace(&self.model, message);
        for data in &self.data {
            traced = traced.replace(&data.path, &data.original.to_string_lossy());
        }
        traced
    }

    /// The user's place for a line of the file `path`, if that is a scratch file.
    pub fn find(&self, path: &str, line: Option<usize>) -> Option<UsersPlace<'_>> {
        if path == self.model {
            return Some(self.places.find(line));
        }
        let data = self.data.iter().find(|data| data.path == path)?;
        let path = data.original;
        Some(UsersPlace { path, line })
    }
}

/// MiniZinc does not take `{}`.
fn is_empty_json(data: &Data) -> bool {
    data.format == Format::Json
        && entries::read(&data.path, &data.text).is_ok_and(|entries| entries.is_empty())
}

fn spelled(path: PathBuf) -> String {
    let path = path.canonicalize().unwrap_or(path);
    path.to_string_lossy().into_owned()
}
