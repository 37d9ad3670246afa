//! Traces a line of a rendered model back to the user's file and line.

use std::path::{Path, PathBuf};

use index_vec::IndexVec;

use super::Change;
use crate::base::error::Error;
use crate::base::place;
use crate::minizinc::source::{File, FileId, Role};

/// Where each line of a rendered model comes from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Places {
    files: IndexVec<FileId, Origin>,
    /// One for each line. mddc's own lines have none, and nor have any after the last.
    lines: Vec<Option<Place>>,
}

#[derive(Clone, Debug)]
struct Origin {
    path: PathBuf,
    /// Whether it is data that the user gave.
    is_data: bool,
}

#[derive(Clone, Copy, Debug)]
struct Place {
    file: FileId,
    line: usize,
}

/// A place in a user's file. It displays as `file:line`.
pub(crate) struct UsersPlace<'a> {
    pub path: &'a Path,
    /// There is none for what mddc has added to the model.
    pub line: Option<usize>,
}

impl std::fmt::Display for UsersPlace<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.path.display())?;
        self.line.map_or(Ok(()), |line| write!(f, ":{line}"))
    }
}

impl Places {
    pub(super) fn add_own_lines(&mut self, count: usize) {
        self.lines.resize(self.lines.len() + count, None);
    }

    /// Adds the `count` lines that `file` has after `changes`. A line that a change inserts counts
    /// as the line that it is inserted into.
    pub(super) fn add_file<'a>(
        &mut self,
        file: &File,
        changes: impl Iterator<Item = &'a Change>,
        count: usize,
    ) {
        let mut lines = vec![1];
        let mut line = 1;
        let mut done = 0;
        for change in changes {
            let copied = line_ends(&file.text[done..change.bytes.start]);
            lines.extend(line + 1..=line + copied);
            line += copied;
            let last = line + line_ends(&file.text[change.bytes.clone()]);
            lines.extend((1..=line_ends(&change.text)).map(|ends| last.min(line + ends)));
            line = last;
            done = change.bytes.end;
        }
        let id = self.files.push(Origin {
            path: file.path.clone(),
            is_data: matches!(file.role, Role::Data | Role::Translated(_)),
        });
        for line in lines.into_iter().chain(line + 1..).take(count) {
            let line = file.users_line(line);
            self.lines.push(Some(Place { file: id, line }));
        }
    }

    fn place(&self, line: usize) -> Option<Place> {
        *self.lines.get(line.checked_sub(1)?)?
    }

    /// The user's place for a line, from 1. Without one, it is the model as a whole.
    pub fn find(&self, line: Option<usize>) -> UsersPlace<'_> {
        let place = line.and_then(|line| self.place(line));
        let file = place.map_or(FileId::new(0), |place| place.file);
        UsersPlace {
            path: &self.files[file].path,
            line: place.map(|place| place.line),
        }
    }

    /// The user's place for a line, from 1, unless the line is mddc's own.
    pub fn exactly(&self, line: usize) -> Option<place::Place> {
        let Place { file, line } = self.place(line)?;
        let file = self.files[file].path.clone();
        Some(place::Place { file, line })
    }

    /// `message` with each place in the rendered text, which it calls `name`, turned into a place
    /// in a user's file.
    pub fn trace(&self, name: &str, message: &str) -> String {
        let mut pieces = message.split(name);
        let mut traced = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let position = leading_position(piece);
            traced += &self.find(first_line(position)).to_string();
            traced += &piece[position.len()..];
        }
        traced
    }

    /// The error for MiniZinc's `message` about the rendered text, which it calls `name`.
    pub fn rejection(&self, name: &str, message: &str) -> Error {
        let message = self.trace(name, message).replace("Error: ", "");
        Error::new(format!(
            "MiniZinc rejects the model; mend it and run mddc again\n{message}"
        ))
    }

    /// The rendered `text` with empty lines in the place of the user's data.
    pub fn without_data(&self, text: &str) -> String {
        let mut rest = String::new();
        for (line, number) in text.lines().zip(1..) {
            let place = self.place(number);
            if !place.is_some_and(|place| self.files[place.file].is_data) {
                rest += line;
            }
            rest.push('\n');
        }
        rest
    }
}

fn line_ends(text: &str) -> usize {
    text.matches('\n').count()
}

/// The position that `text` starts with, as MiniZinc writes it after a file's name: `:3.1-4.20`.
fn leading_position(text: &str) -> &str {
    let end = text
        .find(|c: char| !(c.is_ascii_digit() || ":.-".contains(c)))
        .unwrap_or(text.len());
    text[..end].trim_end_matches([':', '.'])
}

fn first_line(position: &str) -> Option<usize> {
    let mut numbers = position.trim_start_matches(':').split(['.', '-']);
    numbers.next()?.parse().ok()
}
