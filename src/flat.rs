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

pub(crate) mod advice;
mod assess;
mod cluster;
mod cones;
mod distinct;
mod find;
pub(crate) mod findings;
pub(crate) mod form;
mod graph;
mod judge;
mod pattern;
mod payoff;
mod plan;
mod propagator;
mod prove;
mod regret;
pub(crate) mod rules;
mod thresholds;
mod trial;
mod write;

use std::path::Path;
use std::time::Instant;

use tracing::info;

use crate::base::budget::{Budget, Stop};
use crate::base::error::{Error, Result, counted};
use crate::base::options::{Options, Order, Verify};
use crate::base::threads::deep;
use crate::build::pool::Pool;
use crate::minizinc::flatzinc::{Document, json};
use crate::minizinc::target::Target;
use assess::Assessor;
use cones::Cones;
use findings::Findings;
use graph::Graph;
use judge::Judge;

/// About the memory that the pass takes for each byte of FlatZinc.
const BYTES_PER_CHARACTER: usize = 4;

/// How many times as much it takes for JSON, which it holds as a tree too.
const JSON_FACTOR: usize = 3;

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
            Stop::Memory(_) => stop.setting().unwrap_or_default(),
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

/// [`run`] on the content of the file `path`, which is text or JSON. The new model has the same form.
pub(crate) fn run_on_either(
    path: &Path,
    content: &str,
    target: &Target,
    options: &Options,
    budget: &Budget,
) -> Result<Outcome> {
    if !json::is_json(content) {
        return run(
            &Document::read_from(path, content)?,
            target,
            options,
            budget,
        );
    }
    if let Err(stop) = check_room(content.len().saturating_mul(JSON_FACTOR), budget) {
        return Ok(Outcome::stopped(&stop));
    }
    let text = json::as_text(path, content)?;
    let document = Document::read(&text).map_err(|fault| Error::in_file(path, fault.message))?;
    let mut outcome = run(&document, target, options, budget)?;
    // Places in the text say nothing of the JSON.
    for replaced in &mut outcome.findings.replaced {
        replaced.offset = 0;
    }
    match outcome.text.as_deref().map(json::from_text).transpose() {
        Ok(text) => Ok(Outcome { text, ..outcome }),
        Err(fault) => Ok(Outcome::untouched(fault.message)),
    }
}

/// Tables what pays on a solver. Of `options`, only the cache, the check and the boldness count.
pub(crate) fn run(
    document: &Document<'_>,
    target: &Target,
    options: &Options,
    budget: &Budget,
) -> Result<Outcome> {
    if target.is_mip {
        info!("a MIP solver gets linear constraints, and no table would pay");
        return Ok(Outcome::default());
    }
    if let Some(name) = document.layout.repeated_name {
        return Ok(Outcome::untouched(format!(
            "the FlatZinc declares `{}` twice, which solvers read differently; \
             take the annotation that names another variable off its declaration",
            &document.text[name.bytes()]
        )));
    }
    let options = Options {
        order: Order::Arguments,
        ..options.clone()
    };
    let pool = Pool::new(&options)?;
    let outcome = deep(|| {
        search(
            document,
            Assessor {
                target,
                is_bold: options.bold,
                pool: &pool,
                budget,
            },
            options.verify,
        )
    });
    let mut outcome = outcome.unwrap_or_else(|stop| Outcome::stopped(&stop));
    outcome.warnings.extend(pool.into_warnings());
    Ok(outcome)
}

fn search(
    document: &Document<'_>,
    assessor: Assessor<'_>,
    verify: Verify,
) -> Result<Outcome, Stop> {
    let start = Instant::now();
    let Assessor { target, budget, .. } = assessor;
    budget.check(0)?;
    let graph = Graph::new(document);
    budget.check(0)?;
    let cones = Cones::new(&graph);
    budget.check(0)?;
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
    let has_room = !judge.is_past_limit();
    let bound = has_room
        .then(|| regret::bound(&cones, &mut judge))
        .flatten();
    judge.stop.take().map_or_else(|| budget.check(0), Err)?;

    let plan = &judge.plan;
    let bound = bound.as_ref();
    let has_changes = !plan.posted.is_empty() || bound.is_some();
    let mut outcome = Outcome {
        text: has_changes.then(|| write::write(&graph, plan, bound, target)),
        findings: Findings::of(&graph, plan, bound),
        warnings: Vec::new(),
    };
    if verify == Verify::Full {
        match prove::prove(&judge, budget) {
            Ok(0) => outcome.findings.is_proved = true,
            Ok(unproved) => outcome.warnings.push(format!(
                "{} could be checked only on a sample, for want of time or for too many tuples",
                counted(unproved, "relation")
            )),
            Err(_) => {
                let reason = "a relation failed its full check; please report the model";
                return Ok(Outcome::untouched(reason));
            }
        }
    }
    if judge.mismatches > 0 {
        outcome.warnings.push(format!(
            "{} failed its check against the constraints, which stay as they are; \
             this is a fault in mddc, so please report the model",
            counted(judge.mismatches, "relation")
        ));
    }
    let seconds = start.elapsed().as_secs_f64();
    let regrets = bound.map_or(0, |bound| bound.tables.len());
    let relations = counted(plan.posted.len() + regrets, "relation");
    info!("posted {relations} in {seconds:.3} s");
    Ok(outcome)
}
