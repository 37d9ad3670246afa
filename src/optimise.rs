//! The optimiser: solves a model that consists of *blocks*, such as the rows of a roster, which only
//! sums tie together, the *links*.
//!
//! ```text
//! model -> network -> rules -> partition -> diagrams -> program -> search
//! ```
//!
//! Each block becomes a diagram, whose cheapest tuple under any prices takes one pass. With that,
//! Dantzig-Wolfe decomposition needs no code for the problem.
//!
//! Invariant: no solution of the FlatZinc is better than a bound from here. A solution from here is
//! only a proposal, which the [`Host`] holds against the FlatZinc.

mod assemble;
mod candidate;
mod form;
mod model;
mod network;
mod partition;
pub(crate) mod paths;
mod program;
mod proposal;
mod rule;
mod search;
pub(crate) mod shape;
mod sum;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use tracing::info;

use crate::base::budget::{Budget, Stop};
use crate::base::error::counted;
use crate::base::options::Options;
use crate::build::pool::Pool;
use crate::minizinc::flatzinc::{Flat, FlatVar};
use assemble::{Assembly, Diagrams, Failure};
use candidate::{Analysis, Candidate, candidates};
use shape::Shape;

/// The least quality of a partition that is tried.
const LEAST_QUALITY: f64 = 0.03;
/// A model is near to blocks and links if a partition has this much promise.
const NEAR: f64 = 0.35;
/// How many are tried, as each that fails has cost a few seconds.
const TRIES: usize = 2;

/// Whoever runs the optimiser. Objectives are the model's own, and 0 for a model that has none.
pub(crate) trait Host {
    /// Looks for a solution that has these values, and gives its objective.
    fn complete(&mut self, values: &[(FlatVar, i64)], effort: Effort) -> Option<i64>;
    /// The objective of the best solution that anyone has found.
    fn best(&self) -> Option<i64>;
    fn prove(&mut self, fact: Fact);
}

/// How hard to look for the rest of a solution.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Effort {
    /// Follow the definitions, and search a little.
    Evaluate,
    /// Have the user's solver search.
    Solve,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fact {
    /// No solution has a better objective.
    Bound(i64),
    Unsatisfiable,
}

/// A model whose blocks have been found and built.
pub(crate) struct Optimiser {
    analysis: Rc<Analysis>,
    assembly: Assembly,
}

/// What has been made of a model.
pub(crate) struct Found {
    /// `None` if it is not even near to blocks and links.
    pub shape: Option<Shape>,
    pub optimiser: Option<Optimiser>,
}

/// Finds the blocks of a model, and builds their diagrams. Of `options`, only the cache counts. Needs
/// a deep stack.
pub(crate) fn find(flat: &Flat, options: &Options, budget: &Budget) -> Result<Found, Stop> {
    let options = Options {
        cache_dir: options.cache_dir.clone(),
        ..Options::default()
    };
    let pool = Pool::new(&options).map_err(Stop::unsupported)?;
    let mut diagrams = Diagrams::new(&pool, budget);
    let candidates = candidates(flat, budget)?;
    let mut nearest = None;
    for candidate in candidates
        .iter()
        .filter(|it| is_worth_a_try(it))
        .take(TRIES)
    {
        let Analysis { network, rules } = &*candidate.analysis;
        info!(
            "trying {}",
            counted(candidate.partition.blocks.len(), "block")
        );
        match Assembly::new(network, rules, &candidate.partition, &mut diagrams) {
            Ok(assembly) => {
                return Ok(Found {
                    shape: Some(Shape::built(candidate, &assembly)),
                    optimiser: Some(Optimiser {
                        analysis: Rc::clone(&candidate.analysis),
                        assembly,
                    }),
                });
            }
            Err(failure) if failure.stop == Stop::Cancelled => return Err(failure.stop),
            Err(failure) => {
                info!("those are of no use: {}", failure.stop);
                if candidate.partition.promise >= NEAR {
                    nearest.get_or_insert_with(|| hindered(candidate, &failure));
                }
            }
        }
    }
    Ok(Found {
        shape: nearest.or_else(|| tied(&candidates)),
        optimiser: None,
    })
}

/// What [`find`] would try first, if that looks like blocks and links. It builds no diagram.
pub(crate) fn survey(flat: &Flat, budget: &Budget) -> Result<Option<Shape>, Stop> {
    let candidates = candidates(flat, budget)?;
    let first = candidates.first().filter(|it| is_worth_a_try(it));
    let near = first.filter(|it| it.partition.promise >= NEAR);
    Ok(near.map(Shape::of).or_else(|| tied(&candidates)))
}

fn is_worth_a_try(candidate: &Candidate) -> bool {
    candidate.partition.quality >= LEAST_QUALITY
}

/// The blocks that the model would have, but for too many rules between them that are no sums.
fn tied(candidates: &[Candidate]) -> Option<Shape> {
    let mut untried = candidates.iter().filter(|it| !is_worth_a_try(it));
    let shape = Shape::of(untried.find(|it| it.partition.promise >= NEAR)?);
    let in_the_way = shape.left_out.clone();
    let cause = "constraints that are no sums tie the blocks together";
    Some(shape.hindered(cause.into(), in_the_way))
}

fn hindered(candidate: &Candidate, failure: &Failure) -> Shape {
    let block = failure.block.map(|it| &candidate.partition.blocks[it][..]);
    let cause = match &failure.stop {
        Stop::WorkSpent | Stop::TooManyNodes => "a block's diagram is too large".to_owned(),
        Stop::Time(_) => "the time ran out while the diagrams were built".to_owned(),
        Stop::Memory(_) => "the diagrams need more than --memory-limit".to_owned(),
        stop => stop.to_string(),
    };
    let in_the_way = shape::sources(candidate, block.unwrap_or_default());
    Shape::of(candidate).hindered(cause, in_the_way)
}

impl Optimiser {
    /// Returns when the host has a proof, or with what stopped it. It uses up to `threads` threads.
    pub fn run(&self, host: &mut dyn Host, threads: usize, budget: &Budget) -> Result<(), Stop> {
        let model = &self.analysis.network.model;
        let mut proposer = proposal::Proposer::new(model, &self.assembly, host);
        search::solve(&self.assembly.program, threads, &mut proposer, budget)
    }
}
