//! Tells from the text whether MiniZinc alone can say if a body holds for fixed values.

use crate::annotated::extract::predicate::Predicate;
use crate::minizinc::source::{ItemId, Source};

/// Globals whose standard decompositions have free variables, so that they cannot be evaluated.
const WITH_FREE_LOCALS: [&str; 7] = [
    "circuit",
    "subcircuit",
    "dconnected",
    "dreachable",
    "dag",
    "cost_regular",
    "cost_mdd",
];
/// Definitions on fixed values, for globals whose standard ones cannot be evaluated.
const SUPPORTS: [Support; 2] = [
    Support {
        globals: &["connected", "reachable", "tree", "dtree", "path", "dpath"],
        text: include_str!("../../../../encodings/verify/graphs.mzn"),
    },
    Support {
        globals: &["regular"],
        text: include_str!("../../../../encodings/verify/automata.mzn"),
    },
];

struct Support {
    globals: &'static [&'static str],
    text: &'static str,
}

/// How a body is tried first.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::annotated::verify) enum Method {
    /// MiniZinc flattens a call of it with fixed values.
    Evaluation,
    /// MiniZinc flattens it over variables, and a solver fixes them.
    Search,
}

impl Method {
    pub fn of(predicate: &Predicate, source: &Source) -> Self {
        let conditions = &predicate.conditions;
        let sees_domains = conditions.needs_equal_domains || conditions.uses_bounds_as_values;
        let has_free_local = functions(predicate, source).any(|it| has_free_local(source, it))
            || calls_global(predicate, source, &WITH_FREE_LOCALS);
        if predicate.reads_indirectly || sees_domains || has_free_local {
            Self::Search
        } else {
            Self::Evaluation
        }
    }
}

/// What a model needs besides to evaluate the body on fixed values.
pub(super) fn support(predicate: &Predicate, source: &Source) -> String {
    let mut support = String::new();
    for Support { globals, text } in SUPPORTS {
        let are_the_librarys = globals.iter().all(|name| !is_own_function(source, name));
        if are_the_librarys && calls_global(predicate, source, globals) {
            support += &source.localised(text);
        }
    }
    support
}

/// The predicate, and all that it leads to.
fn functions(predicate: &Predicate, source: &Source) -> impl Iterator<Item = ItemId> {
    source
        .called_from(predicate.item)
        .into_iter()
        .chain([predicate.item])
}

fn calls_global(predicate: &Predicate, source: &Source, globals: &[&str]) -> bool {
    let mut called = functions(predicate, source).flat_map(|item| source.calls(item));
    called.any(|name| globals.contains(&name) && !is_own_function(source, name))
}

fn is_own_function(source: &Source, name: &str) -> bool {
    let mut items = source.named(name).iter();
    items.any(|&item| source.function(item).is_some())
}

fn has_free_local(source: &Source, item: ItemId) -> bool {
    let body = source.function(item).and_then(|own| own.body.clone());
    body.is_some_and(|body| source.file(item).has_free_local(body))
}
