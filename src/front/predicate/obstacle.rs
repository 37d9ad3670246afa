//! What the text of a predicate shows to stand in the way of tabling it.

use std::collections::BTreeSet;

use super::Operand;
use crate::source::item::Function;
use crate::source::{ItemId, Source};

/// The functions that ask about a variable's domain while the model is flattened.
const REFLECTION: [&str; 13] = [
    "lb",
    "ub",
    "dom",
    "lb_array",
    "ub_array",
    "dom_array",
    "dom_array_occurring",
    "dom_bounds_array",
    "dom_size",
    "has_bounds",
    "has_ub_set",
    "is_fixed",
    "fix",
];
/// Functions whose result depends on more than the values of their arguments.
const IMPURE: [&str; 17] = [
    "is_same",
    "has_ann",
    "annotate",
    "mzn_in_root_context",
    "uniform",
    "normal",
    "poisson",
    "gamma",
    "weibull",
    "bernoulli",
    "binomial",
    "cauchy",
    "chisquared",
    "exponential",
    "lognormal",
    "fdistribution",
    "discrete_distribution",
];
/// Constraints that a solver is free to ignore.
const OPTIONAL: [&str; 2] = ["symmetry_breaking_constraint", "redundant_constraint"];
/// Functions whose result depends on the type of their argument.
const TYPED: [&str; 4] = ["enum_of", "enum_next", "enum_prev", "show"];

/// The library's functions that a body calls, itself or through its helpers.
pub(super) struct Callees<'a>(BTreeSet<&'a str>);

impl<'a> Callees<'a> {
    pub fn of(source: &'a Source, predicate: ItemId, helpers: &[ItemId]) -> Self {
        let mut names = source.calls(predicate);
        for &helper in helpers {
            names.extend(source.calls(helper));
        }
        names.retain(|name| {
            let mut own = source.named(name).iter();
            own.all(|&item| source.function(item).is_none())
        });
        Self(names)
    }

    pub fn ask_about_domains(&self) -> bool {
        self.first_of(&REFLECTION).is_some()
    }

    fn first_of(&self, names: &[&'static str]) -> Option<&'static str> {
        names.iter().copied().find(|name| self.0.contains(name))
    }
}

/// The cause and the remedy, if there is an obstacle.
pub(super) fn find(
    function: &Function,
    operands: &[Operand],
    callees: &Callees<'_>,
) -> Option<String> {
    if !function.is_predicate || function.body.is_none() {
        let cause = "only a predicate with a body can be tabled; move the annotation to one";
        return Some(cause.into());
    }
    if function.captures_annotations {
        let cause = "it sees the annotations of each call; pass them as an `ann` argument instead";
        return Some(cause.into());
    }
    if let Some(operand) = operands.iter().find(|each| each.declared.has_unknown()) {
        return Some(format!(
            "the type of `{}` cannot be told from the text; write it out",
            operand.name
        ));
    }
    if let Some(name) = callees.first_of(&IMPURE).or(callees.first_of(&OPTIONAL)) {
        return Some(format!(
            "it calls `{name}`, so its meaning does not follow from its arguments; move that call \
             out of it"
        ));
    }
    let is_generic = operands.iter().any(|operand| operand.declared.is_generic());
    let name = callees.first_of(&TYPED).filter(|_| is_generic)?;
    Some(format!(
        "it calls `{name}` and has a type variable, so it depends on its caller's types; name the \
         types"
    ))
}
