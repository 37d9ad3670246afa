//! Which items mention which.
//!
//! This goes by names alone, so it can see a use that is none, but it never misses one.

use std::collections::BTreeSet;
use std::ops::Range;

use super::item::ItemKind;
use super::types::Type;
use super::{ItemId, Source, library};

/// What MiniZinc adds to a predicate's name to find the definition for each context of a call.
const TWIN_SUFFIXES: [&str; 3] = ["", "_reif", "_imp"];

impl Source {
    /// The names in some tokens of an item, without its own name and those of its parameters.
    pub fn mentions_in(&self, item: ItemId, tokens: Range<usize>) -> impl Iterator<Item = &str> {
        let file = self.file(item);
        let parameters = self.parameter_names(item);
        tokens
            .filter(move |&token| Some(token) != self.items[item].name)
            .filter_map(move |token| {
                let name = file.name(token)?;
                let is_parameter = parameters.contains(&name) && self.parameters_hide(item, token);
                (!is_parameter).then_some(name)
            })
    }

    /// The names in an item, without its own name and those of its parameters.
    pub fn mentions(&self, item: ItemId) -> impl Iterator<Item = &str> {
        self.mentions_in(item, self.items[item].tokens.clone())
    }

    fn parameter_names(&self, item: ItemId) -> Vec<&str> {
        let function = self.function(item);
        let parameters = function.iter().flat_map(|function| &function.parameters);
        parameters
            .filter_map(|parameter| self.file(item).name(parameter.name?))
            .collect()
    }

    /// Whether a parameter would hide a top-level name at `token`. It hides no function, and
    /// nothing in the types of the parameters.
    fn parameters_hide(&self, item: ItemId, token: usize) -> bool {
        let file = self.file(item);
        let is_call = file.word(file.after_name(token)) == "(";
        let is_in_type = self.function(item).is_some_and(|function| {
            function.signature.contains(&token) && file.word(token - 1) != ":"
        });
        !is_call && !is_in_type
    }

    /// The names that an item calls as functions.
    pub fn calls(&self, item: ItemId) -> BTreeSet<&str> {
        let file = self.file(item);
        let tokens = self.items[item].tokens.clone();
        tokens
            .filter(|&token| Some(token) != self.items[item].name)
            .filter(|&token| matches!(file.word(file.after_name(token)), "(" | "`"))
            .filter_map(|token| file.name(token))
            .collect()
    }

    /// The items of a name, with the twins that MiniZinc calls in a predicate's place.
    fn with_twins(&self, name: &str) -> impl Iterator<Item = ItemId> {
        TWIN_SUFFIXES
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
        let mut waiting = Vec::from_iter(names);
        let mut seen = BTreeSet::new();
        let mut reached = BTreeSet::new();
        while let Some(name) = waiting.pop() {
            if !seen.insert(name) {
                continue;
            }
            for item in self.with_twins(name) {
                if reached.insert(item) && follow(item) {
                    waiting.extend(self.mentions(item));
                }
            }
        }
        reached
    }

    /// The items that the body of `function` leads to through calls alone.
    pub fn called_from(&self, function: ItemId) -> BTreeSet<ItemId> {
        let mut reached: BTreeSet<ItemId> = self
            .items
            .indices()
            .filter(|&item| self.is_called_unnamed(item))
            .collect();
        let mut waiting: Vec<ItemId> = reached.iter().copied().chain([function]).collect();
        while let Some(caller) = waiting.pop() {
            for item in self.used_by(caller) {
                if reached.insert(item) && self.function(item).is_some() {
                    waiting.push(item);
                }
            }
        }
        reached
    }

    /// The items that `user` names itself.
    fn used_by(&self, user: ItemId) -> Vec<ItemId> {
        let calls = self.calls(user);
        let mut used = Vec::new();
        for name in self.mentions(user).collect::<BTreeSet<_>>() {
            for item in self.with_twins(name) {
                // A variable and a function may share a name.
                let needs_brackets = self
                    .function(item)
                    .is_some_and(|function| !function.parameters.is_empty());
                if !needs_brackets || calls.contains(name) {
                    used.push(item);
                }
            }
        }
        used
    }

    /// Whether an item is used without being named: an operator, or a definition that the library
    /// calls.
    fn is_called_unnamed(&self, item: ItemId) -> bool {
        self.function(item).is_some() && library::is_called_unnamed(self.name(item))
    }

    /// Whether a name may be a member or a constructor of an enum.
    pub fn is_enum_member(&self, name: &str) -> bool {
        self.enum_members().any(|member| member == name)
    }

    /// Whether an expression with these names may have an enum's type.
    pub fn may_be_enum<'a>(&'a self, names: impl IntoIterator<Item = &'a str>) -> bool {
        if !self.items.indices().any(|item| self.is_enum(item)) {
            return false;
        }
        let names: Vec<&str> = names.into_iter().collect();
        if self.enum_members().any(|member| names.contains(&member)) {
            return true;
        }
        let reached = self.reach(names, |item| !self.is_assignment(item));
        reached.into_iter().any(|item| self.is_enum(item))
    }

    /// The members of an enum are no items, so any name in an enum's definition that no item has
    /// counts as one.
    fn enum_members(&self) -> impl Iterator<Item = &str> {
        let enums = self.items.indices().filter(|&item| self.is_enum(item));
        let names = BTreeSet::from_iter(enums.map(|item| self.name(item)));
        names
            .into_iter()
            .flat_map(|name| self.named(name))
            .flat_map(|&definition| self.mentions(definition))
            .filter(|name| self.named(name).is_empty())
    }

    pub(super) fn is_enum(&self, item: ItemId) -> bool {
        matches!(self.items[item].kind, ItemKind::Enum)
    }

    pub(super) fn is_assignment(&self, item: ItemId) -> bool {
        matches!(self.items[item].kind, ItemKind::Assignment)
    }

    /// The declared type of a parameter or a variable.
    pub fn declared_type(&self, item: ItemId) -> Option<Type> {
        let ItemKind::Declaration(tokens) = &self.items[item].kind else {
            return None;
        };
        Some(Type::read(self, self.items[item].file, tokens.clone()))
    }

    /// Whether an item declares decision variables. One of type `any` does if its definition leads
    /// to some.
    pub fn is_variable(&self, item: ItemId) -> bool {
        let Some(declared) = self.declared_type(item) else {
            return false;
        };
        declared.has_var() || (declared.has_unknown() && self.leads_to_variable(item))
    }

    fn leads_to_variable(&self, item: ItemId) -> bool {
        let reached = self.reach([self.name(item)], |item| {
            let declared = self.declared_type(item);
            declared.is_none_or(|declared| declared.has_unknown())
        });
        reached.into_iter().any(|item| {
            let declared = self.declared_type(item);
            declared.is_some_and(|declared| declared.has_var())
                || self.mentions(item).any(|name| name == "var")
        })
    }

    /// Whether `output` can call the function, which then needs to work on fixed values too.
    pub fn is_used_by_output(&self, function: ItemId) -> bool {
        let names = self
            .items
            .indices()
            .filter(|&item| self.is_for_output(item))
            .flat_map(|item| self.mentions(item));
        let reached = self.reach(names, |item| self.function(item).is_some());
        reached.contains(&function)
    }

    fn is_for_output(&self, item: ItemId) -> bool {
        matches!(self.items[item].kind, ItemKind::Output)
            || self.mentions(item).any(|name| name == "output_only")
    }
}
