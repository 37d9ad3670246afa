//! Declares the solver's own constraints in FlatZinc that only calls them, as Savile Row's does. A
//! solver takes that as it is, but MiniZinc does not.

use std::collections::BTreeSet;

use super::{Constraint, Document, Expr, Sort};

/// What the names of the constraints that MiniZinc knows without any library start with.
const STANDARD: [&str; 5] = ["int", "bool", "float", "set_", "array_"];

/// The `predicate` items that a model lacks.
pub(crate) fn missing_predicates(document: &Document<'_>) -> String {
    let mut items = BTreeSet::new();
    let texts = &document.layout.constraints;
    for (constraint, text) in document.flat.constraints.iter().zip(texts) {
        let name = &*constraint.name;
        let is_standard = STANDARD.iter().any(|start| name.starts_with(start));
        if let Some(text) = text.filter(|_| !is_standard && document.predicate(name).is_none()) {
            items.insert(predicate(
                document,
                constraint,
                &document.text[text.item.bytes()],
            ));
        }
    }
    items.into_iter().collect()
}

fn predicate(document: &Document<'_>, constraint: &Constraint, text: &str) -> String {
    let has_truths = text.contains("true") || text.contains("false");
    let parameters = constraint
        .args
        .iter()
        .enumerate()
        .map(|(number, argument)| {
            let array = match argument {
                Expr::Array(_) => "array [int] of ",
                _ => "",
            };
            format!(
                "{array}var {}: x{number}",
                sort(document, argument.items(), has_truths)
            )
        });
    let parameters = Vec::from_iter(parameters).join(", ");
    format!("predicate {}({parameters}); ", constraint.name)
}

/// The reader has made numbers of `true` and `false`, so `has_truths` says whether there were any.
fn sort(document: &Document<'_>, items: &[Expr], has_truths: bool) -> &'static str {
    let of_variable = items
        .iter()
        .find_map(Expr::as_var)
        .map(|var| document.flat.vars[var].sort);
    match (of_variable, items.first()) {
        (Some(Sort::Bool), _) => "bool",
        (Some(Sort::Set), _) | (None, Some(Expr::Set(_))) => "set of int",
        (Some(Sort::Float), _) | (None, Some(Expr::Float(_))) => "float",
        (None, _) if has_truths && items.iter().all(|it| matches!(it, Expr::Int(0 | 1))) => "bool",
        _ => "int",
    }
}
