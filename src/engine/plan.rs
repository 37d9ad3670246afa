//! Chooses the order of the variables, on which the size of everything built depends.
//!
//! [`column_orders`] proposes orders for the columns, which show in the result. [`layouts`] places the locals among
//! them, which changes only the cost. A layout is a problem whose variables are numbered in the order of its levels.

mod cut;
mod order;
mod place;
mod split;
mod width;

use super::unfold::MAX_LEVELS;
use crate::base::budget::{Budget, Stop};
use crate::problem::{Problem, Var};
pub(super) use order::column_orders;
use place::Side;

/// Layouts with the columns in `order`, the most promising first. There is at least one.
pub(super) fn layouts(
    problem: &Problem,
    order: &[usize],
    budget: &Budget,
) -> Result<Vec<Problem>, Stop> {
    let mut layouts = Vec::new();
    let mut meter = budget.meter();
    let mut add = |problem: &Problem, sequence: &[Var]| {
        layouts.push(cut::cut_chains(problem.renumbered(sequence)));
        meter.tick(problem.terms.len())
    };
    if let Some(split) = split::split_locals(problem, MAX_LEVELS) {
        add(&split, &place::sequence(&split, order, Side::Before))?;
    }
    let mut sequences = vec![
        place::sequence(problem, order, Side::Before),
        place::sequence(problem, order, Side::After),
    ];
    sequences.dedup();
    if sequences.len() > 1 {
        let width = width::Estimator::new(problem);
        sequences.sort_by_cached_key(|sequence| width.of(sequence));
    }
    sequences
        .iter()
        .try_for_each(|sequence| add(problem, sequence))?;
    Ok(layouts)
}

/// The one layout for an engine that has no use for a place for the locals: they come after all columns.
pub(super) fn columns_first(problem: &Problem, order: &[usize]) -> Problem {
    let columns = order.iter().map(|&column| problem.columns[column]);
    problem.renumbered(&columns.chain(problem.locals()).collect::<Vec<_>>())
}
