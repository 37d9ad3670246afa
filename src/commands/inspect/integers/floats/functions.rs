//! The float functions of FlatZinc, on operands that are known as sums.

use super::form::{Form, float};
use super::scale::{MOST_LISTED, Scaled, declare, post};
use crate::base::budget::Stop;
use crate::base::ranges::Ranges;
use crate::minizinc::flatzinc::{Constraint, Expr, Flat};

/// The result of the function `float_NAME` or `array_float_NAME`. `None` if there is no such one.
pub(super) fn apply(name: &str, operands: &[Form], flat: &mut Flat) -> Option<Result<Form, Stop>> {
    Some(match (name, operands) {
        ("times", [left, right]) => product(left, right, flat),
        ("div", [left, right]) if right.terms.is_empty() => Ok(match right.reciprocal() {
            Some(reciprocal) => left.times(&reciprocal, flat),
            None => undefined(flat),
        }),
        ("div", [_, _]) => tabulate(operands, &|it| it[0] / it[1], flat),
        ("pow", [_, _]) => tabulate(operands, &|it| it[0].powf(it[1]), flat),
        ("abs", [only]) => {
            let negated = only.times(&Form::of_float(-1.0)?, flat);
            one_of(&[only.clone(), negated], "array_int_maximum", None, flat)
        }
        ("max" | "maximum", [_, ..]) => one_of(operands, "array_int_maximum", None, flat),
        ("min" | "minimum", [_, ..]) => one_of(operands, "array_int_minimum", None, flat),
        (_, [_]) => {
            let function = unary(name)?;
            tabulate(operands, &|it| function(it[0]), flat)
        }
        _ => return None,
    })
}

fn unary(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "sqrt" => f64::sqrt,
        "exp" => f64::exp,
        "ln" => f64::ln,
        "log10" => f64::log10,
        "log2" => f64::log2,
        "sin" => f64::sin,
        "cos" => f64::cos,
        "tan" => f64::tan,
        "asin" => f64::asin,
        "acos" => f64::acos,
        "atan" => f64::atan,
        "sinh" => f64::sinh,
        "cosh" => f64::cosh,
        "tanh" => f64::tanh,
        _ => return None,
    })
}

/// The result of a function that has none, so that the model has no solution.
fn undefined(flat: &mut Flat) -> Form {
    flat.constraints.push(Constraint::failure());
    Form::default()
}

/// The one of `forms` that `index` chooses, counted from 1.
pub(super) fn element(index: Expr, forms: &[Form], flat: &mut Flat) -> Result<Form, Stop> {
    one_of(forms, "array_var_int_element", Some(index), flat)
}

/// The one of `forms` that `builtin` picks, by `index` if it is an element.
fn one_of(
    forms: &[Form],
    builtin: &str,
    index: Option<Expr>,
    flat: &mut Flat,
) -> Result<Form, Stop> {
    let scaled = Scaled::new(forms, flat)?;
    let ranges = scaled.integers.iter().map(|it| it.range(flat));
    let domain = ranges.flat_map(|range| range.ranges().to_vec()).collect();
    let result = declare(flat, domain);
    let items = Expr::Array(scaled.integers.iter().map(|it| it.post(flat)).collect());
    let args = match index {
        Some(index) => vec![index, items, Expr::Var(result)],
        None => vec![Expr::Var(result), items],
    };
    post(flat, builtin, args, Some(result));
    Ok(scaled.form(result))
}

