//! Chooses the order of the variables, on which the size of everything built depends.
//!
//! [`orders`] proposes orders for the columns, which show in the result. [`layouts`] places the
//! locals among them, which changes only the cost. A layout is a problem whose variables are
//! numbered in the order of its levels.

mod carry;
mod cut;
mod order;
mod place;
mod split;
mod totals;
mod width;

use super::ColumnOrder;
use super::unfold::MAX_LEVELS;
use crate::base::budget::{Budget, Stop};
use crate::base::options::Order;
use crate::build::problem::{Problem, Var};
pub(super) use carry::with_carries;
use place::Side;

/// The column orders worth trying.
#[derive(Clone)]
pub(super) struct Orders {
    /// The most promising first. There is at least one.
    pub list: Vec<ColumnOrder>,
    /// Whether the first comes from a local search, or looks far narrower than the others.
    pub is_first_trusted: bool,
}

impl Orders {
    pub fn new(list: Vec<ColumnOrder>) -> Self {
        Self {
            list,
            is_first_trusted: false,
        }
    }

    pub fn favourite(&self) -> &ColumnOrder {
        &self.list[0]
    }
}

/// The orders that are found at once, and the means to search for a better one.
pub(super) struct Proposal<'a> {
    pub orders: Orders,
    survey: Option<order::Survey<'a>>,
}

impl<'a> Proposal<'a> {
    pub fn new(problem: &'a Problem, order: &Order) -> Result<Self, Stop> {
        let arity = problem.columns.len();
        Ok(match order {
            Order::Auto => order::promising(problem),
            Order::Arguments => Self::only((0..arity).collect()),
            Order::Columns(first) => Self::only(starting_with(first, arity)?),
        })
    }

    fn only(order: ColumnOrder) -> Self {
        Self {
            orders: Orders::new(vec![order]),
            survey: None,
        }
    }

    /// Whether there is nothing to search for.
    pub fn is_final(&self) -> bool {
        self.survey.is_none()
    }

    /// Better orders, if a local search finds any. It can take longer than a small build.
    pub fn improved(&self) -> Option<Orders> {
        self.survey.as_ref()?.improve(&self.orders)
    }
}

pub(super) fn orders(problem: &Problem, order: &Order) -> Result<Orders, Stop> {
    let proposal = Proposal::new(problem, order)?;
    Ok(proposal.improved().unwrap_or(proposal.orders))
}

/// The columns `first`, without repeats, and then the others in argument order.
fn starting_with(first: &[usize], arity: usize) -> Result<ColumnOrder, Stop> {
    if let Some(column) = first.iter().find(|&&column| column >= arity) {
        return Err(Stop::unsupported(format!(
            "--order names column {}, but the relation has {arity}; \
             `mddc inspect` lists its columns",
            column + 1
        )));
    }
    let mut is_placed = vec![false; arity];
    let mut order = Vec::new();
    for column in first.iter().copied().chain(0..arity) {
        if !is_placed[column] {
            is_placed[column] = true;
            order.push(column);
        }
    }
    Ok(order)
}

/// Layouts with the columns in `order`, the most promising first. There is at least one.
pub(super) fn layouts(
    problem: &Problem,
    order: &[usize],
    budget: &Budget,
) -> Result<Vec<Problem>, Stop> {
    let mut meter = budget.meter();
    let mut layouts = Vec::new();
    if let Some(split) = split::split_locals(problem, MAX_LEVELS) {
        layouts.push(layout(
            &split,
            &place::sequence(&split, order, Side::Before),
        ));
        meter.tick(split.terms.len())?;
    }
    for sequence in sequences(problem, order) {
        layouts.push(layout(problem, &sequence));
        meter.tick(problem.terms.len())?;
    }
    Ok(layouts)
}

/// The layouts for a build that tries several. The first of these may be far worse than the rest.
pub(super) fn rival_layouts(
    problem: &Problem,
    order: &[usize],
    budget: &Budget,
) -> Result<Vec<Problem>, Stop> {
    let mut rivals = layouts(problem, order, budget)?;
    if let Some(with_totals) = totals::with_running_totals(&rivals[0]) {
        rivals.insert(0, with_totals);
    }
    Ok(rivals)
}

/// The ways to put the locals among the columns, the narrowest first.
fn sequences(problem: &Problem, order: &[usize]) -> Vec<Vec<Var>> {
    let mut sequences = Side::BOTH
        .map(|side| place::sequence(problem, order, side))
        .to_vec();
    sequences.dedup();
    let lookups_last = place::with_lookups_last(problem, &sequences[0]);
    sequences.extend(lookups_last.filter(|sequence| !sequences.contains(sequence)));
    if sequences.len() > 1 {
        let estimator = width::Estimator::new(problem);
        sequences.sort_by_cached_key(|sequence| estimator.width(sequence));
    }
    sequences
}

fn layout(problem: &Problem, sequence: &[Var]) -> Problem {
    cut::cut_chains(problem.renumbered(sequence))
}

/// The layout in which the locals come after all columns.
pub(super) fn columns_first(problem: &Problem, order: &[usize]) -> Problem {
    let mut sequence: Vec<Var> = order
        .iter()
        .map(|&column| problem.columns[column])
        .collect();
    sequence.extend(problem.locals());
    problem.renumbered(&sequence)
}
