//! One text with its tokens.
//!
//! Outside this file and [`render`](super::render), a place in a text is always the index of a
//! token. [`File::span`] is where such indices become bytes.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::token::{Fault, Kind, Lexer, Token, line_of};
use crate::base::error::{Error, Result};

/// What a file is to the model.
pub(crate) enum Role {
    /// The model, or a file that it includes.
    Model,
    /// Assignments, as the user wrote them.
    Data,
    /// Assignments that were made from JSON, with the line of the JSON text that each line of
    /// theirs comes from.
    Translated(Vec<usize>),
    /// Assignments that mddc has added, which spell out what holds anyway.
    Implied,
}

pub(crate) struct File {
    pub path: PathBuf,
    pub text: String,
    /// Every bracket among them has its partner.
    pub tokens: Vec<Token>,
    pub role: Role,
}

impl File {
    /// Cuts `text` into tokens.
    pub fn new(path: &Path, text: String, role: Role) -> Result<Self> {
        let mut file = Self {
            path: path.to_owned(),
            text,
            tokens: Vec::new(),
            role,
        };
        let tokens: Result<Vec<Token>, Fault> = Lexer::new(&file.text).collect();
        file.tokens = tokens.map_err(|fault| file.error(fault))?;
        match file
            .tokens
            .iter()
            .find_map(|&token| file.stray_character(token))
        {
            Some(fault) => Err(file.error(fault)),
            None => Ok(file),
        }
    }

    /// A character that word processors and web pages bring in. MiniZinc would only call it an
    /// invalid token, and it may be invisible.
    fn stray_character(&self, token: Token) -> Option<Fault> {
        let word = &self.text[token.span()];
        let first = word.chars().next()?;
        let message = match (token.kind, first) {
            (Kind::Word, _) if !word.is_ascii() => {
                format!("a name with letters outside ASCII needs quotes; write `'{word}'`")
            }
            (Kind::Symbol, '“' | '”' | '„' | '‘' | '’') => {
                format!("`{first}` is a typographic quote; use a straight one")
            }
            (Kind::Symbol, _) if is_invisible(first) => format!(
                "there is an invisible character, U+{:04X}; put a plain space in its place",
                u32::from(first)
            ),
            _ => return None,
        };
        Some(Fault::new(token.span().start, message))
    }

    /// A text that mddc has put together from sound parts.
    pub fn generated(text: String) -> Self {
        Self {
            path: PathBuf::new(),
            tokens: Lexer::new(&text).flatten().collect(),
            text,
            role: Role::Model,
        }
    }

    /// A fault in this file, with its path and its line.
    pub(super) fn error(&self, fault: Fault) -> Error {
        let line = self.users_line(line_of(&self.text, fault.at));
        Error::at(&self.path, line, fault.message).of_kind(fault.kind)
    }

    /// The line of the user's file that a line of the text comes from. Both count from 1.
    pub(super) fn users_line(&self, line: usize) -> usize {
        match &self.role {
            Role::Translated(lines) => lines.get(line - 1).copied().unwrap_or(line),
            Role::Model | Role::Data | Role::Implied => line,
        }
    }

    /// The line of the text, from 1, that a token is on.
    pub fn line(&self, token: usize) -> usize {
        line_of(&self.text, self.tokens[token].span().start)
    }

    /// The text of a token. It is empty past the last one.
    pub fn word(&self, token: usize) -> &str {
        self.tokens
            .get(token)
            .map_or("", |token| &self.text[token.span()])
    }

    /// The identifier that a token is, without quotes.
    pub fn name(&self, token: usize) -> Option<&str> {
        match self.tokens.get(token)?.kind {
            Kind::Word => Some(self.word(token)),
            Kind::Quoted => Some(self.word(token).trim_matches('\'')),
            _ => None,
        }
    }

    /// The identifiers and keywords among `tokens`.
    pub fn names(&self, tokens: Range<usize>) -> impl Iterator<Item = &str> {
        tokens.filter_map(|token| self.name(token))
    }

