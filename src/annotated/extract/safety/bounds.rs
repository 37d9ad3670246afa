//! Bodies that ask about domains while the model is flattened.
//!
//! The answer depends on the call's domains, so such a body gets a relation for each call. That
//! is enough where the answer only gives a local its domain. A body that computes with the answer
//! also feels how far earlier constraints, and its own, have narrowed the variable. It is tabled
//! only if it asks about an operand directly, and turns out to narrow nothing.

mod purpose;

use std::ops::Range;

use super::syntax::{Call, Syntax};
use super::{Conditions, Fit, Scope};
use crate::base::budget::Stop;
use crate::minizinc::source::library::is_among;
pub(super) use purpose::{Purpose, Tracer};

const QUESTIONS: &str = "dom dom_array dom_array_occurring dom_bounds_array dom_size fix \
                         has_bounds has_ub_set is_fixed lb lb_array ub ub_array";

/// Whether a call may be one of the library's questions about a domain. An overload in the model
/// does not rule that out.
pub(super) fn is_question(call: &Call<'_>) -> bool {
    call.arity == 1 && is_among(QUESTIONS, call.name)
}

/// The questions in an item that may be about a variable.
pub(super) fn questions(syntax: Syntax<'_>) -> Vec<Call<'_>> {
    let mut calls = syntax.calls();
    calls.retain(|call| is_question(call) && syntax.may_be_variable(call.operand.clone()));
    calls
}

pub(super) fn restrict(scope: &Scope<'_>, conditions: &mut Conditions) -> Result<(), Stop> {
    let functions: Vec<Syntax<'_>> = scope.functions().collect();
    for &function in &functions {
        for question in questions(function) {
            conditions.require(fit(scope, function, &question)?);
            let purpose = Tracer::new(&functions).purpose(function, &question);
            conditions.needs_equal_domains |= purpose > Purpose::Hint;
            if purpose == Purpose::Value || asks_for_sure_members(function, &question) {
                restrict_for_value(scope, function, &question, conditions)?;
            }
        }
    }
    Ok(())
}

/// The question as it is written.
pub(super) fn spelt(syntax: Syntax<'_>, question: &Call<'_>) -> String {
    syntax.file.spell(question.token..question.operand.end + 1)
}

fn fit(scope: &Scope<'_>, function: Syntax<'_>, question: &Call<'_>) -> Result<Fit, Stop> {
    let is_own = function.item == scope.predicate.item;
    if scope.reads.is_empty() || (is_own && is_about_arguments(function, question.operand.clone()))
    {
        return Ok(Fit::ArgumentDomains);
    }
    // The probe and the guard stand in the body, where they have to see each such variable.
    let mut reads = scope.reads.iter().map(|read| read.name.trim_matches('\''));
    match reads.find(|name| scope.predicate.parameter_type(name).is_some()) {
        None => Ok(Fit::OperandDomains),
        Some(name) => Err(Stop::unsupported(format!(
            "`{}` may depend on the domain of the top-level `{name}`, which an argument hides; \
             rename the argument",
            spelt(function, question)
        ))),
    }
}

/// Whether each variable in an expression is named as a parameter.
fn is_about_arguments(function: Syntax<'_>, mut tokens: Range<usize>) -> bool {
    tokens.all(|token| {
        let name = function.file.name(token).unwrap_or_default();
        let is_parameter = function.parameter_type(name).is_some() && !function.is_local(name);
        is_parameter || !function.may_be_variable(token..token + 1)
    })
}

/// A set's sure members are no part of the domain that a relation is built for.
fn asks_for_sure_members(function: Syntax<'_>, question: &Call<'_>) -> bool {
    let mut names = function.file.names(question.operand.clone());
    question.name.starts_with("lb")
        && names.any(|name| {
            let declared = function.parameter_type(name);
            declared.is_some_and(|it| it.has_leaf(|leaf| leaf.is_var && leaf.is_set))
        })
}

fn restrict_for_value(
    scope: &Scope<'_>,
    function: Syntax<'_>,
    question: &Call<'_>,
    conditions: &mut Conditions,
) -> Result<(), Stop> {
    let reason = format!(
        "{} computes with `{}`, which depends on what MiniZinc has flattened before; pass that \
         value as a fixed argument",
        scope.subject(function),
        spelt(function, question)
    );
    let is_own = function.item == scope.predicate.item;
    // A call of itself may pass an expression.
    let is_recursive = scope
        .source
        .called_from(function.item)
        .contains(&function.item);
    if !is_own || is_recursive || !is_plain_operand(scope, question.operand.clone()) {
        return Err(Stop::Unsupported(reason));
    }
    conditions.uses_bounds_as_values = true;
    conditions.forbid_narrowing(reason);
    Ok(())
}

/// Whether an expression is an operand of integers or Booleans, or a part of one at fixed indices.
/// All that MiniZinc knows about that is the domain that the probe reports.
fn is_plain_operand(scope: &Scope<'_>, tokens: Range<usize>) -> bool {
    let body = scope.predicate;
    let name = body.file.word(tokens.start);
    let is_plain = scope.operands().any(|operand| {
        operand.name == name && !operand.declared.has_leaf(|leaf| leaf.is_set || leaf.is_opt)
    });
    let mut at = tokens.start + 1;
    while at < tokens.end {
        at = match body.file.word(at) {
            "." => at + 2,
            "[" if !body.may_be_variable(at..body.file.partner(at)) => body.file.partner(at) + 1,
            _ => return false,
        };
    }
    is_plain && !body.is_local(name)
}
