//! The globals whose values are indices.

use super::terms::integer;
use super::{Cycles, Expansion, Flaw, Recipe, Result, alike, array, constant};
use crate::minizinc::flatzinc::Expr;

pub(super) fn recipe(name: &str) -> Option<Recipe> {
    Some(match name {
        "element_from" => (4, element),
        "element2d_over" => (6, element_of_matrix),
        "inverse_from" => (4, inverse),
        "circuit_from" => (2, circuit),
        "subcircuit_from" => (2, |cx, args| cx.demand("mddc_one_cycle", args)),
        _ => return None,
    })
}

/// From the index, the items, the result and the first index.
fn element(cx: &mut Expansion<'_>, args: &[Expr]) -> Result {
    let place = cx.linear(&[(1, &args[0])], 1 - constant(&args[3])?)?;
    let args = [place, args[1].clone(), args[2].clone()];
    cx.demand("array_var_int_element", args)
}

/// From the two indices, their index sets, the items row by row, and the result.
fn element_of_matrix(cx: &mut Expansion<'_>, args: &[Expr]) -> Result {
    let (Expr::Set(rows), Expr::Set(columns)) = (&args[2], &args[3]) else {
        return Err(Flaw::Malformed);
    };
    let are_ranges = rows.ranges().len() == 1 && columns.ranges().len() == 1;
    let cells = rows.size().saturating_mul(columns.size());
    if !are_ranges || cells != args[4].items().len() as u64 {
        return Err(Flaw::Malformed);
    }
    cx.demand("set_in", [args[0].clone(), args[2].clone()])?;
    cx.demand("set_in", [args[1].clone(), args[3].clone()])?;
    let width = columns.size() as i64;
    let row = cx.linear(&[(1, &args[0])], -rows.bounds().0)?;
    let place = cx.linear(&[(width, &row), (1, &args[1])], 1 - columns.bounds().0)?;
    let args = [place, args[4].clone(), args[5].clone()];
    cx.demand("array_var_int_element", args)
}

/// From the two arrays, and the first index of each.
fn inverse(cx: &mut Expansion<'_>, args: &[Expr]) -> Result {
    let [there, back] = alike([&args[0], &args[1]])?;
    let (first_there, first_back) = (constant(&args[2])?, constant(&args[3])?);
    cx.indices(there, first_back, back.len())?;
    cx.indices(back, first_there, there.len())?;
    for (from, image) in (first_there..).zip(there) {
        let are_led_back = cx.each("int_eq", back, &Expr::Int(from))?;
        for (to, is_led_back) in (first_back..).zip(are_led_back) {
            let is_led_there = cx.test("int_eq", [image.clone(), Expr::Int(to)])?;
            cx.demand("bool_eq", [is_led_there, is_led_back])?;
        }
    }
    Ok(())
}

/// From each vertex's successor, and the first vertex.
fn circuit(cx: &mut Expansion<'_>, args: &[Expr]) -> Result {
    let successors = args[0].items();
    let first = constant(&args[1])?;
    // Solvers differ on whether one vertex, as its own successor, is a circuit.
    if successors.len() < 2 {
        return Err(Flaw::Malformed);
    }
    for (vertex, successor) in (first..).zip(successors) {
        cx.demand("int_ne", [successor.clone(), Expr::Int(vertex)])?;
    }
    match cx.cycles {
        Cycles::Whole => cx.demand("mddc_one_cycle", args),
        Cycles::Followed => follow(cx, successors, first),
    }
}

/// The successors are a permutation, and lead from the first vertex back to it no sooner than with
/// the last step.
fn follow(cx: &mut Expansion<'_>, successors: &[Expr], first: i64) -> Result {
    let length = successors.len() as i64;
    cx.indices(successors, first, successors.len())?;
    cx.demand("all_different_int", [array(successors.to_vec())])?;
    // These are clamped, so that each step is defined whatever the successors are.
    let mut places = Vec::new();
    for successor in successors {
        let place = cx.linear(&[(1, successor)], 1 - first)?;
        let most = cx.bounds(&place)?.1.max(1);
        let raised = cx.define(integer(1, most), "int_max", |it| {
            vec![place, Expr::Int(1), it]
        })?;
        places.push(cx.define(integer(1, length), "int_min", |it| {
            vec![raised, Expr::Int(length), it]
        })?);
    }
    let places = array(places);
    let mut place = Expr::Int(1);
    for _ in 1..length {
        let args = |next| vec![place, places.clone(), next];
        place = cx.define(integer(1, length), "array_var_int_element", args)?;
        cx.demand("int_ne", [place.clone(), Expr::Int(1)])?;
    }
    Ok(())
}
