//! Which of the model's items a submodel leaves out.

use std::collections::BTreeSet;

use crate::front::predicate::Predicate;
use crate::source::item::ItemKind;
use crate::source::{ItemId, Source};

/// The items that a submodel does without: constraints, search and output, and the variables that nothing it needs
/// mentions, whose definitions would be flattened for nothing. Whatever mentions those goes with them.
pub(super) fn unneeded(source: &Source, predicate: &Predicate) -> Vec<ItemId> {
    let all = source.items.indices();
    let is_ann = |item| {
        source
            .declared_type(item)
            .is_some_and(|declared| declared.has_leaf(|leaf| leaf.domain.text == "ann"))
    };
    let is_for_output = |item| {
        source.declared_type(item).is_some()
            && source.mentions(item).any(|name| name == "output_only")
    };
    let optional: BTreeSet<&str> = all
        .clone()
        .filter(|&item| source.is_variable(item) || is_ann(item) || is_for_output(item))
        .map(|item| source.name(item))
        .collect();
    let is_data = |item: &ItemId| {
        source.function(*item).is_none()
            && source.items[*item].name.is_some()
            && !optional.contains(source.name(*item))
    };
    let is_copied = |name: &str| {
        !predicate.reads_indirectly
            && predicate
                .reads()
                .iter()
                .any(|read| read.name.trim_matches('\'') == name)
    };
    let mut roots: Vec<&str> = all
        .clone()
        .filter(is_data)
        .map(|item| source.name(item))
        .collect();
    roots.extend(
        source
            .mentions(predicate.item)
            .filter(|name| !is_copied(name)),
    );
    roots.extend(
        source
            .called_from(predicate.item)
            .into_iter()
            .map(|item| source.name(item))
            .filter(|name| !is_copied(name)),
    );
    let typed = |item: ItemId| {
        if let ItemKind::Declaration(tokens) = &source.items[item].kind {
            Some((item, tokens.clone()))
        } else {
            None
        }
    };
    let copied_types = all
        .clone()
        .filter(|&item| is_copied(source.name(item)))
        .filter_map(typed);
    let signature = source
        .function(predicate.item)
        .map(|function| (predicate.item, function.signature.clone()));
    roots.extend(
        copied_types
            .chain(signature)
            .flat_map(|(item, tokens)| source.mentions_in(item, tokens)),
    );
    let needed = source.reach(roots, |_| true);
    let is_dropped_variable =
        |item: &ItemId| !needed.contains(item) && source.function(*item).is_none();
    let is_unneeded = |&item: &ItemId| match source.items[item].kind {
        ItemKind::Constraint | ItemKind::Solve | ItemKind::Output => true,
        _ if needed.contains(&item) || source.items[item].name.is_none() => false,
        _ => source
            .reach([source.name(item)], |_| true)
            .iter()
            .any(is_dropped_variable),
    };
    all.filter(is_unneeded).collect()
}
