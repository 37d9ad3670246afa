//! Which items mention which. It goes by names alone, so it can see a use that is none, but never misses one.

use std::collections::BTreeSet;
use std::ops::Range;

use super::item::ItemKind;
use super::types::Type;
use super::{ItemId, Source};

impl Source {
    /// The names in some tokens of an item, without the item's own parameters.
    pub fn mentions_in(&self, item: ItemId, tokens: Range<usize>) -> impl Iterator<Item = &str> {
        let file = self.file(item);
        let parameters = self
            .function(item)
            .map_or(&[][..], |function| &function.parameters);
        let own: Vec<&str> = parameters
            .iter()
            .filter_map(|parameter| file.name(parameter.1?))
            .collect();
        let signature = self
            .function(item)
            .map_or(0..0, |function| function.signature.clone());
        let is_use = move |&token: &usize| {
            // A parameter hides no function, and nothing in the types of the parameters.
            let is_visible = file.word(token + 1) == "("
                || (signature.contains(&token) && file.word(token - 1) != ":");
            Some(token) != self.items[item].name
                && (is_visible || !file.name(token).is_some_and(|name| own.contains(&name)))
        };
        tokens.filter(is_use).filter_map(|token| file.name(token))
    }

    pub fn mentions(&self, item: ItemId) -> impl Iterator<Item = &str> {
        self.mentions_in(item, self.items[item].tokens.clone())
    }

    /// The names that an item calls as functions.
    pub fn calls(&self, item: ItemId) -> BTreeSet<&str> {
        let file = self.file(item);
        let is_call = |&token: &usize| {
            Some(token) != self.items[item].name && matches!(file.word(token + 1), "(" | "`")
        };
        self.items[item]
            .tokens
            .clone()
            .filter(is_call)
            .filter_map(|token| file.name(token))
            .collect()
    }

    /// The items of a name, with the twins that MiniZinc calls in a predicate's place.
    fn with_twins(&self, name: &str) -> impl Iterator<Item = ItemId> {
        ["", "_reif", "_imp"]
            .into_iter()
            .flat_map(move |suffix| self.named(&format!("{name}{suffix}")))
            .copied()
    }

    /// The items that `names` lead to, going on through those that `follow` accepts.
    pub fn reach<'a>(
        &'a self,
        names: impl IntoIterator<Item = &'a str>,
        follow: impl Fn(ItemId) -> bool,
    ) -> BTreeSet<ItemId> {
        let (mut waiting, mut seen, mut items) =
            (Vec::from_iter(names), BTreeSet::new(), BTreeSet::new());
        while let Some(name) = waiting.pop() {
            if !seen.insert(name) {
                continue;
            }
            for item in self.with_twins(name) {
                if items.insert(item) && follow(item) {
                    waiting.extend(self.mentions(item));
                }
            }
        }
        items
    }

    /// The items that the body of `function` leads to through calls alone.
    pub fn called_from(&self, function: ItemId) -> BTreeSet<ItemId> {
        let mut items: BTreeSet<ItemId> = self
            .items
            .indices()
            .filter(|&item| self.is_called_unnamed(item))
            .collect();
        let mut waiting: Vec<ItemId> = items.iter().copied().chain([function]).collect();
        while let Some(caller) = waiting.pop() {
            let calls = self.calls(caller);
            for name in self.mentions(caller).collect::<BTreeSet<_>>() {
                // A variable and a function may share a name. Only a function without parameters needs no brackets.
                let is_meant = |&item: &ItemId| {
                    calls.contains(name)
                        || self.function(item).is_none_or(|f| f.parameters.is_empty())
                };
                let new = self
                    .with_twins(name)
                    .filter(is_meant)
                    .filter(|&item| items.insert(item));
                waiting.extend(new.filter(|&item| self.function(item).is_some()));
            }
        }
        items
    }

    /// Whether an item is an operator, or a definition for the library to call, which are used without being named.
    fn is_called_unnamed(&self, item: ItemId) -> bool {
        let name = self.name(item);
        self.function(item).is_some()
            && (name.starts_with("fzn_") || !name.contains(char::is_alphanumeric))
    }

    /// Whether an expression with these names may have an enum's type.
    pub fn may_be_enum<'a>(&'a self, names: impl IntoIterator<Item = &'a str>) -> bool {
        let is_enum = |item: ItemId| matches!(self.items[item].kind, ItemKind::Enum);
        if !self.items.indices().any(is_enum) {
            return false;
        }
        let names: Vec<&str> = names.into_iter().collect();
        // The members of an enum are no items, so any name in an enum's definition counts as one.
        let defines_enum = |item: &ItemId| {
            self.named(self.name(*item))
                .iter()
                .any(|&other| is_enum(other))
        };
        let mut members = self
            .items
            .indices()
            .filter(defines_enum)
            .flat_map(|item| self.mentions(item));
        members.any(|member| self.named(member).is_empty() && names.contains(&member))
            || self
                .reach(names, |item| {
                    !matches!(self.items[item].kind, ItemKind::Assignment)
                })
                .into_iter()
                .any(is_enum)
    }

    /// The declared type of a parameter or a variable.
    pub fn declared_type(&self, item: ItemId) -> Option<Type> {
        let ItemKind::Declaration(tokens) = &self.items[item].kind else {
            return None;
        };
        Some(Type::read(self, self.items[item].file, tokens.clone()))
    }

    /// Whether an item declares decision variables. One with type `any` does if its definition leads to some.
    pub fn is_variable(&self, item: ItemId) -> bool {
        let says_var = |item: ItemId| {
            self.declared_type(item)
                .is_some_and(|declared| declared.has_var())
        };
        let has_word = |item: ItemId| self.mentions(item).any(|name| name == "var");
        let is_unknown = |item: ItemId| {
            self.declared_type(item)
                .is_some_and(|declared| declared.has_unknown())
        };
        let leads_to_var = || {
            let reached = self.reach([self.name(item)], |item| {
                is_unknown(item) || self.declared_type(item).is_none()
            });
            reached
                .into_iter()
                .any(|item| says_var(item) || has_word(item))
        };
        says_var(item) || (is_unknown(item) && leads_to_var())
    }

    /// Whether `output` can call the function, which then needs to work on fixed values too.
    pub fn is_used_by_output(&self, function: ItemId) -> bool {
        let is_output = |item: &ItemId| {
            matches!(self.items[*item].kind, ItemKind::Output)
                || self.mentions(*item).any(|name| name == "output_only")
        };
        let names = self
            .items
            .indices()
            .filter(is_output)
            .flat_map(|item| self.mentions(item));
        self.reach(names, |item| self.function(item).is_some())
            .contains(&function)
    }
}
