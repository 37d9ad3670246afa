//! Proposes column orders from the constraint graph.
//!
//! Variables joined to most others go first. The rest follow in each of a few sweeps of the graph,
//! and an order is proposed if it looks clearly narrower than argument order.

mod graph;
mod sweep;

use tracing::debug;

use super::place::{self, Side};
use super::width::{BIT, Estimator};
use crate::engine::ColumnOrder;
use crate::problem::{Problem, Var};

/// A term with more variables than this says nothing about which of them belong together. Both
/// sizes are tried: the small one sees the pairs inside a short sum, the large one sees windows and
/// neighbourhoods.
const GROUP_SIZES: [usize; 2] = [3, 12];
/// The most orders to try beside argument order.
const MAX_PROPOSALS: usize = 2;

struct Candidate {
    sweep: &'static str,
    order: ColumnOrder,
}

/// The orders worth trying, the most promising first. Argument order is last, after any that look
/// clearly better.
pub(super) fn promising(problem: &Problem) -> Vec<ColumnOrder> {
    let arguments: ColumnOrder = (0..problem.columns.len()).collect();
    let candidates = candidates(problem, &arguments);
    if candidates.is_empty() {
        return vec![arguments];
    }
    let estimator = Estimator::new(problem);
    let to_beat = width(problem, &estimator, &arguments);
    let clearly_less = (to_beat - 2 * BIT).min(to_beat * 3 / 4);
    let mut orders = Vec::new();
    for Candidate { sweep, order } in candidates {
        let width = width(problem, &estimator, &order);
        if width <= clearly_less {
            debug!(
                "the {sweep} order looks better: it remembers about {} bits, and argument order {}",
                width / BIT,
                to_beat / BIT
            );
            orders.push(order);
        }
    }
    orders.sort_by_cached_key(|order| width(problem, &estimator, order));
    orders.truncate(MAX_PROPOSALS);
    orders.push(arguments);
    orders
}

/// The different orders that the sweeps give, other than `arguments`.
fn candidates(problem: &Problem, arguments: &[usize]) -> Vec<Candidate> {
    let mut candidates: Vec<Candidate> = Vec::new();
    if arguments.len() <= 2 {
        return candidates;
    }
    let listing = problem.terms.listing(&problem.constraints);
    for group_size in GROUP_SIZES {
        let Some(whole) = graph::of(problem, &listing, group_size) else {
            continue;
        };
        let hubs = graph::hubs(&whole);
        let rest = graph::sorted_without(&whole, &hubs);
        for sweep in sweep::ALL {
            let order = columns_of(problem, &[hubs.clone(), (sweep.run)(&rest)].concat());
            if order != arguments && candidates.iter().all(|known| known.order != order) {
                let sweep = sweep.name;
                candidates.push(Candidate { sweep, order });
            }
        }
    }
    candidates
}

/// The order in which `sequence` has the columns' variables. It has them all.
fn columns_of(problem: &Problem, sequence: &[Var]) -> ColumnOrder {
    let mut column_of = problem.per_var(None);
    for (column, &var) in problem.columns.iter().enumerate() {
        column_of[var] = Some(column);
    }
    let order: ColumnOrder = sequence.iter().filter_map(|&var| column_of[var]).collect();
    debug_assert_eq!(order.len(), problem.columns.len());
    order
}

/// The estimate for `order`, with the locals on their better side.
fn width(problem: &Problem, estimator: &Estimator, order: &[usize]) -> i64 {
    let [before, after] =
        Side::BOTH.map(|side| estimator.width(&place::sequence(problem, order, side)));
    before.min(after)
}
