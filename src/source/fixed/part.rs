//! Files that are no part of a [`Source`](crate::source::Source), item by item.

use std::ops::Range;
use std::path::Path;

use rustc_hash::FxHashSet;

use crate::source::item::{Function, Item, ItemKind, items};
use crate::source::{File, FileId, Role};

/// A file with its items.
pub(super) struct Part {
    file: File,
    items: Vec<Item>,
}

/// An item with its file.
#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    file: &'a File,
    item: &'a Item,
}

/// The files of `folder` that `names` lead to through includes, other than those that are `seen`.
/// It adds theirs to those names.
pub(super) fn read_all(
    folder: &Path,
    mut names: Vec<String>,
    seen: &mut FxHashSet<String>,
) -> Option<Vec<Part>> {
    let mut parts = Vec::new();
    while let Some(name) = names.pop() {
        let path = folder.join(&name);
        if seen.insert(name) {
            let text = std::fs::read_to_string(&path).ok()?;
            let part = Part::of(File::new(&path, text, Role::Model).ok()?)?;
            names.extend(part.includes());
            parts.push(part);
        }
    }
    Some(parts)
}

impl Part {
    pub fn of(file: File) -> Option<Self> {
        let items = items(&file, FileId::new(0)).ok()?;
        Some(Self { file, items })
    }

    /// Its items other than includes.
    pub fn pieces(&self) -> impl Iterator<Item = Piece<'_>> {
        let file = &self.file;
        let items = self.items.iter();
        let items = items.filter(|item| !matches!(item.kind, ItemKind::Include(_)));
        items.map(move |item| Piece { file, item })
    }

    pub fn includes(&self) -> Vec<String> {
        let name = |item: &Item| match &item.kind {
            ItemKind::Include(name) => Some(name.clone()),
            _ => None,
        };
        self.items.iter().filter_map(name).collect()
    }
}

impl<'a> Piece<'a> {
    fn function(self) -> Option<&'a Function> {
        match &self.item.kind {
            ItemKind::Function(function) => Some(function),
            _ => None,
        }
    }

    fn body(self) -> Option<Range<usize>> {
        self.function()?.body.clone()
    }

    pub fn has_body(self) -> bool {
        self.body().is_some()
    }

    pub fn name(self) -> Option<&'a str> {
        self.file.name(self.item.name?)
    }

    /// The names in [`on_fixed_values`](Self::on_fixed_values).
    pub fn mentions(self) -> impl Iterator<Item = &'a str> {
        self.file.names(self.tokens_with_a_value())
    }

    /// A function's name, and the words of its parameters' types other than `var` and `par`.
    pub fn signature(self) -> Option<Vec<&'a str>> {
        let function = self.function()?;
        let head = self.item.name?..function.signature.start;
        let types = function.parameters.iter().map(|it| it.declared.clone());
        let tokens = std::iter::once(head).chain(types).flatten();
        let words = tokens.map(|token| self.file.word(token));
        Some(words.filter(|it| !matches!(*it, "var" | "par")).collect())
    }

    pub fn variable_parameters(self) -> usize {
        let tokens = self.function().map(|function| function.signature.clone());
        let names = self.file.names(tokens.unwrap_or_default());
        names.filter(|&name| name == "var").count()
    }

    /// Its tokens up to the `=` before a body.
    fn head(self) -> Range<usize> {
        let Range { start, end } = self.item.tokens;
        start..self.body().map_or(end, |body| body.start - 1)
    }

    /// A body with a free variable has no value, and goes. Only a call of it is then an error.
    fn tokens_with_a_value(self) -> Range<usize> {
        match self.body() {
            Some(body) if self.file.has_free_local(body.clone()) => self.head(),
            _ => self.item.tokens.clone(),
        }
    }

    /// The item, with a function that takes variables only declared.
    pub fn without_flattening(self) -> String {
        let tokens = match self.variable_parameters() {
            0 => self.item.tokens.clone(),
            _ => self.head(),
        };
        self.file.spell(tokens) + ";\n"
    }

    /// The item without any `var`.
    pub fn on_fixed_values(self) -> String {
        let tokens = self.tokens_with_a_value();
        let mut text = String::new();
        let mut done = self.file.span(tokens.clone()).start;
        for token in tokens.clone() {
            let substitute = match self.file.word(token) {
                "var" => "",
                "predicate" => "test",
                _ => continue,
            };
            let bytes = self.file.tokens[token].span();
            text += &self.file.text[done..bytes.start];
            text += substitute;
            done = bytes.end;
        }
        text + &self.file.text[done..self.file.span(tokens).end] + ";\n"
    }
}
