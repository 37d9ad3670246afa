//! What one constraint deduces from the values that are known.

use super::{Failure, Values};
use crate::base::twin;
use crate::minizinc::flatzinc::{Constraint, Expr};

#[derive(PartialEq)]
pub(super) enum Progress {
    /// It holds, whatever else gets a value.
    Settled,
    Open,
}

/// A constraint without its control variable, as far as its values are known.
enum Test<'a> {
    Known(bool),
    /// It holds just if each of these has its value, and may be made to.
    Forces(Vec<(&'a Expr, f64)>),
    /// It holds if one of these has its value. There are two or more.
    AnyOf(Vec<(&'a Expr, f64)>),
    Unknown,
}

pub(super) fn apply(constraint: &Constraint, values: &mut Values<'_>) -> Result<Progress, Failure> {
    let name = &*constraint.name;
    let is_implied = name.ends_with("_imp");
    let stem = twin::twinned(name);
    let is_gate = matches!(name, "array_bool_and" | "array_bool_or");
    let (control, args) = match constraint.args.split_last() {
        Some((control, args)) if stem.is_some() || is_gate => (control, args),
        _ => (&Expr::Int(1), &constraint.args[..]),
    };
    let wanted = values.get(control).map(|value| value == 1.0);
    match (test(stem.unwrap_or(name), args, values), wanted) {
        (_, Some(false)) if is_implied => {}
        (Test::Known(holds), _) => values.set(control, f64::from(holds))?,
        (Test::Forces(all), Some(true)) => {
            for (expr, value) in all {
                values.set(expr, value)?;
            }
        }
        (Test::AnyOf(literals), Some(false)) => {
            for (expr, truth) in literals {
                values.set(expr, 1.0 - truth)?;
            }
        }
        _ => return Ok(Progress::Open),
    }
    Ok(Progress::Settled)
}

fn test<'a>(name: &str, args: &'a [Expr], values: &Values<'_>) -> Test<'a> {
    let operation = name.rsplit('_').next().unwrap_or_default();
    match (name, args) {
        ("bool_clause", [positive, negative]) => clause(positive.items(), negative.items(), values),
        ("array_bool_or", [positive]) => clause(positive.items(), &[], values),
        ("array_bool_and", [truths]) => conjunction(truths.items(), values),
        ("bool2int" | "int2float", [a, b]) => sum("eq", &[(1.0, a), (-1.0, b)], 0.0, values),
        ("bool_not", [a, b]) => sum("eq", &[(1.0, a), (1.0, b)], 1.0, values),
        ("set_in", [value, Expr::Set(set)]) => match values.get(value) {
            Some(value) => Test::Known(set.contains(value as i64)),
            None => Test::Unknown,
        },
        (_, [factors, items, total]) if name.contains("_lin_") => {
            linear(operation, factors.items(), items.items(), total, values)
                .unwrap_or(Test::Unknown)
        }
        (_, [a, b]) if compare(operation, 0.0, 0.0).is_some() && !name.starts_with("set") => {
            sum(operation, &[(1.0, a), (-1.0, b)], 0.0, values)
        }
        (_, [operands @ .., result]) if name.starts_with("float_") => {
            let operands: Option<Vec<f64>> = operands.iter().map(|it| values.get(it)).collect();
            match operands.and_then(|operands| function(operation, &operands)) {
                Some(value) => Test::Forces(vec![(result, value)]),
                None => Test::Unknown,
            }
        }
        _ => Test::Unknown,
    }
}

fn clause<'a>(positive: &'a [Expr], negative: &'a [Expr], values: &Values<'_>) -> Test<'a> {
    let positive = positive.iter().map(|expr| (expr, 1.0));
    let mut open = Vec::new();
    for (expr, truth) in positive.chain(negative.iter().map(|expr| (expr, 0.0))) {
        match values.get(expr) {
            Some(value) if value == truth => return Test::Known(true),
            Some(_) => {}
            None => open.push((expr, truth)),
        }
    }
    match open.len() {
        0 => Test::Known(false),
        1 => Test::Forces(open),
        _ => Test::AnyOf(open),
    }
}

fn conjunction<'a>(truths: &'a [Expr], values: &Values<'_>) -> Test<'a> {
    match clause(&[], truths, values) {
        Test::Known(has_false) => Test::Known(!has_false),
        _ => Test::Forces(truths.iter().map(|expr| (expr, 1.0)).collect()),
    }
}

fn linear<'a>(
    sign: &str,
    factors: &[Expr],
    items: &'a [Expr],
    total: &Expr,
    values: &Values<'_>,
) -> Option<Test<'a>> {
    let mut addends = Vec::new();
    for (factor, item) in factors.iter().zip(items) {
        addends.push((values.get(factor)?, item));
    }
    Some(sum(sign, &addends, values.get(total)?, values))
}

/// Compares a weighted sum with `total`. An equation is solved for its one unknown.
fn sum<'a>(sign: &str, addends: &[(f64, &'a Expr)], total: f64, values: &Values<'_>) -> Test<'a> {
    let mut known = 0.0;
    let mut unknown = Vec::new();
    for &(factor, item) in addends {
        match values.get(item) {
            Some(value) => known += factor * value,
            None => unknown.push((factor, item)),
        }
    }
    match unknown[..] {
        [] => compare(sign, known, total).map_or(Test::Unknown, Test::Known),
        [(factor, item)] if sign == "eq" => Test::Forces(vec![(item, (total - known) / factor)]),
        _ => Test::Unknown,
    }
}

fn compare(sign: &str, left: f64, right: f64) -> Option<bool> {
    Some(match sign {
        "eq" => left == right,
        "ne" => left != right,
        "le" => left <= right,
        "lt" => left < right,
        _ => return None,
    })
}

fn function(name: &str, operands: &[f64]) -> Option<f64> {
    Some(match (name, operands) {
        ("plus", &[a, b]) => a + b,
        ("times", &[a, b]) => a * b,
        ("div", &[a, b]) => a / b,
        ("pow", &[a, b]) => a.powf(b),
        ("min", &[a, b]) => a.min(b),
        ("max", &[a, b]) => a.max(b),
        ("abs", &[a]) => a.abs(),
        ("sqrt", &[a]) => a.sqrt(),
        ("exp", &[a]) => a.exp(),
        ("ln", &[a]) => a.ln(),
        ("log10", &[a]) => a.log10(),
        ("log2", &[a]) => a.log2(),
        ("sin", &[a]) => a.sin(),
        ("cos", &[a]) => a.cos(),
        ("tan", &[a]) => a.tan(),
        ("atan", &[a]) => a.atan(),
        _ => return None,
    })
}
