//! A submodel passes plain integers for a type variable, and a list for an `array[$X]`. So a body
//! must not be able to tell what its caller passed.

use super::Scope;
use super::syntax::Syntax;
use crate::base::budget::Stop;
use crate::minizinc::source::library::{is_among, is_keyword, is_operator, is_pure};
use crate::minizinc::source::token::Kind;
use crate::minizinc::source::types::{Domain, Type};

/// Functions whose result depends on the enum of their argument.
const OF_ENUM: &str = "enum_next enum_of enum_prev";
/// Functions whose result does not depend on the index sets of an array that they are given.
const OF_ELEMENTS: &str = "all_different all_different_except all_different_except_0 all_equal \
    alldifferent alldifferent_except alldifferent_except_0 among array1d array_intersect \
    array_union count count_eq count_geq count_gt count_leq count_lt count_neq decreasing \
    dom_array dom_bounds_array exists forall global_cardinality iffall increasing lb_array length \
    max min nvalue product strictly_decreasing strictly_increasing sum ub_array xorall";

pub(super) fn check(scope: &Scope<'_>) -> Result<(), Stop> {
    let is_generic = scope
        .arguments
        .iter()
        .any(|each| each.declared.is_generic());
    if let Some(what) = copied_variable(scope, is_generic) {
        return Err(Stop::unsupported(format!(
            "{what}, which MiniZinc can then take for two variables; name the types, or pass it \
             as an argument"
        )));
    }
    let loses_index_sets = scope
        .arguments
        .iter()
        .any(|each| has_any_index(&each.declared));
    for function in scope.functions() {
        let subject = scope.subject(function);
        if shows_variable(function) {
            return Err(Stop::unsupported(format!(
                "{subject} makes a string of a variable, which gives MiniZinc's name for it; \
                 compare the values instead"
            )));
        }
        if is_generic && let Some(what) = sees_type(scope, function) {
            return Err(Stop::unsupported(format!(
                "it has a type variable and {what}, so it depends on its caller's types; name the \
                 types"
            )));
        }
        if loses_index_sets && let Some(array) = sees_index_sets(function) {
            return Err(Stop::unsupported(format!(
                "{subject} may depend on the index sets of `{array}`, which has any number of \
                 dimensions; write `array[int]` or `array[int, int]`, or use `array1d({array})`"
            )));
        }
    }
    Ok(())
}

/// MiniZinc copies a generic function for each type that it is called with, and with it each
/// top-level variable that it names. A guard names all that the body reads. It also has generic
/// calls for enums and type variables, after which the copies in a generic caller are used.
fn copied_variable(scope: &Scope<'_>, is_generic: bool) -> Option<String> {
    if is_generic && let Some(read) = scope.reads.first() {
        return Some(format!(
            "it has a type variable and reads the top-level variable `{}`",
            read.name
        ));
    }
    let source = scope.source;
    let reads = scope.reads.iter().map(|read| read.name.as_str());
    if !is_generic && !source.may_be_enum(source.mentions(scope.predicate.item).chain(reads)) {
        return None;
    }
    for item in source.items.indices() {
        if source.function(item).is_none() {
            continue;
        }
        let caller = Syntax::new(source, item);
        let mut parameters = caller.parameters().into_iter();
        if !parameters.any(|(_, declared)| declared.is_generic()) {
            continue;
        }
        let mut named = source.mentions(item).flat_map(|name| source.named(name));
        if let Some(&variable) = named.find(|&&other| source.is_variable(other))
            && source.called_from(item).contains(&scope.predicate.item)
        {
            return Some(format!(
                "its caller `{}` has a type variable and reads the top-level variable `{}`",
                caller.name(),
                source.name(variable)
            ));
        }
    }
    None
}

/// The tokens of each value that is turned into a string, other than for a message.
fn shown(function: Syntax<'_>) -> Vec<std::ops::Range<usize>> {
    let file = function.file;
    let mut values = Vec::new();
    for call in function.calls() {
        let shows = is_pure(call.name) && (call.name.starts_with("show") || call.name == "format");
        if shows && !function.is_in_message(call.token) {
            values.push(call.operand);
        }
    }
    for token in function.body() {
        let interpolates = file.tokens[token].kind == Kind::Text && file.word(token).ends_with('(');
        if interpolates && !function.is_in_message(token) {
            values.push(function.part_around(token, token + 1, ""));
        }
    }
    values
}

