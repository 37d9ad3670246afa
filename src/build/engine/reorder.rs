//! Tries a finished diagram in the other column orders, so that the result does not depend on
//! which order was the quickest to build.

use tracing::debug;

use super::plan::Orders;
use super::unfold::Unfolding;
use crate::base::budget::{Budget, Stop};
use crate::build::problem::Problem;
use crate::diagram::mdd::Mdd;
use crate::diagram::mdd::builder::{Builder, Node};

/// The work that one try may take: this much, and more for each edge, up to a limit.
const BASE_WORK: u64 = 4_000_000;
const WORK_PER_EDGE: u64 = 400;
const MAX_WORK: u64 = 40_000_000;
/// A diagram in the favourite order is left as it is if it has many edges, or more than a few when
/// that order is trusted or when it has more nodes than tuples. The tries would take longer
/// than the build, and seldom gain.
const MANY_EDGES: usize = 100_000;
const FEW_EDGES: usize = 5_000;

/// The relation in whichever of `orders` takes the fewest nodes. Argument order, the least of all,
/// wins a tie.
pub(super) fn smallest(mut best: Mdd, orders: Orders, budget: &Budget) -> Result<Mdd, Stop> {
    let max_edges = if orders.is_first_trusted || best.count() <= best.nodes().into() {
        FEW_EDGES
    } else {
        MANY_EDGES
    };
    if best.order() == orders.favourite() && best.edges() > max_edges {
        return Ok(best);
    }
    let mut orders = orders.list;
    orders.sort();
    if best.is_empty() {
        return Ok(Builder::default().finish(Node::EMPTY, orders.swap_remove(0)));
    }
    orders.retain(|order| order != best.order());
    for order in orders {
        match reordered(&best, &order, budget) {
            Ok(other) if (other.nodes(), other.order()) < (best.nodes(), best.order()) => {
                debug!(nodes = other.nodes(), "another column order is smaller");
                best = other;
            }
            Ok(_) | Err(Stop::TooManyNodes) => debug!("another column order is no smaller"),
            Err(Stop::WorkSpent) => debug!("another column order is too costly to try"),
            Err(stop) => return Err(stop),
        }
    }
    Ok(best)
}

/// The same relation in `order`, unless that takes more nodes or too much work.
fn reordered(mdd: &Mdd, order: &[usize], budget: &Budget) -> Result<Mdd, Stop> {
    let mut problem = Problem::from_mdd(mdd, order);
    let mut meter = budget.meter();
    meter.allow((BASE_WORK + WORK_PER_EDGE * mdd.edges() as u64).min(MAX_WORK));
    let mut unfolding = Unfolding::of(&mut problem).at_most(mdd.nodes());
    unfolding.run(&mut problem.terms, &mut meter)
}
