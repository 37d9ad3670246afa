//! The globals that put values in order.

use super::{Expansion, Recipe, Result, alike, constant};
use crate::minizinc::flatzinc::Expr;

pub(super) fn recipe(name: &str) -> Option<Recipe> {
    Some(match name {
        "all_equal_int" => (1, |cx, args| chain(cx, "int_eq", &args[0])),
        "increasing_int" | "increasing_bool" => (1, |cx, args| chain(cx, "int_le", &args[0])),
        "decreasing_int" | "decreasing_bool" => (1, |cx, args| chain(cx, "int_ge", &args[0])),
        "lex_less_int" | "lex_less_bool" => (2, |cx, args| lexicographic(cx, args, false)),
        "lex_lesseq_int" | "lex_lesseq_bool" => (2, |cx, args| lexicographic(cx, args, true)),
        "sort" => (2, sort),
        "value_precede_int" => (3, |cx, args| precede(cx, &args[0], &args[1], &args[2])),
        "value_precede_chain_int" => (2, precede_in_turn),
        "seq_precede_chain_int" => (1, rise_by_steps),
        "arg_max_from" => (4, first_greatest),
        _ => return None,
    })
}

/// Demands `name` of each item and the next.
fn chain(cx: &mut Expansion<'_>, name: &str, items: &Expr) -> Result {
    let mut pairs = items.items().windows(2);
    pairs.try_for_each(|pair| cx.demand(name, pair))
}

/// Goes from the end, where the shorter array is the less.
fn lexicographic(cx: &mut Expansion<'_>, args: &[Expr], may_be_equal: bool) -> Result {
    let (left, right) = (args[0].items(), args[1].items());
    let at_end = left.len() < right.len() + usize::from(may_be_equal);
    let mut holds = Expr::Int(at_end.into());
    for (a, b) in left.iter().zip(right).rev() {
        let is_less = cx.test("int_lt", [a.clone(), b.clone()])?;
        let is_equal = cx.test("int_eq", [a.clone(), b.clone()])?;
        let holds_later = cx.all(vec![is_equal, holds])?;
        holds = cx.any(vec![is_less, holds_later])?;
    }
    cx.clause(vec![holds], Vec::new())
}

/// The item at each place of the sorted array has no more smaller ones before it than there are
/// places, and no more greater ones after it.
fn sort(cx: &mut Expansion<'_>, args: &[Expr]) -> Result {
    let [items, sorted] = alike([&args[0], &args[1]])?;
    for (place, value) in sorted.iter().enumerate() {
        for (comparison, room) in [("int_lt", place), ("int_gt", items.len() - 1 - place)] {
            let beyond = cx.each(comparison, items, value)?;
            cx.sum(beyond, "le", &Expr::Int(room as i64))?;
        }
    }
    chain(cx, "int_le", &args[1])
}

/// Demands that `second` is not among `items` until `first` has been.
fn precede(cx: &mut Expansion<'_>, first: &Expr, second: &Expr, items: &Expr) -> Result {
    let firsts = cx.each("int_eq", items.items(), first)?;
    let seconds = cx.each("int_eq", items.items(), second)?;
    let mut is_seen = Expr::Int(0);
    for (is_first, is_second) in firsts.into_iter().zip(seconds) {
        cx.clause(vec![is_seen.clone()], vec![is_second])?;
        is_seen = cx.any(vec![is_seen, is_first])?;
    }
    Ok(())
}

/// From the values, as an array or as a set, and the items.
fn precede_in_turn(cx: &mut Expansion<'_>, args: &[Expr]) -> Result {
    let mut values: Box<dyn Iterator<Item = Expr>> = match &args[0] {
        Expr::Set(values) => Box::new(values.values().map(Expr::Int)),
        values => Box::new(values.items().iter().cloned()),
    };
    let Some(mut earlier) = values.next().filter(|_| !args[1].items().is_empty()) else {
        return Ok(());
    };
    for value in values {
        precede(cx, &earlier, &value, &args[1])?;
        earlier = value;
    }
    Ok(())
}

/// An item above 1 is at most one more than some item before it.
fn rise_by_steps(cx: &mut Expansion<'_>, args: &[Expr]) -> Result {
    let items = args[0].items();
    for (position, item) in items.iter().enumerate() {
        let below = cx.linear(&[(1, item)], -1)?;
        let mut excuses = cx.each("int_ge", &items[..position], &below)?;
        excuses.push(cx.test("int_le", [item.clone(), Expr::Int(1)])?);
        cx.clause(excuses, Vec::new())?;
    }
    Ok(())
}

/// From the items, the index of the first that is greatest, the first index, and a factor for the
/// items.
fn first_greatest(cx: &mut Expansion<'_>, args: &[Expr]) -> Result {
    let items = args[0].items();
    let first = constant(&args[2])?;
    let [beaten, matched] = match constant(&args[3])? > 0 {
        true => ["int_lt", "int_le"],
        false => ["int_gt", "int_ge"],
    };
    cx.indices(&args[1..2], first, items.len())?;
    for (position, item) in items.iter().enumerate() {
        let mut wins = cx.each(beaten, &items[..position], item)?;
        wins.extend(cx.each(matched, &items[position + 1..], item)?);
        let is_best = cx.all(wins)?;
        let index = Expr::Int(first + position as i64);
        let is_chosen = cx.test("int_eq", [args[1].clone(), index])?;
        cx.demand("bool_eq", [is_chosen, is_best])?;
    }
    Ok(())
}
