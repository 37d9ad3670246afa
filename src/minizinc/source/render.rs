//! Writes a source as one text, with edits.

mod places;

use std::ops::Range;

use index_vec::{IndexVec, index_vec};

use super::item::ItemKind;
use super::token::doc_comment_openers;
use super::{Data, File, FileId, ItemId, Role, Source};
pub(crate) use places::{Places, UsersPlace};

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
    let mut spliced = String::new();
    let mut done = 0;
    for change in outermost(changes) {
        spliced += &text[done..change.bytes.start];
        spliced += &change.text;
        done = change.bytes.end;
    }
    spliced + &text[done..]
}

/// The `changes` that lie within no earlier one.
fn outermost(changes: &[Change]) -> impl Iterator<Item = &Change> {
    debug_assert!(changes.is_sorted_by_key(|change| change.bytes.start));
    let mut done = 0;
    changes.iter().filter(move |change| {
        let is_outermost = change.bytes.start >= done;
        if is_outermost {
            done = change.bytes.end;
        }
        is_outermost
    })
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
        self.demote_doc_comments(item);
    }

    /// Makes the documentation comments before an item plain ones. They are a part of MiniZinc's
    /// syntax, and may not stand without their item.
    fn demote_doc_comments(&mut self, item: ItemId) {
        let file = self.source.file(item);
        let gap = file.gap_before(self.source.items[item].tokens.start);
        for opener in doc_comment_openers(&file.text[gap.clone()]) {
            self.change(
                item,
                gap.start + opener.start..gap.start + opener.end,
                "/* ",
            );
        }
    }

    /// Puts text around some of an item's tokens. `before` takes the place of the gap before them,
    /// if that has only blanks.
    pub fn wrap(&mut self, item: ItemId, tokens: Range<usize>, before: String, after: String) {
        debug_assert!(tokens.start > self.source.items[item].tokens.start);
        let file = self.source.file(item);
        let bytes = file.span(tokens.clone());
        let mut gap = file.gap_before(tokens.start);
        if !file.text[gap.clone()].trim_matches(BLANKS).is_empty() {
            gap.end = gap.start;
        }
        self.change(item, gap, before);
        self.change(item, bytes.end..bytes.end, after);
    }

    /// All files, one after the other.
    pub fn render(self) -> Rendered {
        let mut text = String::new();
        let mut places = Places::default();
        for (file, mut changes) in self.source.files.iter().zip(self.changes) {
            if !text.is_empty() {
                text += &format!("\n{}\n", heading(file));
                places.add_own_lines(2);
            }
            changes.extend(last_semicolon(file, &changes));
            changes.sort_by_key(|change| change.bytes.start);
            let mut spliced = splice(&file.text, &changes);
            if !spliced.ends_with('\n') && (!spliced.is_empty() || text.is_empty()) {
                spliced.push('\n');
            }
            places.add_file(file, outermost(&changes), spliced.matches('\n').count());
            text += &spliced;
        }
        Rendered { text, places }
    }
}

/// The comment before each file but the first.
fn heading(file: &File) -> String {
    let name = file.path.file_name().unwrap_or_default().to_string_lossy();
    let name = name.replace(char::is_control, " ");
    match file.role {
        Role::Model => format!("% Included: {name}"),
        Role::Data | Role::Translated(_) | Role::Implied => format!("% Data: {name}"),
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
    /// Where its lines come from. More text may be added after them.
    pub places: Places,
}

/// What is needed to solve a rendered model as if it were the user's files.
#[derive(Clone, Debug)]
pub(crate) struct Provenance {
    pub places: Places,
    /// As in [`Source::data`].
    pub data: Vec<Data>,
    /// As in [`Source::has_respelled_names`].
    pub has_respelled_names: bool,
}

impl Provenance {
    pub fn new(source: &Source, places: Places) -> Self {
        Self {
            places,
            data: source.data.clone(),
            has_respelled_names: source.has_respelled_names,
        }
    }
}