fn product(left: &Form, right: &Form, flat: &mut Flat) -> Result<Form, Stop> {
    if left.terms.is_empty() {
        return Ok(right.times(left, flat));
    }
    if right.terms.is_empty() {
        return Ok(left.times(right, flat));
    }
    let first = Scaled::new(std::slice::from_ref(left), flat)?;
    let second = Scaled::new(std::slice::from_ref(right), flat)?;
    let [(a, b), (c, d)] = [&first, &second].map(|it| it.integers[0].range(flat).bounds());
    let corners = [(a, c), (a, d), (b, c), (b, d)].map(|(x, y)| x.saturating_mul(y));
    let domain = Ranges::range(
        corners.into_iter().fold(0, i64::min),
        corners.into_iter().fold(0, i64::max),
    );
    let result = declare(flat, domain);
    let args = [&first, &second].map(|it| it.integers[0].post(flat));
    post(
        flat,
        "int_times",
        [&args[..], &[Expr::Var(result)]].concat(),
        Some(result),
    );
    let [left, right] = [(left, &first), (right, &second)].map(|(form, scaled)| Form {
        error: scaled.error,
        ..form.clone()
    });
    Ok(Form {
        error: left.error_of_product(&right, flat),
        ..Form::multiple(first.unit * second.unit, result)
    })
}

/// Posts a table of `function` over all values of its operands. It has no row where that has no
/// result.
fn tabulate(
    operands: &[Form],
    function: &dyn Fn(&[f64]) -> f64,
    flat: &mut Flat,
) -> Result<Form, Stop> {
    let scaled = operands.chunks(1).map(|form| Scaled::new(form, flat));
    let scaled: Vec<Scaled> = scaled.collect::<Result<_, _>>()?;
    let mut rows = Vec::new();
    let mut results = Vec::new();
    for row in combinations(&scaled, flat)? {
        if let Some(result) = evaluate(function, &scaled, &row) {
            rows.push(row);
            results.push(result);
        }
    }
    if rows.is_empty() {
        return Ok(undefined(flat));
    }
    let results = Scaled::new(&results, flat)?;
    let mut cells = Vec::new();
    let mut domain = Vec::new();
    for (row, result) in rows.into_iter().zip(&results.integers) {
        cells.extend(row.into_iter().map(Expr::Int));
        cells.push(result.post(flat));
        domain.push(result.range(flat).bounds());
    }
    let result = declare(flat, domain.into_iter().collect());
    let columns = scaled.iter().map(|it| it.integers[0].post(flat));
    let columns = Expr::Array(columns.chain([Expr::Var(result)]).collect());
    post(
        flat,
        "fzn_table_int",
        vec![columns, Expr::Array(cells.into())],
        None,
    );
    Ok(results.form(result))
}

fn combinations(operands: &[Scaled], flat: &Flat) -> Result<Vec<Vec<i64>>, Stop> {
    let mut rows = vec![Vec::new()];
    for operand in operands {
        let values = operand.integers[0].values(flat);
        let Some(values) = values.filter(|it| it.len() * rows.len() <= MOST_LISTED) else {
            return Err(Stop::unsupported(format!(
                "a float function such as `sqrt` or `/` has more than {MOST_LISTED} values to be \
                 evaluated for; narrow the domains, or scale it to an integer"
            )));
        };
        let longer =
            |row: &Vec<i64>| Vec::from_iter(values.iter().map(|&it| [row, &[it][..]].concat()));
        rows = rows.iter().flat_map(longer).collect();
    }
    Ok(rows)
}

/// The result for one combination, with the error that those of the operands give it.
fn evaluate(function: &dyn Fn(&[f64]) -> f64, operands: &[Scaled], row: &[i64]) -> Option<Form> {
    let value = |(operand, &integer): (&Scaled, &i64)| {
        float(&(&operand.unit * num_bigint::BigInt::from(integer)))
    };
    let values: Vec<f64> = operands.iter().zip(row).map(value).collect();
    let result = function(&values);
    let mut form = Form::of_float(result)?;
    for (position, operand) in operands.iter().enumerate() {
        let changes = [-operand.error, operand.error].map(|shift| {
            let mut shifted = values.clone();
            shifted[position] += shift;
            (function(&shifted) - result).abs()
        });
        form.error += changes.into_iter().fold(0.0, f64::max);
    }
    Some(form)
}
