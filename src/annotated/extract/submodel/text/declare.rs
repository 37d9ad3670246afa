//! The MiniZinc text of fresh variables.

use crate::annotated::extract::columns::Variable;
use crate::annotated::extract::shape::Sort;

/// Declares `name` with the sort and the domain of `variable`.
pub(crate) fn declaration(variable: &Variable<'_>, name: &str) -> String {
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
        Sort::Float => format!("var float: {name}"),
    }
}
