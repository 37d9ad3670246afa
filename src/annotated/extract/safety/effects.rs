//! What flattening a body does besides posting constraints, which a relation would not do.

use super::Scope;
use super::syntax::Syntax;
use crate::base::budget::Stop;
use crate::minizinc::source::library::is_among;

/// Annotations that put a local into the solutions, or take a constraint out of the FlatZinc.
const EFFECTS: &str = "add_to_output is_reverse_map output output_array output_var";

pub(super) fn check(scope: &Scope<'_>) -> Result<(), Stop> {
    for function in scope.functions() {
        let subject = scope.subject(function);
        if let Some(annotation) = effect(function) {
            return Err(Stop::unsupported(format!(
                "{subject} has the annotation `{annotation}`, whose effect would be lost; move \
                 that out of the predicate"
            )));
        }
        if let Some(local) = shared_choice(function) {
            return Err(Stop::unsupported(format!(
                "nothing in {subject} defines the local `{local}`, and MiniZinc lets equal calls \
                 share that choice; declare the variable in the predicate or at the top level"
            )));
        }
    }
    Ok(())
}

fn effect(function: Syntax<'_>) -> Option<&str> {
    let annotations = function.body().filter(|&at| function.before(at) == "::");
    let mut names = annotations.map(|token| function.file.word(token));
    names.find(|name| is_among(EFFECTS, name))
}

/// A local variable that a function returns without defining or constraining it. A predicate's
/// locals cannot be seen from outside.
fn shared_choice(function: Syntax<'_>) -> Option<&str> {
    let file = function.file;
    let own = function.source.function(function.item)?;
    if own.is_predicate || function.body().any(|at| file.word(at) == "constraint") {
        return None;
    }
    let mut colons = function.body().filter(|&at| file.word(at) == ":");
    colons.find_map(|colon| {
        let local = function.local_around(function.openers(colon).next()?, colon)?;
        let is_free = file.find_equals(local.definition).is_none();
        (is_free && function.may_declare_variable(local.declared)).then(|| file.word(local.name))
    })
}
