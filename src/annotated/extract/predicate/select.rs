//! Which predicates the user has asked for, by annotation or by name.

use tracing::info;

use super::Predicate;
use crate::base::error::{Error, Result};
use crate::base::options::{Options, Strategy, word};
use crate::minizinc::source::types::Type;
use crate::minizinc::source::{ItemId, Source};

/// The annotated predicates and those that `options` names, in the order of the text.
pub(crate) fn predicates(source: &Source, options: &Options) -> Result<Vec<Predicate>> {
    let mut named = Vec::new();
    for name in &options.predicates {
        named.extend(find(source, name.trim_matches('\''))?);
    }
    let mut predicates = Vec::new();
    for item in source.items.indices() {
        let by_name = named.contains(&item).then_some(Strategy::Instance);
        if let Some(own) = marked_strategy(source, item).or(by_name) {
            let predicate = Predicate::new(source, item, options.strategy.unwrap_or(own))?;
            info!(
                "`{}` ({}) is asked for, with the strategy `{}`",
                predicate.name(),
                predicate.origin,
                word(predicate.strategy)
            );
            predicates.push(predicate);
        }
    }
    Ok(predicates)
}

/// The strategy of an item's annotation, if it has one.
pub(crate) fn marked_strategy(source: &Source, item: ItemId) -> Option<Strategy> {
    source.function(item)?.strategy()
}

/// Whether an item is a predicate with a body.
pub(crate) fn is_predicate(source: &Source, item: ItemId) -> bool {
    source
        .function(item)
        .is_some_and(|function| function.is_predicate && function.body.is_some())
}

/// Whether it is that, or a function with a body whose result has variables.
fn can_be_tabled(source: &Source, item: ItemId) -> bool {
    let Some(function) = source.function(item).filter(|it| it.body.is_some()) else {
        return false;
    };
    let file = source.items[item].file;
    let mut result = function.result.clone().into_iter();
    function.is_predicate || result.any(|tokens| Type::read(source, file, tokens).has_var())
}

/// The predicates that have this name, of which there must be one.
fn find(source: &Source, name: &str) -> Result<Vec<ItemId>> {
    let mut found = source.named(name).to_vec();
    found.retain(|&item| can_be_tabled(source, item));
    if !found.is_empty() {
        return Ok(found);
    }
    let mut known: Vec<&str> = source
        .items
        .indices()
        .filter(|&item| can_be_tabled(source, item))
        .map(|item| source.name(item))
        .collect();
    known.dedup();
    let remedy = if known.is_empty() {
        "it defines none".to_owned()
    } else {
        format!("choose from {}", known.join(", "))
    };
    Err(Error::in_file(
        source.model_path(),
        format!("--predicate: the model defines no predicate `{name}`; {remedy}"),
    ))
}
