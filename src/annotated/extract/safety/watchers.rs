//! Constraints that compute with the bounds of the variables that a predicate is called on.
//!
//! While it flattens `a <= 3`, MiniZinc narrows `a`. While it flattens a table, it does not. So
//! tabling one predicate can change what `ub` gives in another constraint.

use std::collections::BTreeSet;

use super::bounds::{Purpose, Tracer, questions, spelt};
use super::syntax::{Call, Syntax};
use super::{Conditions, Scope};
use crate::minizinc::source::item::ItemKind;
use crate::minizinc::source::{ItemId, Source};

pub(super) fn restrict(scope: &Scope<'_>, conditions: &mut Conditions) {
    let source = scope.source;
    let askers: BTreeSet<ItemId> = source
        .items
        .indices()
        .filter(|&item| is_constraint(source, item) || source.function(item).is_some())
        .filter(|&item| !questions(Syntax::new(source, item)).is_empty())
        .collect();
    if askers.is_empty() {
        return;
    }
    let constraints: Vec<Constraint<'_>> = source
        .items
        .indices()
        .filter(|&item| is_constraint(source, item))
        .map(|item| Constraint::new(source, item))
        .collect();
    let mut narrowed = BTreeSet::new();
    for constraint in constraints
        .iter()
        .filter(|it| it.calls(scope.predicate.item))
    {
        narrowed.extend(constraint.variables());
    }
    let mut reasons = constraints
        .iter()
        .filter_map(|it| it.watching(&askers, &narrowed));
    if let Some(reason) = reasons.next() {
        conditions.forbid_narrowing(reason);
    }
}

fn is_constraint(source: &Source, item: ItemId) -> bool {
    matches!(source.items[item].kind, ItemKind::Constraint)
}

/// The top-level variables that some names lead to.
fn variables_of<'a>(source: &'a Source, names: impl Iterator<Item = &'a str>) -> BTreeSet<ItemId> {
    let mut reached = source.reach(names, |_| true);
    reached.retain(|&item| source.is_variable(item));
    reached
}

/// A constraint item with the functions that it can call.
struct Constraint<'a> {
    own: Syntax<'a>,
    /// Itself, and then those functions.
    items: Vec<Syntax<'a>>,
}

impl<'a> Constraint<'a> {
    fn new(source: &'a Source, item: ItemId) -> Self {
        let own = Syntax::new(source, item);
        let mut items = vec![own];
        for other in source.called_from(item) {
            if source.function(other).is_some() {
                items.push(Syntax::new(source, other));
            }
        }
        Self { own, items }
    }

    fn calls(&self, function: ItemId) -> bool {
        self.items.iter().any(|each| each.item == function)
    }

    fn variables(&self) -> BTreeSet<ItemId> {
        let source = self.own.source;
        variables_of(source, source.mentions(self.own.item))
    }

    /// The reason, if it computes with the bounds of a variable that may be among `narrowed`.
    fn watching(&self, askers: &BTreeSet<ItemId>, narrowed: &BTreeSet<ItemId>) -> Option<String> {
        for &asker in self.items.iter().filter(|each| askers.contains(&each.item)) {
            for question in questions(asker) {
                if Tracer::new(&self.items).purpose(asker, &question) == Purpose::Value
                    && !self.asked_about(asker, &question).is_disjoint(narrowed)
                {
                    return Some(format!(
                        "{} computes with `{}`, and a table may not narrow that as the body does; \
                         write a fixed bound there",
                        asker.place(question.token),
                        spelt(asker, &question)
                    ));
                }
            }
        }
        None
    }

    /// The top-level variables that a question may be about.
    fn asked_about(&self, asker: Syntax<'a>, question: &Call<'_>) -> BTreeSet<ItemId> {
        let is_direct = question.operand.clone().all(|token| {
            let name = asker.file.name(token).unwrap_or_default();
            let is_top_level = asker.is_top_level_variable(name) && !asker.is_local(name);
            is_top_level || !asker.may_be_variable(token..token + 1)
        });
        if is_direct {
            variables_of(asker.source, asker.file.names(question.operand.clone()))
        } else {
            self.variables()
        }
    }
}
