//! MiniZinc picks among a function's definitions by the context of a call, and by which of its
//! arguments are fixed. A submodel has to leave it the same choice.

use rustc_hash::FxHashMap;

use super::syntax::Syntax;
use super::{Conditions, Fit, Scope};
use crate::base::budget::Stop;
use crate::base::twin;
use crate::minizinc::source::library::is_pure;
use crate::minizinc::source::types::Type;

pub(super) fn restrict(scope: &Scope<'_>, conditions: &mut Conditions) {
    for &helper in &scope.helpers {
        if let Some(twinned) = twinned(scope, helper) {
            // A fixed argument can turn a disjunction into a call at the root.
            conditions.require_equal_domains();
            conditions.root_only.get_or_insert(Stop::unsupported(format!(
                "a call of it is reified, and there MiniZinc takes `{}` for `{twinned}`, which may \
                 mean something else; remove that definition",
                helper.name()
            )));
        }
    }
    if overloads_differ_in_fixedness(scope) {
        conditions.require_equal_domains();
    }
    if has_optional_variables(scope) && scope.functions().any(indexes_by_variable) {
        // MiniZinc 2.6.4 forces a variable index of an optional array into range in any context,
        // so an index that is fixed in a call has to be fixed in its submodel.
        conditions.require(Fit::PerCall);
    }
}

/// The function that `helper` is the `_reif` or the `_imp` of, if the body calls that. A definition
/// of one of the library's constraints is trusted to mean what the library says.
fn twinned<'a>(scope: &Scope<'a>, helper: Syntax<'a>) -> Option<&'a str> {
    let name = helper.name();
    let stem = twin::twinned(name)?;
    let is_called = scope
        .functions()
        .any(|caller| scope.source.calls(caller.item).contains(stem));
    let is_own = scope.functions().any(|function| function.name() == stem);
    (is_called && !stem.starts_with("fzn_") && (is_own || !is_pure(stem))).then_some(stem)
}

/// Whether two overloads differ in which of their parameters are variables.
fn overloads_differ_in_fixedness(scope: &Scope<'_>) -> bool {
    let mut first_seen = FxHashMap::default();
    scope.functions().any(|function| {
        let own = variable_parameters(function);
        let first = first_seen.entry((function.name(), own.len()));
        *first.or_insert_with(|| own.clone()) != own
    })
}

fn variable_parameters(function: Syntax<'_>) -> Vec<bool> {
    let parameters = function.parameters().into_iter();
    parameters.map(|(_, declared)| declared.has_var()).collect()
}

fn has_optional_variables(scope: &Scope<'_>) -> bool {
    scope
        .operands()
        .any(|operand| is_optional(&operand.declared))
        || scope
            .functions()
            .any(|function| function.tokens().any(|at| function.file.word(at) == "opt"))
}

fn is_optional(declared: &Type) -> bool {
    declared.has_leaf(|leaf| leaf.is_opt)
}

fn indexes_by_variable(function: Syntax<'_>) -> bool {
    let mut accesses = function.body().filter(|&open| function.is_access(open));
    accesses.any(|open| function.may_be_variable(open..function.file.partner(open)))
}
