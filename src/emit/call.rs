//! The branch of a predicate's new body that leads to one relation: a guard, and the arguments as columns.

use std::fmt::Write;

use super::Tabled;
use super::list::list;
use crate::front::columns::{CallColumn, Variable, variables};
use crate::front::predicate::Predicate;
use crate::front::shape::{Part, Shape, Sort, index_set};
use crate::source::Source;
use crate::source::types::Type;

/// `GUARD then CALL`, for the relation called `name`. Anything else that it needs is added to `definitions`.
pub(super) fn branch(
    source: &Source,
    predicate: &Predicate,
    relation: &Tabled<'_>,
    name: &str,
    definitions: &mut String,
) -> String {
    let p = &source.prefix;
    let variables = variables(relation.group, predicate, p).expect("the group was built");
    let parts: Vec<Part<'_>> = relation.group.parts(predicate).collect();
    let mut guards = Vec::new();
    parts[..predicate.arguments]
        .iter()
        .for_each(|part| guard(part, p, &mut guards));
    for set in variables
        .iter()
        .filter(|variable| variable.sort == Sort::Set && variable.operand < predicate.arguments)
    {
        guards.push(format!(
            "ub({}) {} {}",
            set.plain(&set.part.path, p),
            if predicate.is_reflective {
                "="
            } else {
                "subset"
            },
            set.domain
        ));
    }
    let all = &relation.layout.columns;
    let own =
        all.partition_point(|column| variables[column.variable].operand < predicate.arguments);
    let mut columns = expression(&parts, &variables, all, p);
    // An argument can hide a top-level variable that is read through another function.
    if predicate.reads().iter().any(|read| {
        parts[..predicate.arguments]
            .iter()
            .any(|part| part.name == read.name.trim_matches('\''))
    }) {
        let reader = format!("{name}_reads_{}", definitions.len());
        _ = writeln!(
            definitions,
            "function array[int] of var int: {reader}() = {};",
            expression(&parts, &variables, &all[own..], p)
        );
        columns = format!(
            "{} ++ {reader}()",
            expression(&parts, &variables, &all[..own], p)
        );
    }
    if all.is_empty() {
        guards.extend(guards.is_empty().then(|| "true".to_owned()));
        return format!("{} then {}", guards.join(" /\\ "), !relation.mdd.is_empty());
    }
    guards.push(match predicate.is_reflective {
        true => format!("{p}exactly({columns}, {name}_domains, {own})"),
        false => format!("{p}within({columns}, {name}_domains)"),
    });
    format!("{}\n  then {name}({columns})", guards.join(" /\\ "))
}

/// Adds the tests that an argument has the index sets and the fixed values of `part`.
fn guard(part: &Part<'_>, p: &str, guards: &mut Vec<String>) {
    let path = &part.path;
    let fixed = |path: &str, part: &Part<'_>| {
        let plain = |function: &str| {
            if part.leaf().domain.may_be_enum {
                format!("{p}{function}({path})")
            } else {
                path.to_owned()
            }
        };
        match part.shape {
            Shape::Int(value) => Some((
                plain(if part.leaf().is_opt { "int_opt" } else { "int" }),
                value.to_string(),
            )),
            Shape::Set(values) => Some((plain("int_set"), values.to_string())),
            Shape::Literal(text) => Some((path.to_owned(), text.clone())),
            _ => None,
        }
    };
    if let (Type::Array(domains, element), Shape::Array(index, items)) = (part.declared, part.shape)
    {
        if items.is_empty() || domains.iter().any(|domain| domain.is_any_index()) {
            guards.push(format!("length({path}) = {}", items.len()));
        }
        // MiniZinc has checked a declared index set already.
        for (d, (domain, (lo, hi))) in domains.iter().zip(index).enumerate() {
            if domain.set().is_none() && !domain.is_any_index() {
                guards.push(format!(
                    "{}({path}) = {lo}..{hi}",
                    index_set(d + 1, index.len())
                ));
            }
        }
        match &**element {
            Type::Leaf(leaf) if leaf.is_var => return,
            Type::Leaf(leaf) if !leaf.is_opt && !items.is_empty() => {
                let (tests, values): (Vec<String>, Vec<String>) = part
                    .children(p)
                    .iter()
                    .filter_map(|item| fixed(&format!("{p}e"), item))
                    .unzip();
                return guards.push(format!(
                    "[{} | {p}e in {path}] = {}",
                    tests[0],
                    list(values)
                ));
            }
            _ => {}
        }
    }
    guards.extend(fixed(path, part).map(|(test, value)| {
        if value == "<>" {
            format!("absent({test})")
        } else {
            format!("{test} = {value}")
        }
    }));
    part.children(p)
        .iter()
        .for_each(|child| guard(child, p, guards));
}

/// An array with an integer for each of `columns`.
fn expression(
    parts: &[Part<'_>],
    variables: &[Variable<'_>],
    columns: &[CallColumn],
    p: &str,
) -> String {
    let (mut pieces, mut singles) = (Vec::new(), Vec::new());
    for columns in
        columns.chunk_by(|a, b| variables[a.variable].operand == variables[b.variable].operand)
    {
        let first = &variables[columns[0].variable];
        let part = &parts[first.operand];
        match (part.declared, part.shape, first.sort) {
            (Type::Array(domains, element), Shape::Array(index, items), Sort::Int | Sort::Bool)
                if matches!(**element, Type::Leaf(_)) && items.len() == columns.len() =>
            {
                let item = first.column(&format!("{p}e"), None, p);
                let is_plain = matches!(index[..], [(1, _)])
                    && !domains[0].may_be_enum
                    && !domains[0].is_any_index();
                pieces.extend((!singles.is_empty()).then(|| list(singles.drain(..))));
                pieces.push(if is_plain && item == format!("{p}e") {
                    part.path.clone()
                } else {
                    format!("[{item} | {p}e in {}]", part.path)
                });
            }
            _ => singles.extend(columns.iter().map(|column| {
                let variable = &variables[column.variable];
                variable.column(&variable.part.path, column.member, p)
            })),
        }
    }
    pieces.extend((!singles.is_empty() || pieces.is_empty()).then(|| list(singles)));
    pieces.join(" ++ ")
}
