//! Which of the model's items a submodel leaves out.
//!
//! It does without constraints, search and output, and without the variables that nothing it needs
//! mentions, whose definitions would be flattened for nothing. Whatever mentions those goes too.

use std::collections::BTreeSet;

use super::text::Reads;
use crate::annotated::extract::predicate::Predicate;
use crate::minizinc::source::item::ItemKind;
use crate::minizinc::source::{ItemId, Source};

pub(super) fn unneeded(source: &Source, predicate: &Predicate, reads: Reads) -> Vec<ItemId> {
    let mut roots = data(source);
    roots.extend(used_by(source, predicate, reads));
    let needed = source.reach(roots, |_| true);
    let items = source.items.indices();
    items
        .filter(|&item| is_unneeded(source, item, &needed))
        .collect()
}

fn is_unneeded(source: &Source, item: ItemId, needed: &BTreeSet<ItemId>) -> bool {
    match source.items[item].kind {
        ItemKind::Constraint | ItemKind::Solve | ItemKind::Output => true,
        _ if needed.contains(&item) || source.items[item].name.is_none() => false,
        // A function stays unless it leads to something that goes, since the library may call it.
        _ => source
            .reach([source.name(item)], |_| true)
            .into_iter()
            .any(|other| !needed.contains(&other) && source.function(other).is_none()),
    }
}

/// The names of the parameters, enums and types. They all stay.
fn data(source: &Source) -> Vec<&str> {
    let items = source.items.indices();
    let dispensable: BTreeSet<&str> = items
        .clone()
        .filter(|&item| is_dispensable(source, item))
        .map(|item| source.name(item))
        .collect();
    items
        .filter(|&item| source.function(item).is_none() && source.items[item].name.is_some())
        .map(|item| source.name(item))
        .filter(|name| !dispensable.contains(name))
        .collect()
}

/// Whether an item declares a variable, an annotation, or something for the output alone.
fn is_dispensable(source: &Source, item: ItemId) -> bool {
    let Some(declared) = source.declared_type(item) else {
        return false;
    };
    source.is_variable(item)
        || declared.has_leaf(|leaf| leaf.domain.text == "ann")
        || source.mentions(item).any(|name| name == "output_only")
}

/// The names that the submodel's copy of the predicate takes from the model.
fn used_by<'a>(source: &'a Source, predicate: &'a Predicate, reads: Reads) -> Vec<&'a str> {
    let copied: BTreeSet<&str> = match reads {
        Reads::Copied => predicate
            .reads()
            .iter()
            .map(|read| read.name.trim_matches('\''))
            .collect(),
        Reads::Shared => BTreeSet::new(),
    };
    let mut names: Vec<&str> = source.mentions(predicate.item).collect();
    let called = source.called_from(predicate.item);
    names.extend(called.into_iter().map(|item| source.name(item)));
    names.retain(|name| !copied.contains(name));
    // The copies and the arguments are declared with the types that the model gives them.
    for &item in copied.iter().flat_map(|name| source.named(name)) {
        if let ItemKind::Declaration(tokens) = &source.items[item].kind {
            names.extend(source.mentions_in(item, tokens.clone()));
        }
    }
    if let Some(function) = source.function(predicate.item) {
        names.extend(source.mentions_in(predicate.item, function.signature.clone()));
    }
    names
}
