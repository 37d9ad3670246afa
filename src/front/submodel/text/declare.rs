//! The MiniZinc text of types and of fresh variables.

use crate::front::columns::Variable;
use crate::front::shape::Sort;
use crate::source::types::{Field, Leaf, Type};

pub(crate) fn type_text(declared: &Type) -> String {
    match declared {
        Type::Leaf(leaf) => leaf_text(leaf),
        Type::Array(index, element) => {
            let index: Vec<&str> = index.iter().map(|domain| &*domain.text).collect();
            format!("array[{}] of {}", index.join(", "), type_text(element))
        }
        Type::Fields(fields) => fields_text(fields),
        Type::Unknown => "any".into(),
    }
}

fn leaf_text(leaf: &Leaf) -> String {
    let var = if leaf.is_var { "var " } else { "" };
    let opt = if leaf.is_opt { "opt " } else { "" };
    let set = if leaf.is_set { "set of " } else { "" };
    format!("{var}{opt}{set}{}", leaf.domain.text)
}

fn fields_text(fields: &[Field]) -> String {
    let is_tuple = fields.first().is_some_and(|field| field.label == "1");
    let mut texts = Vec::new();
    for Field { label, declared } in fields {
        texts.push(if is_tuple {
            type_text(declared)
        } else {
            format!("{}: {label}", type_text(declared))
        });
    }
    let keyword = if is_tuple { "tuple" } else { "record" };
    format!("{keyword}({})", texts.join(", "))
}

/// Declares `name` with the sort and the domain of `variable`.
pub(super) fn declaration(variable: &Variable<'_>, name: &str) -> String {
    let declared = &variable.part.leaf().domain;
    let values = declared.values(variable.domain);
    match variable.sort {
        Sort::Int if !variable.domain.is_finite() => {
            let of_enum = declared.set().filter(|_| declared.may_be_enum);
            format!("var {}: {name}", of_enum.unwrap_or("int"))
        }
        Sort::Int => format!("var {values}: {name}"),
        Sort::Bool => match variable.domain.bounds() {
            (lo, hi) if lo == hi => format!("var bool: {name} = {}", lo == 1),
            _ => format!("var bool: {name}"),
        },
        // MiniZinc takes a set variable without possible members for one without a value.
        Sort::Set if variable.domain.is_empty() => {
            format!(
                "var set of {}: {name} = {{}}",
                declared.set().unwrap_or("0..0")
            )
        }
        Sort::Set => format!("var set of {values}: {name}"),
        Sort::OptInt if variable.domain.is_empty() => {
            format!("var opt {}: {name} = <>", declared.set().unwrap_or("int"))
        }
        Sort::OptInt => format!("var opt {values}: {name}"),
        Sort::OptBool => format!("var opt bool: {name}"),
    }
}
