//! The `model` strategy needs a declared domain and a declared length for each variable argument.

use super::Operand;
use crate::base::error::Result;
use crate::build::subproblem::Origin;
use crate::minizinc::source::types::{Leaf, Type};

pub(super) fn check(predicate: &Origin, arguments: &[Operand]) -> Result<()> {
    for argument in arguments {
        let lack = if argument.declared.has_leaf(has_open_domain) {
            "finite domain"
        } else if argument.declared.any(&has_open_length) {
            "fixed length"
        } else {
            continue;
        };
        return Err(predicate.error(format!(
            "the `model` strategy needs declared domains, but the argument `{}` of `{}` has no \
             {lack}; declare one, or use the `instance` strategy",
            argument.name, predicate.name
        )));
    }
    Ok(())
}

fn has_open_domain(leaf: &Leaf) -> bool {
    leaf.is_var && leaf.domain.set().is_none() && !["bool", "float"].contains(&&*leaf.domain.text)
}

fn has_open_length(declared: &Type) -> bool {
    let Type::Array(index, element) = declared else {
        return false;
    };
    element.has_var() && index.iter().any(|domain| domain.set().is_none())
}
