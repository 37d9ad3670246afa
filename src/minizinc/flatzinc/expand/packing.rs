//! The globals that share out time, space or bins.

use super::{Expansion, Recipe, Result, alike, array, constant};
use crate::minizinc::flatzinc::Expr;

pub(super) fn recipe(name: &str) -> Option<Recipe> {
    Some(match name {
        "cumulative" => (4, |cx, args| cumulative(cx, args, &all_of(&args[0]))),
        "optional_cumulative" => (5, |cx, args| cumulative(cx, args, &args[4])),
        "disjunctive" => (2, |cx, args| {
            let present = with_sizes(cx, &args[1..])?;
            tasks_apart(cx, args, &present)
        }),
        "disjunctive_strict" => (2, |cx, args| tasks_apart(cx, args, &all_of(&args[0]))),
        "optional_disjunctive_strict" => (3, |cx, args| tasks_apart(cx, args, &args[2])),
        "diffn" => (4, |cx, args| {
            apart(cx, &args[..2], &args[2..], &all_of(&args[0]))
        }),
        "diffn_nonstrict" => (4, |cx, args| {
            let present = with_sizes(cx, &args[2..])?;
            apart(cx, &args[..2], &args[2..], &present)
        }),
        "bin_packing" => (3, bins_alike),
        "bin_packing_capa_from" => (4, |cx, args| bins(cx, "le", args)),
        "bin_packing_load_from" => (4, |cx, args| bins(cx, "eq", args)),
        _ => return None,
    })
}

/// `true` for each of `items`.
fn all_of(items: &Expr) -> Expr {
    array(items.items().iter().map(|_| Expr::Int(1)))
}

/// For each box, the truth of its having a size in all dimensions.
fn with_sizes(cx: &mut Expansion<'_>, sizes: &[Expr]) -> Result<Expr> {
    let mut present = all_of(&sizes[0]);
    for dimension in sizes {
        let [so_far, sizes] = alike([&present, dimension])?;
        let has_size = cx.each("int_ne", sizes, &Expr::Int(0))?;
        let pairs = so_far.iter().cloned().zip(has_size);
        let both = pairs.map(|pair| cx.all(<[Expr; 2]>::from(pair).into()));
        present = array(both.collect::<Result<Vec<_>>>()?);
    }
    Ok(present)
}

fn not_negative(cx: &mut Expansion<'_>, items: &[Expr]) -> Result {
    let demand = |item: &Expr| cx.demand("int_le", [Expr::Int(0), item.clone()]);
    items.iter().try_for_each(demand)
}

/// From the starts, the lengths, the needs and the capacity. The load rises only at a start.
fn cumulative(cx: &mut Expansion<'_>, args: &[Expr], present: &Expr) -> Result {
    let [starts, lengths, needs, present] = alike([&args[0], &args[1], &args[2], present])?;
    not_negative(cx, lengths)?;
    not_negative(cx, needs)?;
    for time in starts {
        let mut loads = Vec::new();
        for (task, has_started) in cx.each("int_le", starts, time)?.into_iter().enumerate() {
            let has_ended = cx.ends_by(&starts[task], &lengths[task], time)?;
            let is_on = cx.test("bool_lt", [has_ended, has_started])?;
            let counts = cx.all(vec![is_on, present[task].clone()])?;
            loads.push(cx.if_true(counts, &needs[task])?);
        }
        cx.sum(loads, "le", &args[3])?;
    }
    Ok(())
}

/// From the starts and the lengths.
fn tasks_apart(cx: &mut Expansion<'_>, args: &[Expr], present: &Expr) -> Result {
    not_negative(cx, args[1].items())?;
    apart(cx, &args[..1], &args[1..2], present)
}

/// Of any two boxes that are present, one ends before the other starts, in some dimension.
fn apart(cx: &mut Expansion<'_>, corners: &[Expr], sizes: &[Expr], present: &Expr) -> Result {
    for second in 0..present.items().len() {
        for first in 0..second {
            let mut ways = Vec::new();
            for (starts, lengths) in corners.iter().zip(sizes) {
                let [starts, lengths, _] = alike([starts, lengths, present])?;
                for (a, b) in [(first, second), (second, first)] {
                    ways.push(cx.ends_by(&starts[a], &lengths[a], &starts[b])?);
                }
            }
            let both = [first, second].map(|position| present.items()[position].clone());
            cx.clause(ways, both.into())?;
        }
    }
    Ok(())
}

/// Compares the weight of the items whose bin is `bin` with `total`.
fn load(cx: &mut Expansion<'_>, args: &[Expr], bin: &Expr, sign: &str, total: &Expr) -> Result {
    let [bins, _] = alike([&args[1], &args[2]])?;
    let are_inside = array(cx.each("int_eq", bins, bin)?);
    let name = format!("int_lin_{sign}");
    cx.demand(&name, [args[2].clone(), are_inside, total.clone()])
}

/// From the capacity, each item's bin and the weights.
fn bins_alike(cx: &mut Expansion<'_>, args: &[Expr]) -> Result {
    let mut bins = args[1].items().iter();
    bins.try_for_each(|bin| load(cx, args, bin, "le", &args[0]))
}

/// From each bin's total, each item's bin, the weights and the first bin.
fn bins(cx: &mut Expansion<'_>, sign: &str, args: &[Expr]) -> Result {
    let totals = args[0].items();
    let first = constant(&args[3])?;
    cx.indices(args[1].items(), first, totals.len())?;
    let mut bins = (first..).zip(totals);
    bins.try_for_each(|(bin, total)| load(cx, args, &Expr::Int(bin), sign, total))
}
