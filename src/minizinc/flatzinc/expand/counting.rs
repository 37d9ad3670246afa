//! The globals that count values.

use super::{Expansion, Flaw, Recipe, Result, alike, constant};
use crate::base::ranges::Ranges;
use crate::minizinc::flatzinc::Expr;

pub(super) fn recipe(name: &str) -> Option<Recipe> {
    Some(match name {
        "count_eq" => (3, |cx, args| count(cx, &args[0], &args[1], "eq", &args[2])),
        "exactly_int" => (3, |cx, args| count(cx, &args[1], &args[2], "eq", &args[0])),
        "at_least_int" => (3, |cx, args| count(cx, &args[1], &args[2], "ge", &args[0])),
        "at_most_int" => (3, |cx, args| count(cx, &args[1], &args[2], "le", &args[0])),
        "member_int" | "member_bool" => (2, |cx, args| {
            count(cx, &args[0], &args[1], "ge", &Expr::Int(1))
        }),
        "bool_sum_eq" => (2, |cx, args| bool_sum(cx, "eq", args)),
        "bool_sum_ne" => (2, |cx, args| bool_sum(cx, "ne", args)),
        "bool_sum_le" => (2, |cx, args| bool_sum(cx, "le", args)),
        "bool_sum_lt" => (2, |cx, args| bool_sum(cx, "lt", args)),
        "bool_sum_ge" => (2, |cx, args| bool_sum(cx, "ge", args)),
        "bool_sum_gt" => (2, |cx, args| bool_sum(cx, "gt", args)),
        "among" => (3, among),
        "among_seq_int" => (5, |cx, args| among_in_windows(cx, "set_in", args)),
        "among_seq_bool" => (5, |cx, args| among_in_windows(cx, "bool_eq", args)),
        "nvalue" => (2, nvalue),
        "alldifferent_except_0" => (1, different_except_0),
        "global_cardinality" => (3, |cx, args| counts(cx, args, 0)),
        "global_cardinality_closed" => (3, |cx, args| counts(cx, args, 1)),
        "global_cardinality_closed_if" => (4, |cx, args| counts(cx, args, constant(&args[3])?)),
        "global_cardinality_low_up" => (4, |cx, args| bounded_counts(cx, args, 0)),
        "global_cardinality_low_up_closed" => (4, |cx, args| bounded_counts(cx, args, 1)),
        "global_cardinality_low_up_closed_if" => {
            (5, |cx, args| bounded_counts(cx, args, constant(&args[4])?))
        }
        _ => return None,
    })
}

/// Compares the number of `items` that equal `value` with `total`.
fn count(cx: &mut Expansion<'_>, items: &Expr, value: &Expr, sign: &str, total: &Expr) -> Result {
    let matches = cx.each("int_eq", items.items(), value)?;
    cx.sum(matches, sign, total)
}

fn bool_sum(cx: &mut Expansion<'_>, sign: &str, args: &[Expr]) -> Result {
    cx.sum(args[0].items().to_vec(), sign, &args[1])
}

/// From the total, the items and the values that count.
fn among(cx: &mut Expansion<'_>, args: &[Expr]) -> Result {
    let matches = cx.each("set_in", args[1].items(), &args[2])?;
    cx.sum(matches, "eq", &args[0])
}

/// From the items, what counts, the length of a window, and the least and the most in each.
fn among_in_windows(cx: &mut Expansion<'_>, test: &str, args: &[Expr]) -> Result {
    let matches = cx.each(test, args[0].items(), &args[1])?;
    let length = usize::try_from(constant(&args[2])?).ok();
    let length = length.filter(|length| (1..=matches.len()).contains(length));
    for window in matches.windows(length.ok_or(Flaw::Malformed)?) {
        cx.sum(window.to_vec(), "ge", &args[3])?;
        cx.sum(window.to_vec(), "le", &args[4])?;
    }
    Ok(())
}

/// Counts the items that differ from all before them.
fn nvalue(cx: &mut Expansion<'_>, args: &[Expr]) -> Result {
    let items = args[1].items();
    let mut firsts = Vec::new();
    for (position, item) in items.iter().enumerate() {
        let differences = cx.each("int_ne", &items[..position], item)?;
        firsts.push(cx.all(differences)?);
    }
    cx.sum(firsts, "eq", &args[0])
}

fn different_except_0(cx: &mut Expansion<'_>, args: &[Expr]) -> Result {
    let items = args[0].items();
    let zeros = cx.each("int_eq", items, &Expr::Int(0))?;
    for (position, zero) in zeros.iter().enumerate() {
        for differs in cx.each("int_ne", &items[..position], &items[position])? {
            cx.clause(vec![zero.clone(), differs], Vec::new())?;
        }
    }
    Ok(())
}

/// From the items, the values and their counts.
fn counts(cx: &mut Expansion<'_>, args: &[Expr], closed: i64) -> Result {
    let [values, totals] = alike([&args[1], &args[2]])?;
    for (value, total) in values.iter().zip(totals) {
        count(cx, &args[0], value, "eq", total)?;
    }
    close(cx, args, closed)
}

/// From the items, the values, and the least and the most of each.
fn bounded_counts(cx: &mut Expansion<'_>, args: &[Expr], closed: i64) -> Result {
    let [values, least, most] = alike([&args[1], &args[2], &args[3]])?;
    for (position, value) in values.iter().enumerate() {
        let matches = cx.each("int_eq", args[0].items(), value)?;
        cx.sum(matches.clone(), "ge", &least[position])?;
        cx.sum(matches, "le", &most[position])?;
    }
    close(cx, args, closed)
}

/// Demands that the items have no other values than those that are counted, unless `closed` is 0.
fn close(cx: &mut Expansion<'_>, args: &[Expr], closed: i64) -> Result {
    if closed == 0 {
        return Ok(());
    }
    let values: Ranges = args[1]
        .items()
        .iter()
        .map(constant)
        .collect::<Result<_>>()?;
    let values = Expr::Set(values.into());
    let demand = |item: &Expr| cx.demand("set_in", [item.clone(), values.clone()]);
    args[0].items().iter().try_for_each(demand)
}
