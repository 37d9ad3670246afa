//! Questions about the tokens of one item. There is no parser, so they go by brackets and keywords.

mod names;

use std::ops::Range;

use crate::minizinc::source::library::{is_among, is_keyword};
use crate::minizinc::source::token::Kind;
use crate::minizinc::source::types::Type;
use crate::minizinc::source::{File, ItemId, Source};
pub(super) use names::Local;

/// The functions whose first argument is only printed.
const PRINTING: &str = "abort trace trace_dbg trace_logstream trace_stdout";
/// Those whose first two arguments can only print, or end the flattening.
const ASSERTING: &str = "assert assert_dbg trace_to_section";

#[derive(Clone, Copy)]
pub(super) struct Syntax<'a> {
    pub source: &'a Source,
    pub item: ItemId,
    pub file: &'a File,
}

/// A call by name.
pub(super) struct Call<'a> {
    pub name: &'a str,
    /// The name's token.
    pub token: usize,
    /// The tokens between its brackets. A call in backticks has none.
    pub operand: Range<usize>,
    pub arity: usize,
}

impl<'a> Syntax<'a> {
    pub fn new(source: &'a Source, item: ItemId) -> Self {
        let file = source.file(item);
        Self { source, item, file }
    }

    pub fn name(self) -> &'a str {
        self.source.name(self.item)
    }

    pub fn tokens(self) -> Range<usize> {
        self.source.items[self.item].tokens.clone()
    }

    /// A function's body, or all of any other item.
    pub fn body(self) -> Range<usize> {
        match self.source.function(self.item) {
            Some(function) => function.body.clone().unwrap_or_default(),
            None => self.tokens(),
        }
    }

    /// `file:line` of a token.
    pub fn place(self, token: usize) -> String {
        format!("{}:{}", self.file.path.display(), self.file.line(token))
    }

    /// The word before a token.
    pub fn before(self, token: usize) -> &'a str {
        token.checked_sub(1).map_or("", |at| self.file.word(at))
    }

    pub fn read_type(self, tokens: Range<usize>) -> Type {
        Type::read(self.source, self.source.items[self.item].file, tokens)
    }

    /// All calls by name.
    pub fn calls(self) -> Vec<Call<'a>> {
        let file = self.file;
        let own_name = self.source.items[self.item].name;
        let mut calls = Vec::new();
        let mut is_in_backticks = false;
        for token in self.tokens() {
            is_in_backticks ^= file.word(token) == "`";
            let Some(name) = file.name(token).filter(|_| Some(token) != own_name) else {
                continue;
            };
            let open = file.after_name(token);
            let (operand, arity) = if is_in_backticks {
                (token..token, 2)
            } else if file.word(open) == "(" && !is_keyword(name) {
                let operand = open + 1..file.partner(open);
                (operand.clone(), file.split(operand, ",").len())
            } else {
                continue;
            };
            calls.push(Call {
                name,
                token,
                operand,
                arity,
            });
        }
        calls
    }

    /// The brackets around a token, from the innermost. A piece of a string can be one.
    pub fn openers(self, token: usize) -> impl Iterator<Item = usize> {
        let mut depth = self.file.tokens[token].depth;
        let earlier = (self.tokens().start..token).rev();
        earlier
            .map_while(move |at| {
                let is_opener = self.file.tokens[at].depth < depth;
                let goes_on = depth > 0;
                depth = depth.min(self.file.tokens[at].depth);
                goes_on.then_some((at, is_opener))
            })
            .filter_map(|(at, is_opener)| is_opener.then_some(at))
    }

    /// The tokens around `token` that lie between two of the `separators` of the bracket `open`.
    pub fn part_around(self, open: usize, token: usize, separators: &str) -> Range<usize> {
        let depth = self.file.tokens[open].depth + 1;
        let start = (open + 1..token).rfind(|&at| self.separates(at, depth, separators));
        let end = (token..self.tokens().end).find(|&at| self.separates(at, depth, separators));
        start.unwrap_or(open) + 1..end.unwrap_or(self.tokens().end)
    }

    fn separates(self, token: usize, depth: u16, separators: &str) -> bool {
        let own_depth = self.file.tokens[token].depth;
        own_depth < depth || (own_depth == depth && is_among(separators, self.file.word(token)))
    }

    fn is_in_annotation(self, token: usize) -> bool {
        self.before(token) == "::"
            || self.openers(token).any(|open| match self.file.word(open) {
                "(" => open > 0 && self.before(open - 1) == "::",
                _ => self.is_in_string_annotation(open),
            })
    }

    /// Whether a piece of a string belongs to one that names an expression.
    fn is_in_string_annotation(self, piece: usize) -> bool {
        if self.file.tokens[piece].kind != Kind::Text {
            return false;
        }
        let depth = self.file.tokens[piece].depth;
        let first = (self.tokens().start..=piece).rfind(|&at| {
            self.file.tokens[at].depth == depth && self.file.word(at).starts_with('"')
        });
        first.is_some_and(|first| self.before(first) == "::")
    }

    /// Whether a token can reach nothing but a message, an assertion or an annotation.
    pub fn is_in_message(self, token: usize) -> bool {
        self.is_in_annotation(token)
            || self.is_in_string_annotation(token)
            || self.openers(token).any(|open| {
                let harmless = match self.before(open) {
                    name if is_among(PRINTING, name) => 1,
                    name if is_among(ASSERTING, name) => 2,
                    _ => return false,
                };
                let depth = self.file.tokens[open].depth + 1;
                let commas = (open + 1..token).filter(|&at| self.separates(at, depth, ","));
                self.file.word(open) == "(" && commas.count() < harmless
            })
    }

    /// Whether the bracket `open` follows an array, and so holds indices.
    pub fn is_access(self, open: usize) -> bool {
        self.file.word(open) == "[" && open > 0 && self.ends_operand(open - 1)
    }

    pub fn ends_operand(self, token: usize) -> bool {
        let word = self.file.word(token);
        match self.file.tokens[token].kind {
            Kind::Symbol => is_among(") ] }", word),
            _ => word == "endif" || !is_keyword(word),
        }
    }
}
