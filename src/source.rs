//! The user's model and data as items of text. Nothing here evaluates or type-checks; MiniZinc does that.

pub(crate) mod decode;
pub(crate) mod item;
mod json;
mod load;
pub(crate) mod render;
pub(crate) mod token;
pub(crate) mod types;
pub(crate) mod usage;

use std::ops::Range;
use std::path::PathBuf;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use item::{Function, Item, ItemKind};
use token::{Kind, Token, line_of};

index_vec::define_index_type! {
    /// An item's index in its [`Source`].
    pub(crate) struct ItemId = u32;
    DEFAULT = ItemId::new(0);
}

pub(crate) struct File {
    pub path: PathBuf,
    pub text: String,
    pub tokens: Vec<Token>,
    pub is_data: bool,
    /// For text that was translated, the line of the user's file that each of its lines comes from.
    pub lines: Vec<usize>,
}

impl File {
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

    pub fn names(&self, tokens: Range<usize>) -> impl Iterator<Item = &str> {
        tokens.filter_map(|token| self.name(token))
    }

    /// The bytes from the first of `tokens` to the last, which are at least one.
    pub fn span(&self, tokens: Range<usize>) -> Range<usize> {
        self.tokens[tokens.start].span().start..self.tokens[tokens.end - 1].span().end
    }

    /// The tokens on one line, without comments.
    pub fn spell(&self, tokens: Range<usize>) -> String {
        let mut text = String::new();
        for token in tokens.clone() {
            if token > tokens.start && self.tokens[token - 1].end < self.tokens[token].start {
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

    /// The bracket that closes the one at `open`.
    pub fn partner(&self, open: usize) -> usize {
        (open + 1..self.tokens.len())
            .find(|&token| self.tokens[token].depth == self.tokens[open].depth)
            .unwrap_or(open)
    }

    /// The parts of `tokens` between their outermost `separator`s, without empty ones.
    pub fn split(&self, mut tokens: Range<usize>, separator: &str) -> Vec<Range<usize>> {
        let mut parts = Vec::new();
        while !tokens.is_empty() {
            let end = self.find(tokens.clone(), separator).unwrap_or(tokens.end);
            parts.extend((end > tokens.start).then_some(tokens.start..end));
            tokens.start = end + 1;
        }
        parts
    }

    pub fn line(&self, token: usize) -> usize {
        line_of(&self.text, self.tokens[token].span().start)
    }
}

/// A model with the user's files that it includes, and its data.
#[derive(Default)]
pub(crate) struct Source {
    /// In the order in which MiniZinc goes through them; the data comes last.
    pub files: Vec<File>,
    pub items: IndexVec<ItemId, Item>,
    /// The items that declare, define or assign each name.
    named: FxHashMap<String, Vec<ItemId>>,
    /// What generated names start with. No name of the user's does.
    pub prefix: String,
    pub warnings: Vec<String>,
}

impl Source {
    pub fn file(&self, item: ItemId) -> &File {
        &self.files[self.items[item].file]
    }

    pub fn named(&self, name: &str) -> &[ItemId] {
        self.named.get(name).map_or(&[], Vec::as_slice)
    }

    pub fn function(&self, item: ItemId) -> Option<&Function> {
        if let ItemKind::Function(function) = &self.items[item].kind {
            Some(function)
        } else {
            None
        }
    }

    /// The name that an item declares, defines or assigns.
    pub fn name(&self, item: ItemId) -> &str {
        self.items[item]
            .name
            .and_then(|token| self.file(item).name(token))
            .unwrap_or_default()
    }

    pub fn line(&self, item: ItemId) -> usize {
        self.file(item).line(self.items[item].tokens.start)
    }

    /// The files that were read.
    pub fn paths(&self) -> Vec<PathBuf> {
        self.files
            .iter()
            .map(|file| file.path.clone())
            .filter(|path| path.is_file())
            .collect()
    }

    /// MiniZinc text of mddc's own, with the names that it takes in this model.
    pub fn localised(&self, encoding: &str) -> String {
        encoding.replace("mddc_", &self.prefix)
    }
}
