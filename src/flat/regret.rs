//! Gives the solver a far better bound on an objective that is a long sum.
//!
//! A solver bounds a sum by the best case of each term, as if no constraint tied the terms
//! together. Here the same sum is written another way: as a *floor* that no solution gets under,
//! plus a *regret* for each of some small groups of variables. A regret is never negative, and is a
//! column of a table.
//!
//! ```text
//! objective -> gather -> eliminate -> shift -> witness -> bound
//! ```
//!
//! The tables follow from the model and are posted beside it, so no solution is lost. They make
//! each node of a search dearer, and pay only if the floor is close to the optimum.

mod allowance;
mod bound;
mod eliminate;
mod factor;
mod gather;
mod network;
mod objective;
mod shift;
#[cfg(test)]
mod tests;
mod witness;

use tracing::debug;

use super::cones::Cones;
use super::judge::Judge;
use super::thresholds::{LEAST_GAP_CLOSED, MAX_SCALE};
use crate::minizinc::flatzinc::FlatVar;
use allowance::Allowance;
pub(super) use bound::Bound;
use bound::Draft;
use eliminate::{Elimination, Reach};
use gather::{Gathered, gather};
use network::{Network, PRECISION};
use objective::{MAX_NUMBER, Objective};

/// A network whose floor is as high as the work allows. No cost in it is negative.
struct Tightened {
    network: Network,
    /// The order in which to choose values by their regrets.
    order: Vec<FlatVar>,
    /// Whether all costs are whole units.
    is_whole: bool,
}

impl Tightened {
    /// In how many parts of a unit its costs are posted, for an objective of this magnitude.
    fn scale(&self, magnitude: i64) -> i64 {
        let most = if self.is_whole { 1 } else { MAX_SCALE };
        1 << (MAX_NUMBER / magnitude).min(most).ilog2()
    }
}

/// The bound for a model whose other relations are settled, if one pays.
pub(super) fn bound<'a>(cones: &'a Cones<'a>, judge: &mut Judge<'a>) -> Option<Bound> {
    let graph = cones.graph;
    let assessor = judge.assessor();
    let objective = Objective::of(graph)?;
    let allowance = Allowance::of(cones, &objective, judge.assessor())?;
    let Gathered { network, termwise } = gather(cones, &objective, judge, allowance.work)?;
    let tightened = tighten(network, allowance).filter(|it| it.network.floor > termwise)?;

    let scale = tightened.scale(objective.magnitude(graph));
    let Tightened { network, order, .. } = tightened;
    let removals = judge.plan.removals(graph);
    let draft = Draft::of(&network, &objective, scale, |var| !removals.variables[var]);
    let cells = draft.cells(assessor.target);
    if cells > allowance.cells {
        debug!("regrets would take {cells} cells, which are too many");
        return None;
    }

    let witness = witness::find(graph, &objective, &network.factors, order, allowance.work)?;
    if !draft.allows(&witness) {
        judge.mismatches += 1;
        return None;
    }
    let plain = witness.propagated.max(termwise / PRECISION);
    let reached = objective.scaled.factor * witness.value(objective.scaled.var);
    if !closes_gap(plain, network.floor, reached) {
        return None;
    }
    let bound = draft.finish(&objective, plain, assessor.budget);
    bound.map_err(|stop| judge.stop = Some(stop)).ok()
}

/// Whether `floor` is much closer to what a solution has `reached` than the `plain` bound is.
fn closes_gap(plain: i64, floor: i64, reached: i64) -> bool {
    let gain = floor as f64 / PRECISION as f64 - plain as f64;
    let gap = (reached - plain) as f64;
    debug!("regrets gain {gain:.1} of the {gap} between the objective's bound and a solution");
    gain > 0.0 && gain >= LEAST_GAP_CLOSED * gap
}

/// Eliminates all variables if that can be done, and shifts costs otherwise.
fn tighten(network: Network, allowance: Allowance) -> Option<Tightened> {
    let mut cheap = Elimination::new(network, allowance.work / 2, allowance.cells);
    cheap.run(Reach::Cheap);
    let mut all = cheap.clone();
    all.run(Reach::All);
    let is_whole = all.is_complete();
    let outcome = if is_whole {
        all.finish()
    } else if allowance.takes_shifting {
        let mut outcome = cheap.finish();
        outcome.core = shift::shift(outcome.core, allowance.work)?;
        outcome
    } else {
        return None;
    };
    let mut network = outcome.core;
    network.factors.extend(outcome.settled);
    Some(Tightened {
        network,
        order: outcome.order,
        is_whole,
    })
}
