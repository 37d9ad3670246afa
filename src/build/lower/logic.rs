//! Boolean connectives, and `if` with variable conditions.

use super::Lowering;
use super::argument::malformed;
use super::builtin::{Addends, Builtin, Partial, Sign};
use super::integer::weighted;
use crate::base::budget::Stop;
use crate::build::problem::terms::{Addend, Binary, Fold, Term};
use crate::minizinc::flatzinc::Expr;

pub(super) fn builtin(name: &str) -> Option<Builtin> {
    use Fold::{And, Or};
    Some(match name {
        "bool_not" => Builtin::comparison(2, one_of_two, Sign::Zero),
        "bool_and" => Builtin::test(2, |cx, args| connect(cx, And, args, &[])),
        "bool_or" => Builtin::test(2, |cx, args| connect(cx, Or, args, &[])),
        "bool_le" => Builtin::test(2, |cx, args| connect(cx, Or, &args[1..], &args[..1])),
        "bool_lt" => Builtin::test(2, |cx, args| connect(cx, And, &args[1..], &args[..1])),
        "bool_ge" => Builtin::test(2, |cx, args| connect(cx, Or, &args[..1], &args[1..])),
        "bool_gt" => Builtin::test(2, |cx, args| connect(cx, And, &args[..1], &args[1..])),
        "bool_clause" => Builtin::test(2, |cx, args| {
            connect(cx, Or, args[0].items(), args[1].items())
        }),
        "array_bool_and" => Builtin::test(1, |cx, args| connect(cx, And, args[0].items(), &[])),
        "array_bool_or" => Builtin::test(1, |cx, args| connect(cx, Or, args[0].items(), &[])),
        "bool_xor" => Builtin::test(2, odd),
        "array_bool_xor" => Builtin::test(1, |cx, args| odd(cx, args[0].items())),
        "mddc_if_int" | "mddc_if_bool" => Builtin::function(3, conditional),
        _ => return None,
    })
}

/// `a + b - 1`.
fn one_of_two(args: &[Expr]) -> Result<Addends, Stop> {
    let mut addends = weighted(&[1, 1], args);
    addends.push(Addend::new(-1, Expr::Int(1)));
    Ok(addends)
}

/// The conjunction or the disjunction of `positive` and of the negations of `negative`.
fn connect(
    cx: &mut Lowering<'_>,
    kind: Fold,
    positive: &[Expr],
    negative: &[Expr],
) -> Result<Term, Stop> {
    let mut truths = cx.truths(positive)?;
    for truth in cx.truths(negative)? {
        truths.push(cx.problem.terms.not(truth));
    }
    Ok(cx.problem.terms.fold(kind, &truths))
}

/// The truth of an odd number of `items` holding.
fn odd(cx: &mut Lowering<'_>, items: &[Expr]) -> Result<Term, Stop> {
    let mut count = cx.sum(&weighted(&vec![1; items.len()], items))?;
    let terms = &mut cx.problem.terms;
    if items.len() > 2 {
        let two = terms.constant(2);
        count = terms.binary(Binary::Mod, count, two);
    }
    Ok(terms.truth(count))
}

/// The branch of the first condition that holds. The last condition is `true`.
fn conditional(cx: &mut Lowering<'_>, args: &[Expr]) -> Result<Partial, Stop> {
    let conditions = cx.truths(args[0].items())?;
    let branches = cx.ints(args[1].items())?;
    if conditions.last() != Some(&Term::TRUE) || conditions.len() != branches.len() {
        return Err(malformed("a list of conditions that ends in `true`"));
    }
    let mut value = Term::ZERO;
    for (condition, branch) in conditions.into_iter().zip(branches).rev() {
        value = cx.problem.terms.choose(condition, branch, value);
    }
    Ok(Partial::int(value, Term::TRUE))
}
