//! What a body inherits through the parameters and the variables that it names. A submodel has
//! their declarations, but evaluates them anew, and without the rest of the model.

use std::collections::BTreeSet;

use super::Scope;
use super::bounds::{questions, spelt};
use super::callees::{impurity, is_draw};
use super::syntax::Syntax;
use crate::base::budget::Stop;
use crate::minizinc::source::item::ItemKind;
use crate::minizinc::source::{ItemId, Source};

pub(super) fn check(scope: &Scope<'_>) -> Result<(), Stop> {
    let source = scope.source;
    let mut names = BTreeSet::new();
    for function in scope.functions() {
        names.extend(source.mentions(function.item));
    }
    names.retain(|name| {
        source
            .named(name)
            .iter()
            .any(|&it| source.function(it).is_none())
    });
    let everything = source.reach(names.iter().copied(), |_| true);
    for name in names {
        let reached = source.reach([name], |_| true);
        if let Some(cause) = doubt(source, &reached, &everything) {
            return Err(Stop::unsupported(format!(
                "it depends on `{name}`, {cause}; give that value as data"
            )));
        }
    }
    match random_narrower(source, &everything) {
        Some(name) => Err(Stop::unsupported(format!(
            "the declaration of `{name}` may narrow its variables by a random number; give that \
             number as data"
        ))),
        None => Ok(()),
    }
}

/// Why a declaration that leads to `reached` may come out otherwise in a submodel, which has the
/// declarations in `everything`.
fn doubt(
    source: &Source,
    reached: &BTreeSet<ItemId>,
    everything: &BTreeSet<ItemId>,
) -> Option<String> {
    if let Some(draw) = reached.iter().find_map(|&item| draw_in(source, item)) {
        return Some(format!(
            "for which `{draw}` draws another number in each run"
        ));
    }
    // A variable's definition is a constraint of the model, and says nothing of the body's meaning.
    let parameters = reached.iter().filter(|&&item| is_parameter(source, item));
    let evaluated = source.reach(parameters.map(|&item| source.name(item)), |item| {
        !is_of_variable(source, item)
    });
    for item in evaluated
        .into_iter()
        .filter(|&item| !is_of_variable(source, item))
    {
        let syntax = Syntax::new(source, item);
        if let Some(impurity) = impurity(syntax) {
            return Some(format!("whose definition {impurity}"));
        }
        if let Some(question) = questions(syntax).first()
            && let Some(narrower) = narrowers(source, everything).next()
        {
            return Some(format!(
                "which takes `{}` from a domain that the declaration of `{}` may narrow",
                spelt(syntax, question),
                source.name(narrower)
            ));
        }
    }
    None
}

fn draw_in(source: &Source, item: ItemId) -> Option<&str> {
    let calls = Syntax::new(source, item).calls();
    calls.into_iter().find(is_draw).map(|call| call.name)
}

/// Whether an item declares or assigns a variable.
fn is_of_variable(source: &Source, item: ItemId) -> bool {
    if source.function(item).is_some() {
        return false;
    }
    // MiniZinc refuses a second declaration of a name.
    let mut namesakes = source.named(source.name(item)).iter().copied();
    let declaration =
        namesakes.find(|&it| matches!(source.items[it].kind, ItemKind::Declaration(_)));
    declaration.is_some_and(|it| source.is_variable(it))
}

fn is_parameter(source: &Source, item: ItemId) -> bool {
    let is_declaration = matches!(source.items[item].kind, ItemKind::Declaration(_));
    is_declaration && !source.is_variable(item)
}

/// The variables outside `inside` whose definitions lead to a variable within.
fn narrowers(source: &Source, inside: &BTreeSet<ItemId>) -> impl Iterator<Item = ItemId> {
    source.items.indices().filter(|&item| {
        !inside.contains(&item) && source.is_variable(item) && {
            let reached = source.reach([source.name(item)], |_| true);
            let mut shared = reached.intersection(inside);
            shared.any(|&other| source.is_variable(other)) && has_definition(source, item)
        }
    })
}

fn has_definition(source: &Source, variable: ItemId) -> bool {
    let tokens = source.items[variable].tokens.clone();
    let file = source.file(variable);
    file.find_equals(tokens).is_some() || source.named(source.name(variable)).len() > 1
}

/// A variable whose definition has a random number, and leads to a variable in `inside`.
fn random_narrower<'a>(source: &'a Source, inside: &BTreeSet<ItemId>) -> Option<&'a str> {
    let has_variables = inside.iter().any(|&item| source.is_variable(item));
    let mut items = source.items.indices();
    if !has_variables || !items.any(|item| draw_in(source, item).is_some()) {
        return None;
    }
    narrowers(source, inside)
        .map(|item| source.name(item))
        .find(|&name| {
            let mut reached = source.reach([name], |_| true).into_iter();
            reached.any(|item| draw_in(source, item).is_some())
        })
}
