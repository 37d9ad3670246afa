//! The MiniZinc text of a batch of submodels: the model's declarations, fresh variables, and one call for each group.

use std::fmt::Write;

use super::prune::unneeded;
use crate::base::budget::Stop;
use crate::front::call_group::CallGroup;
use crate::front::columns::{Variable, columns, variables};
use crate::front::predicate::Predicate;
use crate::front::shape::{Sort, literal};
use crate::source::Source;
use crate::source::render::Edits;
use crate::source::types::Type;

/// The most values of one variable whose names are asked for.
const MAX_NAMES: u64 = 2000;
const SUPPORT: [&str; 3] = [
    include_str!("../../../encodings/submodel.mzn"),
    include_str!("../../../encodings/output/enum.mzn"),
    include_str!("../../../encodings/output/optional.mzn"),
];

/// The group `stand_ins` comes last, and is not called. With `reify`, groups that have no call at the root are called
/// under a condition.
pub(super) fn model(
    source: &Source,
    predicate: &Predicate,
    groups: &[&CallGroup],
    stand_ins: Option<&CallGroup>,
    reify: bool,
) -> Result<String, Stop> {
    let (p, mut edits) = (&source.prefix, Edits::new(source));
    unneeded(source, predicate)
        .into_iter()
        .for_each(|item| edits.remove(item));
    let mut text =
        edits.render().text + &source.localised(&SUPPORT.concat()) + &body(source, predicate);
    // The model's own variables take the place of copies when other functions read them too.
    let passed = if predicate.reads_indirectly {
        predicate.arguments
    } else {
        predicate.operands.len()
    };
    for (number, group) in groups.iter().copied().chain(stand_ins).enumerate() {
        let variables = variables(group, predicate, p)?;
        let mut paths = Vec::new();
        for (index, variable) in variables.iter().enumerate() {
            paths.push(if variable.operand < passed {
                format!("{p}{number}_{index}")
            } else {
                variable.part.path.clone()
            });
            if variable.operand < passed {
                _ = writeln!(text, "{};", declaration(variable, &paths[index]));
            }
            let declared = &variable.part.leaf().domain;
            if number < groups.len()
                && declared.may_be_enum
                && declared.set().is_some()
                && variable.domain.size() <= MAX_NAMES
                && !variable.domain.is_empty()
            {
                _ = writeln!(
                    text,
                    "constraint {p}names({number}, {index}, join(\"\\n\", [show(e) | e in {}]));",
                    declared.values(variable.domain)
                );
            }
        }
        let column = |column: &crate::front::columns::CallColumn| {
            variables[column.variable].column(&paths[column.variable], column.member, p)
        };
        let columns: Vec<String> = columns(&variables).iter().map(column).collect();
        let (holds, is_reified) = (format!("{p}holds_{number}"), reify && !group.has_root_call);
        _ = writeln!(
            text,
            "var bool: {holds}{};",
            if is_reified { "" } else { " = true" }
        );
        _ = writeln!(
            text,
            "constraint {p}submodel({number}, {holds}, [{}]);",
            columns.join(", ")
        );
        if number < groups.len() {
            let (mut paths, stand_in) = (paths.into_iter(), format!("{p}{}_", groups.len()));
            let arguments: String = group
                .parts(predicate)
                .take(passed)
                .map(|part| literal(part.declared, part.shape, &mut paths, &stand_in) + ", ")
                .collect();
            _ = writeln!(
                text,
                "constraint {}{p}body({arguments}true);",
                if is_reified {
                    format!("{holds} -> ")
                } else {
                    String::new()
                }
            );
        }
    }
    Ok(text + "solve satisfy;\n")
}

/// A copy of the predicate under a name of its own. Parameters with the names of the top-level variables that it reads
/// hide those, so each submodel has its own. The last parameter keeps the list from being empty.
fn body(source: &Source, predicate: &Predicate) -> String {
    let (p, file) = (&source.prefix, source.file(predicate.item));
    let Some(function) = source.function(predicate.item) else {
        return String::new();
    };
    let own = file
        .split(function.signature.clone(), ",")
        .into_iter()
        .map(|tokens| file.spell(tokens));
    let reads = predicate
        .reads()
        .iter()
        .filter(|_| !predicate.reads_indirectly)
        .map(|read| format!("{}: {}", outline(&read.declared), read.name));
    let parameters: String = own.chain(reads).map(|parameter| parameter + ", ").collect();
    format!(
        "predicate {p}body({parameters}bool: {p}last) = {};\n",
        function
            .body
            .clone()
            .map_or(String::new(), |body| file.spell(body))
    )
}

/// The text of a type.
fn outline(declared: &Type) -> String {
    match declared {
        Type::Leaf(leaf) => {
            let words = [
                (leaf.is_var, "var "),
                (leaf.is_opt, "opt "),
                (leaf.is_set, "set of "),
            ];
            words
                .iter()
                .filter(|word| word.0)
                .map(|word| word.1)
                .collect::<String>()
                + &leaf.domain.text
        }
        Type::Array(index, element) => {
            format!(
                "array[{}] of {}",
                index
                    .iter()
                    .map(|domain| &*domain.text)
                    .collect::<Vec<_>>()
                    .join(", "),
                outline(element)
            )
        }
        Type::Fields(fields) if fields.first().is_some_and(|field| field.label == "1") => {
            format!(
                "tuple({})",
                fields
                    .iter()
                    .map(|field| outline(&field.declared))
                    .collect::<Vec<_>>()
                    .join(", ")
            )
        }
        Type::Fields(fields) => {
            format!(
                "record({})",
                fields
                    .iter()
                    .map(|field| format!("{}: {}", outline(&field.declared), field.label))
                    .collect::<Vec<_>>()
                    .join(", ")
            )
        }
        Type::Unknown => "any".into(),
    }
}

fn declaration(variable: &Variable<'_>, name: &str) -> String {
    let domain = variable.part.leaf().domain.values(variable.domain);
    match (variable.sort, variable.domain.bounds()) {
        (Sort::Int, _) if !variable.domain.is_finite() => {
            let declared = &variable.part.leaf().domain;
            format!(
                "var {}: {name}",
                declared
                    .set()
                    .filter(|_| declared.may_be_enum)
                    .unwrap_or("int")
            )
        }
        (Sort::Int, _) => format!("var {domain}: {name}"),
        (Sort::Bool, (lo, hi)) if lo == hi => format!("var bool: {name} = {}", lo == 1),
        (Sort::Bool, _) => format!("var bool: {name}"),
        (Sort::Set, _) => format!("var set of {domain}: {name}"),
        (Sort::OptInt, (1, 0)) => {
            format!(
                "var opt {}: {name} = <>",
                variable.part.leaf().domain.set().unwrap_or("int")
            )
        }
        (Sort::OptInt, _) => format!("var opt {domain}: {name}"),
        (Sort::OptBool, _) => format!("var opt bool: {name}"),
    }
}
