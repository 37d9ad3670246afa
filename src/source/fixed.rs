//! Rewrites a model so that its functions take and give fixed values only.
//!
//! MiniZinc can then evaluate a call without flattening it. Every `var` is left out of the model,
//! and each included function that it can reach gets an overload without any. MiniZinc may reject
//! the result, as where a body calls a solver's own constraint.

use std::collections::hash_map::Entry;
use std::ops::Range;
use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::item::{Function, Item, ItemKind, items};
use super::{File, FileId, Role};

/// What the names of the files that every model has anyway start with.
const CORE_FILES: [&str; 3] = ["stdlib", "solver_redefinitions", "redefinitions"];

/// A file with its items.
struct Part {
    file: File,
    items: Vec<Item>,
    is_included: bool,
}

/// An item with its file.
#[derive(Clone, Copy)]
struct Piece<'a> {
    file: &'a File,
    item: &'a Item,
    is_included: bool,
}

/// `model` on fixed values. `None` if it includes a file that cannot be read from `library`.
pub(crate) fn on_fixed_values(model: String, library: Option<&Path>) -> Option<String> {
    let model = Part::of(File::generated(model), false)?;
    let included = included_by(&model, library)?;
    let mut pieces = without_doubles(with_all_they_name(model.pieces().collect(), &included));
    pieces.retain(|piece| !piece.is_included || piece.variable_parameters() > 0);
    Some(pieces.into_iter().map(Piece::text).collect())
}

/// The files that `model` includes, and those that they do.
fn included_by(model: &Part, library: Option<&Path>) -> Option<Vec<Part>> {
    let mut parts = Vec::new();
    let mut seen = FxHashSet::default();
    let mut unread = model.includes();
    while let Some(name) = unread.pop() {
        let is_core = CORE_FILES.iter().any(|start| name.starts_with(start));
        if is_core || !seen.insert(name.clone()) {
            continue;
        }
        let path = library?.join(name);
        let text = std::fs::read_to_string(&path).ok()?;
        let part = Part::of(File::new(&path, text, Role::Model).ok()?, true)?;
        unread.extend(part.includes());
        parts.push(part);
    }
    Some(parts)
}

/// `pieces`, and then the items of `included` that their names lead to. A name that they define
/// themselves leads to none.
fn with_all_they_name<'a>(mut pieces: Vec<Piece<'a>>, included: &'a [Part]) -> Vec<Piece<'a>> {
    let mut unused = FxHashMap::<&str, Vec<Piece<'a>>>::default();
    for piece in included.iter().flat_map(Part::pieces) {
        if let Some(name) = piece.name() {
            unused.entry(name).or_default().push(piece);
        }
    }
    for name in pieces.iter().filter_map(|piece| piece.name()) {
        unused.remove(name);
    }
    let mut done = 0;
    while let Some(&piece) = pieces.get(done).filter(|_| !unused.is_empty()) {
        for name in piece.file.names(piece.kept_tokens()) {
            pieces.extend(unused.remove(name).unwrap_or_default());
        }
        done += 1;
    }
    pieces
}

/// Of the overloads that differ only in `var`, keeps the one that fixed arguments would choose.
fn without_doubles(pieces: Vec<Piece<'_>>) -> Vec<Piece<'_>> {
    let mut kept = Vec::new();
    let mut places = FxHashMap::default();
    for piece in pieces {
        let Some(signature) = piece.signature() else {
            kept.push(piece);
            continue;
        };
        match places.entry(signature) {
            Entry::Vacant(place) => {
                place.insert(kept.len());
                kept.push(piece);
            }
            Entry::Occupied(place) if piece.suits_better_than(kept[*place.get()]) => {
                kept[*place.get()] = piece;
            }
            Entry::Occupied(_) => {}
        }
    }
    kept
}

impl Part {
    fn of(file: File, is_included: bool) -> Option<Self> {
        let items = items(&file, FileId::new(0)).ok()?;
        Some(Self {
            file,
            items,
            is_included,
        })
    }

    fn pieces(&self) -> impl Iterator<Item = Piece<'_>> {
        self.items.iter().map(|item| Piece {
            file: &self.file,
            item,
            is_included: self.is_included,
        })
    }

    fn includes(&self) -> Vec<String> {
        let names = self.pieces().filter_map(Piece::include);
        names.map(str::to_owned).collect()
    }
}

impl<'a> Piece<'a> {
    fn include(self) -> Option<&'a str> {
        match &self.item.kind {
            ItemKind::Include(name) => Some(name),
            _ => None,
        }
    }

    fn function(self) -> Option<&'a Function> {
        match &self.item.kind {
            ItemKind::Function(function) => Some(function),
            _ => None,
        }
    }

    fn name(self) -> Option<&'a str> {
        self.file.name(self.item.name?)
    }

    /// A function's name, and the words of its parameters' types other than `var` and `par`.
    fn signature(self) -> Option<Vec<&'a str>> {
        let function = self.function()?;
        let head = self.item.name?..function.signature.start;
        let types = function.parameters.iter().map(|it| it.declared.clone());
        let tokens = std::iter::once(head).chain(types).flatten();
        let words = tokens.map(|token| self.file.word(token));
        Some(words.filter(|it| !matches!(*it, "var" | "par")).collect())
    }

    fn variable_parameters(self) -> usize {
        let tokens = self.function().map(|function| function.signature.clone());
        let names = self.file.names(tokens.unwrap_or_default());
        names.filter(|&name| name == "var").count()
    }

    /// Of two that take the same, one may only declare what the other defines.
    fn suits_better_than(self, other: Self) -> bool {
        let rank = |piece: Self| {
            let lacks_body = piece.function().is_some_and(|it| it.body.is_none());
            (piece.variable_parameters(), lacks_body)
        };
        rank(self) < rank(other)
    }

    /// A body with a free variable has no value, and goes. Only a call of it is then an error.
    fn kept_tokens(self) -> Range<usize> {
        let all = self.item.tokens.clone();
        match self.function().and_then(|function| function.body.clone()) {
            Some(body) if has_free_local(self.file, body.clone()) => all.start..body.start - 1,
            _ => all,
        }
    }

    /// The item, with its `;` and a line end.
    fn text(self) -> String {
        let tokens = self.kept_tokens();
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

/// Whether `tokens` have a `let` that declares a variable and gives it no value.
pub(crate) fn has_free_local(file: &File, mut tokens: Range<usize>) -> bool {
    tokens.any(|token| {
        file.word(token) == "let" && file.word(token + 1) == "{" && declares_free(file, token + 1)
    })
}

fn declares_free(file: &File, brace: usize) -> bool {
    let items = file.split(brace + 1..file.partner(brace), ";");
    let mut items = items.into_iter().flat_map(|item| file.split(item, ","));
    items.any(|item| {
        file.word(item.start) != "constraint"
            && file.find_equals(item.clone()).is_none()
            && file.names(item).any(|name| name == "var")
    })
}

#[cfg(test)]
mod tests;