fn shows_variable(function: Syntax<'_>) -> bool {
    let mut values = shown(function).into_iter();
    values.any(|value| function.may_be_variable(value))
}

/// What a function does that can tell an enum from the integers.
fn sees_type(scope: &Scope<'_>, function: Syntax<'_>) -> Option<String> {
    let calls = function.calls();
    if let Some(call) = calls.iter().find(|call| is_among(OF_ENUM, call.name)) {
        return Some(format!("calls `{}`", call.name));
    }
    if !shown(function).is_empty() {
        return Some("makes a string of a value".into());
    }
    if function.body().any(|token| is_open_range(function, token)) {
        return Some("a range with an open end".into());
    }
    let name = function.name();
    let definitions = scope.functions().filter(|other| other.name() == name);
    let is_overloaded = is_operator(name) || is_pure(name) || definitions.count() > 1;
    let is_helper = function.item != scope.predicate.item;
    (is_helper && is_overloaded).then(|| format!("can call the overloaded `{name}`"))
}

/// Whether a token is a `..` that lacks an end, which is then that of the enum. In a slice it is
/// that of the array.
fn is_open_range(function: Syntax<'_>, token: usize) -> bool {
    let file = function.file;
    if file
        .name(token)
        .is_some_and(|name| name.contains("..") && name.contains('o'))
    {
        return true;
    }
    if file.word(token) != ".." {
        return false;
    }
    let is_slice = function
        .openers(token)
        .next()
        .is_some_and(|it| function.is_access(it));
    let left = token - 1 - usize::from(function.before(token) == "<");
    let right = token + 1 + usize::from(file.word(token + 1) == "<");
    let has_both_ends = function.ends_operand(left) && starts_operand(function, right);
    !is_slice && !has_both_ends
}

fn starts_operand(function: Syntax<'_>, token: usize) -> bool {
    let word = function.file.word(token);
    match function.file.tokens.get(token).map(|token| token.kind) {
        None | Some(Kind::Text) => false,
        Some(Kind::Symbol) => {
            let is_arrow = word == "-" && function.file.word(token + 1) == ">";
            is_among("( [ { - +", word) && !is_arrow
        }
        Some(_) => is_among("if let", word) || !is_keyword(word),
    }
}

fn has_any_index(declared: &Type) -> bool {
    declared.any(&|part| match part {
        Type::Array(index, _) => index.iter().any(Domain::is_any_index),
        _ => false,
    })
}

/// An `array[$X]` parameter that is used for more than its elements.
fn sees_index_sets(function: Syntax<'_>) -> Option<&str> {
    for (name, declared) in function.parameters() {
        let mut uses = function
            .body()
            .filter(|&at| function.file.name(at) == Some(name));
        if has_any_index(&declared) && !uses.all(|at| takes_elements(function, at)) {
            return Some(name);
        }
    }
    None
}

/// Whether the array at `token` is all that a generator runs over, or a whole argument of a
/// function that looks only at its elements.
fn takes_elements(function: Syntax<'_>, token: usize) -> bool {
    let before = function.before(token);
    let after = function.file.word(token + 1);
    let Some(open) = function.openers(token).next() else {
        return false;
    };
    if before == "in" {
        // With a tuple of names, a generator binds the indices too.
        return is_among(", ) ] } where", after) && function.before(token - 1) != ")";
    }
    let is_argument = is_among("( ,", before) && is_among(") ,", after);
    let callee = function.before(open);
    let is_call = function.file.word(open) == "(";
    function.is_in_message(token) || (is_argument && is_call && looks_at_elements(function, callee))
}

/// A helper does if all its arrays are `array[$X]`, since those are checked in their turn.
fn looks_at_elements(caller: Syntax<'_>, callee: &str) -> bool {
    let source = caller.source;
    let mut own = source.named(callee).to_vec();
    own.retain(|&item| source.function(item).is_some());
    if own.is_empty() {
        return is_among(OF_ELEMENTS, callee);
    }
    let mut parameters = own
        .iter()
        .flat_map(|&it| Syntax::new(source, it).parameters());
    let is_library_too = is_pure(callee) && !is_among(OF_ELEMENTS, callee);
    !is_library_too
        && parameters.all(|(_, declared)| match &declared {
            Type::Array(..) => has_any_index(&declared),
            _ => !declared.has_unknown() && !declared.has_leaf(|leaf| leaf.domain.is_any_index()),
        })
}
