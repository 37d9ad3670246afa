//! The flat route: finds what is worth tabling in a FlatZinc model, and writes the model back.
//!
//! ```text
//! graph -> cones -> find -> cluster -> pattern -> assess -> payoff -> plan -> regret -> write
//! ```
//!
//! It works on the very constraints that the solver would get, so it knows nothing of MiniZinc.
//!
//! Invariant: the values that the output variables take over all solutions stay the same, and so
//! does the optimum. [`cluster`] has the argument.

mod assess;
mod cluster;
mod cones;
pub(crate) mod dialect;
mod distinct;
mod find;
pub(crate) mod findings;
pub(crate) mod form;
mod graph;
mod judge;
mod pattern;
mod payoff;
mod plan;
mod regret;
mod solver;
mod trial;
mod write;

use std::time::Instant;

use tracing::info;

use crate::base::budget::{Budget, Stop};
use crate::base::error::{Result, counted};
use crate::base::threads::deep;
use crate::flatzinc::Document;
use crate::options::{Options, Order};
use crate::pool::Pool;
use assess::Assessor;
use cones::Cones;
use dialect::Dialect;
use findings::Findings;
use graph::Graph;
use judge::Judge;

/// About the memory that the pass takes for each byte of FlatZinc.
const BYTES_PER_CHARACTER: usize = 4;

/// What the pass has made of a model.
#[derive(Default)]
pub(crate) struct Outcome {
    /// The new model, unless nothing was tabled.
    pub text: Option<String>,
    pub findings: Findings,
    /// Each with its cause and what to do.
    pub warnings: Vec<String>,
}

impl Outcome {
    /// The outcome when a limit ends the pass. What has been found by then depends on the speed of
    /// the machine, so none of it is used.
    pub fn stopped(stop: &Stop) -> Self {
        let flag = match stop {
            Stop::Memory(_) => "--memory-limit",
            _ => "--time-limit",
        };
        Self::untouched(format!("{flag} was reached; raise it"))
    }

    pub fn untouched(reason: impl std::fmt::Display) -> Self {
        Self {
            warnings: vec![format!(
                "the constraints stay as they are, because {reason}"
            )],
            ..Self::default()
        }
    }
}

/// Fails if a model of this many bytes is too large for the limits.
pub(crate) fn check_room(bytes: usize, budget: &Budget) -> Result<(), Stop> {
    budget.check(bytes.saturating_mul(BYTES_PER_CHARACTER))
}

/// Tables what pays on a solver. Of `options`, only the cache counts.
pub(crate) fn run(
    document: &Document<'_>,
    dialect: &Dialect,
    options: &Options,
    budget: &Budget,
) -> Result<Outcome> {
    if dialect.is_mip {
        info!("a MIP solver gets linear constraints, and no table would pay");
        return Ok(Outcome::default());
    }
    let options = Options {
        order: Order::Arguments,
        ..options.clone()
    };
    let pool = Pool::new(&options)?;
    let mut outcome = deep(|| {
        search(
            document,
            Assessor {
                dialect,
                pool: &pool,
                budget,
            },
        )
    });
    outcome.warnings.extend(pool.into_warnings());
    Ok(outcome)
}

fn search(document: &Document<'_>, assessor: Assessor<'_>) -> Outcome {
    let start = Instant::now();
    let Assessor {
        dialect, budget, ..
    } = assessor;
    let graph = Graph::new(document);
    let cones = Cones::new(&graph);
    info!(
        "looking for relations among {} in {}",
        counted(graph.roles.len(), "constraint"),
        counted(cones.all.len(), "cone")
    );
    let mut judge = Judge::new(&cones, assessor);
    find::find(&cones, &mut judge);
    if judge.has_stopped() {
        info!("the allowance of work ran out, so not everything was tried");
    }
    judge.plan.bound = regret::bound(&cones, &mut judge);
    if let Some(stop) = judge.stop.take().or(budget.check(0).err()) {
        return Outcome::stopped(&stop);
    }

    let plan = &judge.plan;
    let mut outcome = Outcome {
        text: (!plan.is_empty()).then(|| write::write(&graph, plan, dialect)),
        findings: Findings::of(&graph, plan),
        warnings: Vec::new(),
    };
    if judge.mismatches > 0 {
        outcome.warnings.push(format!(
            "{} failed its check against the constraints, which stay as they are; \
             this is a fault in mddc, so please report the model",
            counted(judge.mismatches, "relation")
        ));
    }
    let seconds = start.elapsed().as_secs_f64();
    let regrets = plan.bound.as_ref().map_or(0, |bound| bound.tables.len());
    let relations = counted(plan.posted.len() + regrets, "relation");
    info!("posted {relations} in {seconds:.3} s");
    outcome
}
