//! A body may call the model's own functions, and those of the library that are known to be pure.

use rustc_hash::FxHashSet;

use super::Scope;
use super::bounds::is_question;
use super::syntax::{Call, Syntax};
use crate::base::budget::Stop;
use crate::minizinc::source::library::{is_among, is_operator, is_pure};

const DRAWS_OF_ONE: &str =
    "bernoulli chisquared discrete_distribution exponential poisson tdistribution";
const DRAWS_OF_TWO: &str = "binomial cauchy fdistribution gamma lognormal normal uniform weibull";
/// Functions of two arguments that look at more than their values.
const IDENTITY: &str = "annotate has_ann is_same";
/// Constraints that a solver is free to ignore.
const OPTIONAL: &str = "implied_constraint redundant_constraint symmetry_breaking_constraint";
/// What the names of the compiler's options and internals start with.
const INTERNAL: &str = "mzn_";

pub(super) fn check(scope: &Scope<'_>) -> Result<(), Stop> {
    for function in scope.functions() {
        if let Some(impurity) = impurity(function) {
            let subject = scope.subject(function);
            return Err(Stop::unsupported(format!(
                "{subject} {impurity}; move that out of the predicate"
            )));
        }
    }
    Ok(())
}

/// Whether a call may draw a random number. The model's own function of that name is no proof that
/// it does not, since MiniZinc picks by the types.
pub(super) fn is_draw(call: &Call<'_>) -> bool {
    match call.arity {
        1 => is_among(DRAWS_OF_ONE, call.name),
        2 => is_among(DRAWS_OF_TWO, call.name),
        _ => false,
    }
}

/// What an item does that may not follow from the values that it is given.
pub(super) fn impurity(syntax: Syntax<'_>) -> Option<String> {
    let source = syntax.source;
    let mut known = FxHashSet::default();
    for call in syntax.calls() {
        let name = call.name;
        if known.contains(&(name, call.arity)) {
            continue;
        }
        let is_own = source
            .named(name)
            .iter()
            .any(|&it| source.function(it).is_some());
        let cause = if is_draw(&call) && is_own {
            "which may be the library's random number unless the model's own is renamed"
        } else if is_draw(&call) {
            "which draws another number in each run"
        } else if is_among(OPTIONAL, name) {
            "which a solver is free to ignore"
        } else if is_among(IDENTITY, name) && call.arity == 2 {
            "whose result does not follow from the values of its arguments"
        } else if is_own || is_known(syntax, &call) {
            known.insert((name, call.arity));
            continue;
        } else if syntax.is_in_message(call.token) {
            continue;
        } else {
            "which is not known to depend on its arguments alone"
        };
        return Some(format!("calls `{name}`, {cause}"));
    }
    let option = syntax
        .body()
        .find(|&token| is_compiler_option(syntax, token))?;
    let option = syntax.file.word(option);
    Some(format!(
        "reads `{option}`, which can differ between runs of MiniZinc"
    ))
}

/// Whether a token names something of the compiler's that the model gives no value.
fn is_compiler_option(syntax: Syntax<'_>, token: usize) -> bool {
    let name = syntax.file.name(token).unwrap_or_default();
    name.starts_with(INTERNAL)
        && syntax.source.named(name).is_empty()
        && syntax.parameter_type(name).is_none()
        && !syntax.is_local(name)
        && !syntax.is_in_message(token)
}

fn is_known(syntax: Syntax<'_>, call: &Call<'_>) -> bool {
    is_pure(call.name)
        || is_operator(call.name)
        || is_question(call)
        || syntax.source.is_enum_member(call.name)
}
