//! The tokens of MiniZinc and FlatZinc.
//!
//! A token is a span of the text, so nothing is lost: white space and comments are what lies
//! between the tokens.

mod lexer;

use std::ops::Range;

use crate::base::error::ErrorKind;
pub(crate) use lexer::Lexer;

/// What starts a comment that `*/` ends: one that documents a file, one that documents an item, and
/// a plain one. MiniZinc takes the longest, so `/**/` is not closed.
const COMMENT_OPENERS: [&str; 3] = ["/***", "/**", "/*"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    /// An identifier or a keyword.
    Word,
    /// An identifier in single quotes.
    Quoted,
    Int,
    Float,
    /// A string, or a piece of one between interpolations.
    Text,
    Symbol,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    /// Its first byte.
    pub start: u32,
    /// The byte after its last.
    pub end: u32,
    /// The number of brackets around it. A bracket is outside its own pair.
    pub depth: u16,
}

impl Token {
    /// Its bytes.
    pub fn span(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A fault at a byte of the text.
#[derive(Debug)]
pub(crate) struct Fault {
    pub at: usize,
    pub message: String,
    pub kind: ErrorKind,
}

impl Fault {
    pub fn new(at: usize, message: impl Into<String>) -> Self {
        Self {
            at,
            message: message.into(),
            kind: ErrorKind::Input,
        }
    }
}

/// The opener of the comment that `text` starts with, if that is of the kind that `*/` ends.
fn comment_opener(text: &str) -> Option<&'static str> {
    COMMENT_OPENERS
        .into_iter()
        .find(|opener| text.starts_with(opener))
}

/// The bytes of each `/**` and `/***` that opens a comment in the `gap` between two tokens.
pub(super) fn doc_comment_openers(gap: &str) -> Vec<Range<usize>> {
    let mut openers = Vec::new();
    let mut rest = gap.trim_ascii_start();
    while !rest.is_empty() {
        let start = gap.len() - rest.len();
        let opener = comment_opener(rest).unwrap_or("%");
        if opener.starts_with("/**") {
            openers.push(start..start + opener.len());
        }
        let closer = if opener == "%" { "\n" } else { "*/" };
        let (_, after) = rest[opener.len()..].split_once(closer).unwrap_or_default();
        rest = after.trim_ascii_start();
    }
    openers
}

/// The line, from 1, that byte `at` of `text` is on.
pub(crate) fn line_of(text: &str, at: usize) -> usize {
    let before = &text.as_bytes()[..at.min(text.len())];
    before.iter().filter(|&&byte| byte == b'\n').count() + 1
}

/// The content of a string token without interpolation.
pub(crate) fn unquote(literal: &str) -> String {
    let inner = literal
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
        .unwrap_or(literal);
    let mut content = String::new();
    let mut characters = inner.chars();
    while let Some(character) = characters.next() {
        if character != '\\' {
            content.push(character);
            continue;
        }
        content.push(match characters.next() {
            Some('n') => '\n',
            Some('t') => '\t',
            Some(escaped) => escaped,
            None => '\\',
        });
    }
    content
}

/// A string literal whose content is `text`.
pub(crate) fn quote(text: &str) -> String {
    let escaped = text
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('\n', "\\n")
        .replace('\t', "\\t")
        .replace('\r', "\\x0d");
    format!("\"{escaped}\"")
}
