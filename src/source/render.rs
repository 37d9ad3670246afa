//! Writes a source as one file, with edits, and traces a line of that file back to the user's.

use std::ops::Range;

use super::item::ItemKind;
use super::{ItemId, Source};

/// Changes to a source's text.
pub(crate) struct Edits<'a> {
    source: &'a Source,
    /// For each file, bytes with what replaces them.
    changes: Vec<Vec<(Range<usize>, String)>>,
}

/// A whole model as one text.
pub(crate) struct Rendered {
    pub text: String,
    /// The line of the text on which each file starts.
    starts: Vec<usize>,
}

impl<'a> Edits<'a> {
    /// The edits that every rendering needs: mddc's annotations go, and so do includes of the files that follow.
    pub fn new(source: &'a Source) -> Self {
        let mut edits = Self {
            source,
            changes: vec![Vec::new(); source.files.len()],
        };
        for (id, item) in source.items.iter_enumerated() {
            match &item.kind {
                ItemKind::Inlined => edits.remove(id),
                ItemKind::Function(function) => function
                    .marks
                    .iter()
                    .for_each(|mark| edits.erase(id, mark.0.clone())),
                _ => {}
            }
        }
        edits
    }

    /// Takes out tokens, and the spaces before them. Line ends and comments between them stay.
    fn erase(&mut self, item: ItemId, tokens: Range<usize>) {
        let file = self.source.file(item);
        for span in file.tokens[tokens].iter().map(|token| token.span()) {
            let start = file.text[..span.start].trim_end_matches([' ', '\t']).len();
            self.changes[self.source.items[item].file].push((start..span.end, String::new()));
        }
    }

    /// Takes out an item with its `;`. The lines after it keep their numbers.
    pub fn remove(&mut self, item: ItemId) {
        let (file, tokens) = (
            self.source.file(item),
            self.source.items[item].tokens.clone(),
        );
        let span = file.span(tokens.start..(tokens.end + 1).min(file.tokens.len()));
        let line_ends = file.text[span.clone()].matches('\n').collect();
        self.changes[self.source.items[item].file].push((span, line_ends));
    }

    /// Puts text around some of an item's tokens. `before` takes the place of the spaces before them.
    pub fn wrap(&mut self, item: ItemId, tokens: Range<usize>, before: String, after: String) {
        let file = self.source.file(item);
        let (span, previous) = (
            file.span(tokens.clone()),
            file.tokens[tokens.start - 1].span().end,
        );
        let start = if file.text[previous..span.start]
            .trim_matches([' ', '\t'])
            .is_empty()
        {
            span.start
        } else {
            previous
        };
        self.changes[self.source.items[item].file]
            .extend([(previous..start, before), (span.end..span.end, after)]);
    }

    pub fn render(mut self) -> Rendered {
        let (mut text, mut starts) = (String::new(), Vec::new());
        for (file, changes) in self.source.files.iter().zip(&mut self.changes) {
            if let Some(last) = file
                .tokens
                .last()
                .filter(|last| &file.text[last.span()] != ";")
            {
                let is_removed = changes
                    .iter()
                    .any(|change| !change.0.is_empty() && change.0.end == last.span().end);
                changes.extend(
                    (!is_removed).then(|| (last.span().end..last.span().end, ";".to_owned())),
                );
            }
            if !starts.is_empty() {
                let name = file
                    .path
                    .file_name()
                    .unwrap_or_default()
                    .to_string_lossy()
                    .replace(char::is_control, " ");
                text += &format!(
                    "\n% {}: {name}\n",
                    if file.is_data { "Data" } else { "Included" }
                );
            }
            starts.push(text.bytes().filter(|&byte| byte == b'\n').count() + 1);
            changes.sort_by_key(|change| change.0.start);
            text += &splice(&file.text, changes);
            if !text.ends_with('\n') {
                text.push('\n');
            }
        }
        Rendered { text, starts }
    }
}

/// `text` with ascending `changes` made. A change within an earlier one goes with it.
pub(crate) fn splice(text: &str, changes: &[(Range<usize>, String)]) -> String {
    let (mut spliced, mut done) = (String::new(), 0);
    for (span, replacement) in changes {
        if span.start >= done {
            spliced.extend([&text[done..span.start], replacement]);
            done = span.end;
        }
    }
    spliced + &text[done..]
}

impl Rendered {
    /// `message` with each place in the rendered file, which it calls `name`, turned into a place in a user's file.
    /// The edits must have kept the lines.
    pub fn trace(&self, source: &Source, name: &str, message: &str) -> String {
        let mut pieces = message.split(name);
        let mut traced = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let end = piece
                .find(|c: char| !(c.is_ascii_digit() || ":.-".contains(c)))
                .unwrap_or(piece.len());
            let place = piece[..end].trim_end_matches([':', '.']);
            let line = place
                .trim_start_matches(':')
                .split(['.', '-'])
                .next()
                .and_then(|line| line.parse::<usize>().ok());
            let index = self
                .starts
                .partition_point(|&start| start <= line.unwrap_or(1))
                .saturating_sub(1);
            let file = &source.files[index];
            traced += &file.path.to_string_lossy();
            if let Some(line) = line.map(|line| line.saturating_sub(self.starts[index])) {
                traced += &format!(":{}", file.lines.get(line).copied().unwrap_or(line + 1));
            }
            traced += &piece[place.len()..];
        }
        traced
    }
}
