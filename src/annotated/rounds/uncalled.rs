//! Says why a predicate that was asked for has no relation, although nothing stood in its way.

use crate::annotated::extract::predicate::Predicate;
use crate::minizinc::source::Source;

/// The warning for a predicate of which the probe has seen no call. `tabled` are those whose bodies
/// it has replaced.
pub(super) fn warning(source: &Source, predicate: &Predicate, tabled: &[&Predicate]) -> String {
    let name = predicate.name();
    let mut causes = Vec::new();
    for suffix in ["_reif", "_imp"] {
        if !source.named(&format!("{name}{suffix}")).is_empty() {
            causes.push(format!(
                "MiniZinc takes the model's `{name}{suffix}` for reified calls"
            ));
        }
    }
    let mut callers = tabled.iter();
    if let Some(caller) = callers.find(|it| source.called_from(it.item).contains(&predicate.item)) {
        causes.push(format!(
            "its calls in `{}` are a part of that relation",
            caller.name()
        ));
    }
    let is_mentioned = source
        .items
        .indices()
        .any(|item| item != predicate.item && source.mentions(item).any(|other| other == name));
    let reason = if !is_mentioned {
        "the model never calls it".to_owned()
    } else if causes.is_empty() {
        "no call of it comes up when MiniZinc flattens the constraints with this data".to_owned()
    } else {
        format!("{}, and no other call comes up", causes.join(", "))
    };
    format!(
        "{}: `{name}` has no relation of its own: {reason}",
        predicate.origin
    )
}

/// The warning for each predicate of a model that MiniZinc finds unsatisfiable.
pub(super) fn inconsistent(predicate: &Predicate) -> String {
    format!(
        "{}: MiniZinc finds the model unsatisfiable by flattening it, so no call of `{}` is left \
         to table",
        predicate.origin,
        predicate.name()
    )
}