    /// The bytes from the first of `tokens` to the last, which are at least one.
    pub fn span(&self, tokens: Range<usize>) -> Range<usize> {
        debug_assert!(!tokens.is_empty());
        let first = self.tokens[tokens.start].span();
        let last = self.tokens[tokens.end - 1].span();
        first.start..last.end
    }

    /// The bytes of the white space and the comments before a token.
    pub fn gap_before(&self, token: usize) -> Range<usize> {
        let previous = token.checked_sub(1).map(|previous| self.tokens[previous]);
        previous.map_or(0, |previous| previous.span().end)..self.tokens[token].span().start
    }

    /// The tokens on one line, without comments.
    pub fn spell(&self, tokens: Range<usize>) -> String {
        let mut text = String::new();
        for token in tokens.clone() {
            let follows_gap =
                token > tokens.start && self.tokens[token - 1].end < self.tokens[token].start;
            if follows_gap {
                text.push(' ');
            }
            text += self.word(token);
        }
        text
    }

    /// The tokens on as many lines as they have, without comments.
    pub fn spell_on_lines(&self, tokens: Range<usize>) -> String {
        let mut text = String::new();
        for token in tokens.clone() {
            let gap = &self.text[self.gap_before(token)];
            if token > tokens.start && !gap.is_empty() {
                text.extend(gap.matches('\n'));
                text.push(' ');
            }
            text += self.word(token);
        }
        text
    }

    /// The first of `tokens` that is `word` and is in no deeper brackets than they start in.
    pub fn find(&self, mut tokens: Range<usize>, word: &str) -> Option<usize> {
        let depth = self.tokens.get(tokens.start)?.depth;
        tokens.find(|&token| self.tokens[token].depth == depth && self.word(token) == word)
    }

    /// The first outermost `=` among `tokens`, which may be spelled `==`.
    pub fn find_equals(&self, tokens: Range<usize>) -> Option<usize> {
        let single = self.find(tokens.clone(), "=");
        let before_single = tokens.start..single.unwrap_or(tokens.end);
        self.find(before_single, "==").or(single)
    }

    /// The token after the name of a function, which may end in `^-1` or `⁻¹`.
    pub fn after_name(&self, name: usize) -> usize {
        match [1, 2, 3].map(|ahead| self.word(name + ahead)) {
            ["^", "-", "1"] => name + 4,
            ["⁻", "¹", _] => name + 3,
            _ => name + 1,
        }
    }

    /// The bracket that closes the one at `open`.
    pub fn partner(&self, open: usize) -> usize {
        debug_assert!(matches!(self.word(open), "(" | "[" | "{"));
        let depth = self.tokens[open].depth;
        (open + 1..self.tokens.len())
            .find(|&token| self.tokens[token].depth == depth)
            .unwrap_or(open)
    }

    /// The parts of `tokens` between their outermost `separator`s, without empty ones.
    pub fn split(&self, mut tokens: Range<usize>, separator: &str) -> Vec<Range<usize>> {
        let mut parts = Vec::new();
        while !tokens.is_empty() {
            let end = self.find(tokens.clone(), separator).unwrap_or(tokens.end);
            if end > tokens.start {
                parts.push(tokens.start..end);
            }
            tokens.start = end + 1;
        }
        parts
    }

    /// Whether `tokens` have a `let` that declares a variable and gives it no value.
    pub fn has_free_local(&self, mut tokens: Range<usize>) -> bool {
        tokens.any(|token| {
            self.word(token) == "let"
                && self.word(token + 1) == "{"
                && self.declares_free(token + 1)
        })
    }

    fn declares_free(&self, brace: usize) -> bool {
        let items = self.split(brace + 1..self.partner(brace), ";");
        let mut items = items.into_iter().flat_map(|item| self.split(item, ","));
        items.any(|item| {
            self.word(item.start) != "constraint"
                && self.find_equals(item.clone()).is_none()
                && self.names(item).any(|name| name == "var")
        })
    }
}

fn is_invisible(character: char) -> bool {
    let has_no_width = matches!(character, '\u{200b}'..='\u{200d}' | '\u{2060}' | '\u{feff}');
    character.is_whitespace() || character.is_control() || has_no_width
}
