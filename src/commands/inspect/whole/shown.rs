//! Finds the variables that a model outputs, by MiniZinc's rules.
//!
//! 1. If it has output items, they are those that the items use.
//! 2. Otherwise they are those marked `:: add_to_output`, if there are any.
//! 3. Otherwise they are those without a definition, unless marked `:: no_output`, and those marked
//!    `:: output`.

use std::collections::BTreeSet;
use std::ops::Range;

use super::scope::free_names;
use crate::minizinc::source::item::ItemKind;
use crate::minizinc::source::types::Type;
use crate::minizinc::source::{File, ItemId, Source};

/// The name by which a model can use its own objective.
pub(super) const OBJECTIVE: &str = "_objective";
/// The functions that ask for an array's shape, and nothing of its values, start with one of these.
const SHAPE_FUNCTIONS: [&str; 2] = ["index_set", "length"];

/// A top-level variable, or an array or a record with variables in it.
pub(super) struct Variable {
    pub name: String,
    /// The name as the model spells it, with its quotes.
    pub identifier: String,
    pub declared: Type,
}

/// What some items use.
#[derive(Default)]
struct Used {
    items: BTreeSet<ItemId>,
    has_objective: bool,
}

/// The variables, in the order of their declarations.
pub(super) fn variables(source: &Source) -> Vec<Variable> {
    let used = used_by_output(source).unwrap_or_else(|| Used {
        items: shown_by_default(source),
        has_objective: false,
    });
    let mut variables = Vec::new();
    for item in used.items {
        if let Some(declaration) = Declaration::of(source, item)
            && let Some(declared) = source.declared_type(item)
            && source.is_variable(item)
            && !declaration.has("output_only")
        {
            variables.push(Variable {
                name: source.name(item).to_owned(),
                identifier: declaration.file.word(declaration.name).to_owned(),
                declared,
            });
        }
    }
    if used.has_objective {
        variables.push(Variable {
            name: OBJECTIVE.into(),
            identifier: OBJECTIVE.into(),
            declared: Type::Unknown,
        });
    }
    variables
}

/// What the output items use, also through functions and `output_only` declarations. `None` if
/// there is no output item.
fn used_by_output(source: &Source) -> Option<Used> {
    let mut waiting: Vec<ItemId> = source
        .items
        .indices()
        .filter(|&item| matches!(source.items[item].kind, ItemKind::Output))
        .collect();
    if waiting.is_empty() {
        return None;
    }
    let mut used = Used::default();
    while let Some(user) = waiting.pop() {
        let file = source.file(user);
        for token in free_tokens(source, user) {
            let name = file.name(token).unwrap_or_default();
            used.has_objective |= name == OBJECTIVE;
            for &item in source.named(name) {
                if is_meant(source, item, file, token)
                    && used.items.insert(item)
                    && is_evaluated_in_output(source, item)
                {
                    waiting.push(item);
                }
            }
        }
    }
    Some(used)
}

/// The tokens of an item that name something outside it.
fn free_tokens(source: &Source, item: ItemId) -> Vec<usize> {
    let file = source.file(item);
    if let Some(function) = source.function(item) {
        let parameters = function.parameters.iter().filter_map(|it| it.name);
        let parameters: Vec<&str> = parameters.filter_map(|name| file.name(name)).collect();
        let mut free = free_names(file, function.body.clone().unwrap_or_default());
        free.retain(|&token| {
            is_call(file, token) || file.name(token).is_none_or(|it| !parameters.contains(&it))
        });
        return free;
    }
    let tokens = &source.items[item].tokens;
    let after_name = source.items[item].name.unwrap_or(tokens.start) + 1;
    free_names(file, after_name..tokens.end)
}

fn is_call(file: &File, token: usize) -> bool {
    matches!(file.word(token + 1), "(" | "`")
}

/// Whether the name at `token` is a use of the value of `item`, which has that name.
fn is_meant(source: &Source, item: ItemId, file: &File, token: usize) -> bool {
    if let Some(function) = source.function(item) {
        return is_call(file, token) || function.parameters.is_empty();
    }
    let is_sole_argument = token >= 2 && file.word(token - 1) == "(" && file.word(token + 1) == ")";
    let asks_for_shape = is_sole_argument
        && SHAPE_FUNCTIONS
            .iter()
            .any(|start| is_library_function(source, file.word(token - 2), start));
    !is_call(file, token) && !asks_for_shape
}

fn is_library_function(source: &Source, name: &str, start: &str) -> bool {
    name.starts_with(start) && source.named(name).is_empty()
}

fn is_evaluated_in_output(source: &Source, item: ItemId) -> bool {
    source.function(item).is_some()
        || Declaration::of(source, item).is_some_and(|it| it.has("output_only"))
}

/// The declarations that a model without an output item shows.
fn shown_by_default(source: &Source) -> BTreeSet<ItemId> {
    let mut added = BTreeSet::new();
    let mut others = BTreeSet::new();
    for item in source.items.indices() {
        let Some(declaration) = Declaration::of(source, item) else {
            continue;
        };
        if declaration.has("add_to_output") {
            added.insert(item);
        }
        if declaration.has("output") || (declaration.is_open() && !declaration.has("no_output")) {
            others.insert(item);
        }
    }
    if added.is_empty() { others } else { added }
}

/// The tokens of a declaration from its name on.
struct Declaration<'a> {
    file: &'a File,
    name: usize,
    annotations: Range<usize>,
    /// It is empty if there is none.
    definition: Range<usize>,
}

impl<'a> Declaration<'a> {
    fn of(source: &'a Source, id: ItemId) -> Option<Self> {
        let item = &source.items[id];
        let ItemKind::Declaration(_) = item.kind else {
            return None;
        };
        let file = source.file(id);
        let name = item.name?;
        let end = item.tokens.end;
        let equals = file.find(name..end, "=").or(file.find(name..end, "=="));
        Some(Self {
            file,
            name,
            annotations: name + 1..equals.unwrap_or(end),
            definition: equals.map_or(end, |equals| equals + 1)..end,
        })
    }

    fn has(&self, annotation: &str) -> bool {
        let mut tokens = self.annotations.clone();
        tokens.any(|at| self.file.word(at) == "::" && self.file.word(at + 1) == annotation)
    }

    /// Whether it has no definition, or one such as `[1, _]` that leaves some elements open.
    fn is_open(&self) -> bool {
        let Range { start, end } = self.definition;
        if start == end {
            return true;
        }
        let file = self.file;
        if file.word(start) != "[" || file.partner(start) != end - 1 {
            return false;
        }
        let inside = start + 1..end - 1;
        let is_comprehension = file
            .find(inside.clone(), "|")
            .is_some_and(|bar| bar > inside.start);
        let rows = file.split(inside, "|").into_iter();
        let mut elements = rows.flat_map(|row| file.split(row, ","));
        !is_comprehension && elements.any(|it| it.len() == 1 && file.word(it.start) == "_")
    }
}
