//! The comparisons of FlatZinc, of integers and of floats alike, as sums that are held against 0.

use crate::base::twin;
use crate::diagram::mdd::algebra::Comparison;
use crate::minizinc::flatzinc::{Constraint, Expr};

/// A constraint's name without its ending, its arguments without the control, and the control.
pub(super) fn parts(constraint: &Constraint) -> (&str, &[Expr], Option<&Expr>) {
    match (
        twin::twinned(&constraint.name),
        constraint.args.split_last(),
    ) {
        (Some(stem), Some((Expr::Int(1), args))) => (stem, args, None),
        (Some(stem), Some((control, args))) => (stem, args, Some(control)),
        _ => (&constraint.name, &constraint.args, None),
    }
}

pub(super) struct Linear<'a> {
    /// Each factor with what it multiplies.
    pub addends: Vec<(Expr, &'a Expr)>,
    pub comparison: Comparison,
    /// The variable or the constant that is its truth, unless it has to hold.
    pub control: Option<&'a Expr>,
}

impl<'a> Linear<'a> {
    pub fn of(constraint: &'a Constraint) -> Option<Self> {
        let (name, args, control) = parts(constraint);
        let name = name.strip_prefix("int_").or(name.strip_prefix("float_"))?;
        let comparison = match name.strip_prefix("lin_").unwrap_or(name) {
            "eq" | "plus" => Comparison::Equal,
            "ne" => Comparison::Different,
            "le" => Comparison::AtMost,
            "lt" => Comparison::Less,
            "ge" => Comparison::AtLeast,
            "gt" => Comparison::Greater,
            _ => return None,
        };
        let (right, left) = args.split_last()?;
        let mut addends: Vec<_> = match left {
            [factors, items] if name.starts_with("lin_") => {
                let (factors, items) = (factors.items(), items.items());
                (factors.len() == items.len())
                    .then(|| factors.iter().cloned().zip(items))?
                    .collect()
            }
            _ => left.iter().map(|item| (Expr::Int(1), item)).collect(),
        };
        addends.push((Expr::Int(-1), right));
        Some(Self {
            addends,
            comparison,
            control,
        })
    }
}
