//! Comparisons, arithmetic and array elements, with MiniZinc's semantics.

use super::argument::{constants, malformed};
use super::builtin::{Addends, Builtin, Partial, Sign};
use super::{Lowering, power};
use crate::base::budget::Stop;
use crate::base::ranges::Ranges;
use crate::build::problem::terms::{Addend, Binary, Fold, Term, case};
use crate::diagram::mdd::Branch;
use crate::minizinc::flatzinc::Expr;

pub(super) fn builtin(name: &str) -> Option<Builtin> {
    Some(match name {
        "int_eq" | "bool_eq" | "bool2int" => Builtin::comparison(2, difference, Sign::Zero),
        "int_ne" | "bool_ne" => Builtin::comparison(2, difference, Sign::NotZero),
        "int_le" => Builtin::comparison(2, difference, Sign::NotPositive),
        "int_lt" => Builtin::comparison(2, difference, Sign::Negative),
        "int_ge" => Builtin::comparison(2, difference, Sign::NotNegative),
        "int_gt" => Builtin::comparison(2, difference, Sign::Positive),
        "int_lin_eq" | "bool_lin_eq" => Builtin::comparison(3, linear, Sign::Zero),
        "int_lin_ne" | "bool_lin_ne" => Builtin::comparison(3, linear, Sign::NotZero),
        "int_lin_le" | "bool_lin_le" => Builtin::comparison(3, linear, Sign::NotPositive),
        "int_lin_lt" | "bool_lin_lt" => Builtin::comparison(3, linear, Sign::Negative),
        "int_lin_ge" | "bool_lin_ge" => Builtin::comparison(3, linear, Sign::NotNegative),
        "int_lin_gt" | "bool_lin_gt" => Builtin::comparison(3, linear, Sign::Positive),
        "int_plus" => Builtin::comparison(3, plus, Sign::Zero),
        "int_abs" => Builtin::function(2, abs),
        "int_times" => Builtin::function(3, |cx, args| binary(cx, Binary::Times, args)),
        "int_div" => Builtin::function(3, |cx, args| binary(cx, Binary::Div, args)),
        "int_mod" => Builtin::function(3, |cx, args| binary(cx, Binary::Mod, args)),
        "int_pow" | "int_pow_fixed" => Builtin::function(3, power::power),
        "int_min" => Builtin::function(3, |cx, args| extreme(cx, Fold::Min, &args[..2])),
        "int_max" => Builtin::function(3, |cx, args| extreme(cx, Fold::Max, &args[..2])),
        "array_int_minimum" => {
            Builtin::result_first(2, |cx, args| extreme(cx, Fold::Min, args[1].items()))
        }
        "array_int_maximum" => {
            Builtin::result_first(2, |cx, args| extreme(cx, Fold::Max, args[1].items()))
        }
        "array_int_element"
        | "array_var_int_element"
        | "array_bool_element"
        | "array_var_bool_element" => Builtin::function(3, element),
        _ => return None,
    })
}

/// The cases of a switch over the positions 1, 2, … of `items`.
pub(super) fn positions(items: Vec<Term>) -> Vec<Branch<Term>> {
    (1..)
        .zip(items)
        .map(|(position, item)| case(position, item))
        .collect()
}

pub(super) fn weighted(factors: &[i64], items: &[Expr]) -> Addends {
    debug_assert_eq!(factors.len(), items.len());
    let pairs = factors.iter().zip(items);
    pairs
        .map(|(&factor, item)| Addend::new(factor, item.clone()))
        .collect()
}

fn difference(args: &[Expr]) -> Result<Addends, Stop> {
    Ok(weighted(&[1, -1], args))
}

fn plus(args: &[Expr]) -> Result<Addends, Stop> {
    Ok(weighted(&[1, 1, -1], args))
}

/// The weighted sum less the right-hand side.
fn linear(args: &[Expr]) -> Result<Addends, Stop> {
    let factors = constants(&args[0])?;
    let items = args[1].items();
    if factors.len() != items.len() {
        return Err(malformed("as long as its factors"));
    }
    let mut addends = weighted(&factors, items);
    addends.push(Addend::new(-1, args[2].clone()));
    Ok(addends)
}

fn abs(cx: &mut Lowering<'_>, args: &[Expr]) -> Result<Partial, Stop> {
    let value = cx.int(&args[0])?;
    Ok(Partial::int(cx.problem.terms.abs(value), Term::TRUE))
}

fn binary(cx: &mut Lowering<'_>, kind: Binary, args: &[Expr]) -> Result<Partial, Stop> {
    let a = cx.int(&args[0])?;
    let b = cx.int(&args[1])?;
    let terms = &mut cx.problem.terms;
    let is_defined = match kind {
        Binary::Times => Term::TRUE,
        Binary::Div | Binary::Mod => terms.differ(b, Term::ZERO),
    };
    Ok(Partial::int(terms.binary(kind, a, b), is_defined))
}

fn extreme(cx: &mut Lowering<'_>, kind: Fold, items: &[Expr]) -> Result<Partial, Stop> {
    let items = cx.ints(items)?;
    let is_defined = Term::of_bool(!items.is_empty());
    Ok(Partial::int(
        cx.problem.terms.fold(kind, &items),
        is_defined,
    ))
}

fn element(cx: &mut Lowering<'_>, args: &[Expr]) -> Result<Partial, Stop> {
    let index = cx.int(&args[0])?;
    let items = cx.ints(args[1].items())?;
    let terms = &mut cx.problem.terms;
    let in_range = terms.within(index, &Ranges::range(1, items.len() as i64));
    Ok(Partial::int(
        terms.switch(index, &positions(items)),
        in_range,
    ))
}
