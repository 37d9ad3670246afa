//! Writes a source as one text, with edits, and traces a line of that text back to the user's.

use std::ops::Range;

use index_vec::{IndexVec, index_vec};

use super::item::ItemKind;
use super::{File, FileId, ItemId, Role, Source};

/// The white space within a line.
const BLANKS: [char; 2] = [' ', '\t'];

/// Some bytes of a text, and what replaces them.
#[derive(Clone)]
pub(crate) struct Change {
    pub bytes: Range<usize>,
    pub text: String,
}

impl Change {
    pub fn new(bytes: Range<usize>, text: impl Into<String>) -> Self {
        Self {
            bytes,
            text: text.into(),
        }
    }
}

/// `text` with `changes` made, which are sorted by their first bytes. A change that lies within an
/// earlier one is dropped.
pub(crate) fn splice(text: &str, changes: &[Change]) -> String {
    debug_assert!(changes.is_sorted_by_key(|change| change.bytes.start));
    let mut spliced = String::new();
    let mut done = 0;
    for change in changes {
        if change.bytes.start >= done {
            spliced += &text[done..change.bytes.start];
            spliced += &change.text;
            done = change.bytes.end;
        }
    }
    spliced + &text[done..]
}

/// Changes to a source's text.
pub(crate) struct Edits<'a> {
    source: &'a Source,
    changes: IndexVec<FileId, Vec<Change>>,
}

impl<'a> Edits<'a> {
    /// The edits that every rendering needs: mddc's annotations go, and so do the includes of the
    /// files that follow.
    pub fn new(source: &'a Source) -> Self {
        let mut edits = Self {
            source,
            changes: index_vec![Vec::new(); source.files.len()],
        };
        for (id, item) in source.items.iter_enumerated() {
            match &item.kind {
                ItemKind::Inlined => edits.remove(id),
                ItemKind::Function(function) => {
                    for mark in &function.marks {
                        edits.erase(id, mark.tokens.clone());
                    }
                }
                _ => {}
            }
        }
        edits
    }

    fn change(&mut self, item: ItemId, bytes: Range<usize>, text: impl Into<String>) {
        let file = self.source.items[item].file;
        self.changes[file].push(Change::new(bytes, text));
    }

    /// Takes out tokens, and the blanks before them. Line ends and comments between them stay.
    fn erase(&mut self, item: ItemId, tokens: Range<usize>) {
        let file = self.source.file(item);
        for token in &file.tokens[tokens] {
            let bytes = token.span();
            let start = file.text[..bytes.start].trim_end_matches(BLANKS).len();
            self.change(item, start..bytes.end, "");
        }
    }

    /// Takes out an item with its `;`. The lines after it keep their numbers.
    pub fn remove(&mut self, item: ItemId) {
        let file = self.source.file(item);
        let tokens = &self.source.items[item].tokens;
        let with_semicolon = tokens.start..(tokens.end + 1).min(file.tokens.len());
        let bytes = file.span(with_semicolon);
        let line_ends: String = file.text[bytes.clone()].matches('\n').collect();
        self.change(item, bytes, line_ends);
    }

    /// Puts text around some of an item's tokens. `before` takes the place of the gap before them,
    /// if that has only blanks.
    pub fn wrap(&mut self, item: ItemId, tokens: Range<usize>, before: String, after: String) {
        debug_assert!(tokens.start > self.source.items[item].tokens.start);
        let file = self.source.file(item);
        let bytes = file.span(tokens.clone());
        let mut gap = file.tokens[tokens.start - 1].span().end..bytes.start;
        if !file.text[gap.clone()].trim_matches(BLANKS).is_empty() {
            gap.end = gap.start;
        }
        self.change(item, gap, before);
        self.change(item, bytes.end..bytes.end, after);
    }

    /// All files, one after the other.
    pub fn render(self) -> Rendered {
        let mut text = String::new();
        let mut starts = IndexVec::new();
        let mut lines = 0;
        for (file, mut changes) in self.source.files.iter().zip(self.changes) {
            if !starts.is_empty() {
                text += &format!("\n{}\n", heading(file));
                lines += 2;
            }
            starts.push(lines + 1);
            changes.extend(last_semicolon(file, &changes));
            changes.sort_by_key(|change| change.bytes.start);
            let length = text.len();
            text += &splice(&file.text, &changes);
            if !text.ends_with('\n') {
                text.push('\n');
            }
            lines += text[length..].matches('\n').count();
        }
        Rendered { text, starts }
    }
}

/// The comment before each file but the first.
fn heading(file: &File) -> String {
    let name = file.path.file_name().unwrap_or_default().to_string_lossy();
    let name = name.replace(char::is_control, " ");
    match file.role {
        Role::Model => format!("% Included: {name}"),
        Role::Data | Role::Translated(_) => format!("% Data: {name}"),
    }
}

/// The `;` that the last item of a file may do without, but needs once other text follows.
fn last_semicolon(file: &File, changes: &[Change]) -> Option<Change> {
    let last = file.tokens.last()?.span();
    let is_removed = changes
        .iter()
        .any(|change| !change.bytes.is_empty() && change.bytes.end == last.end);
    let is_missing = &file.text[last.clone()] != ";" && !is_removed;
    is_missing.then(|| Change::new(last.end..last.end, ";"))
}

/// A whole model as one text.
pub(crate) struct Rendered {
    pub text: String,
    /// The line of the text on which each file starts.
    starts: IndexVec<FileId, usize>,
}

impl Rendered {
    /// `message` with each place in the rendered text, which it calls `name`, turned into a place
    /// in a user's file. The edits must have kept the lines.
    pub fn trace(&self, source: &Source, name: &str, message: &str) -> String {
        let mut pieces = message.split(name);
        let mut traced = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let position = leading_position(piece);
            traced += &match first_line(position) {
                Some(line) => self.place(source, line),
                None => source.model_path().display().to_string(),
            };
            traced += &piece[position.len()..];
        }
        traced
    }

    /// The user's `file:line` for a line of the text.
    fn place(&self, source: &Source, line: usize) -> String {
        let files_begun = self.starts.raw.partition_point(|&start| start <= line);
        let id = FileId::new(files_begun.saturating_sub(1));
        let file = &source.files[id];
        let own_line = line.saturating_sub(self.starts[id]) + 1;
        format!("{}:{}", file.path.display(), file.users_line(own_line))
    }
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
