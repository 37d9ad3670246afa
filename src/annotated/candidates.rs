//! Finds the predicates that are worth tabling, by building each under a small budget.

mod rate;
mod signs;

use std::sync::Arc;
use std::time::Duration;

use tracing::info;

use crate::annotated::extract::predicate::{Predicate, is_predicate, marked_strategy};
use crate::annotated::extract::probe::Bodies;
use crate::annotated::extract::{Extractor, Halt};
use crate::annotated::rounds::{self, Job, Task};
use crate::base::error::Result;
use crate::base::options::{Options, Strategy};
use crate::build::pool::Saving;
use crate::build::subproblem::{Body, Subproblem};
use crate::diagram::mdd::Mdd;
use crate::flat::advice::{Advice, advise, advise_on_costs};
use crate::minizinc::source::ItemId;
use crate::minizinc::target::Target;
pub(crate) use rate::Rating;

/// The time that each candidate gets, unless the time limit is shorter still.
pub(crate) const TRIAL: Duration = Duration::from_secs(3);

/// A predicate that could be tabled, and whether it should be.
pub(crate) struct Candidate {
    pub predicate: Predicate,
    pub rating: Rating,
}

/// One relation of a candidate.
struct Trial {
    mdd: Arc<Mdd>,
    body: Body,
    /// The flat route's verdict, if it can judge the body.
    advice: Option<Advice>,
}

/// The good candidates that are not among `chosen` already.
pub(crate) fn good_ones(extractor: &Extractor<'_>, chosen: &[Predicate]) -> Result<Vec<Predicate>> {
    let mut good = Vec::new();
    for Candidate { predicate, rating } in all(extractor)? {
        if rating.good && chosen.iter().all(|other| other.item != predicate.item) {
            good.push(predicate);
        }
    }
    Ok(good)
}

/// The predicates of the user's files, the best first.
pub(crate) fn all(extractor: &Extractor<'_>) -> Result<Vec<Candidate>> {
    let mut predicates = Vec::new();
    for item in extractor.source.items.indices() {
        if is_wanted(extractor, item) {
            predicates.push(as_predicate(extractor, item)?);
        }
    }
    let brief = Options {
        time_limit: extractor.options.time_limit.min(TRIAL),
        ..extractor.options.clone()
    };
    let target = match predicates.is_empty() {
        true => Target::default(),
        false => Target::for_model(extractor.minizinc, extractor.options)?,
    };
    // These diagrams are only rated. Those that are used are built again, and checked then.
    let turn = |task: &Task<'_>| task.each_group(task.submodels()?, |job| try_out(job, &target));
    let results = rounds::run(
        &extractor.keeping_constraints(),
        &predicates,
        &brief,
        Bodies::Kept,
        &turn,
    )?;
    let mut candidates = Vec::new();
    for (predicate, outcomes) in predicates.into_iter().zip(&results.outcomes) {
        let rating = rate::rate(extractor.source, &predicate, outcomes);
        info!(
            "`{}` scores {}: {}",
            predicate.name(),
            rating.score,
            rating.reason
        );
        candidates.push(Candidate { predicate, rating });
    }
    candidates.sort_by(|a, b| b.rating.compare(&a.rating));
    Ok(candidates)
}

fn try_out(job: Job<'_>, target: &Target) -> Result<Trial, Halt> {
    let mdd = job.build()?.mdd;
    let has_costs = job.build_costed(Saving::Considerable)?.is_some();
    let Subproblem { body, usage, .. } = job.submodel.subproblem;
    let advice = match has_costs {
        true => Some(advise_on_costs(
            usage.touches_objective && !body.is_one_sum,
            target,
        )),
        false => job
            .submodel
            .constraints
            .and_then(|flat| advise(flat, &mdd, job.group.sharing(), target)),
    };
    Ok(Trial { mdd, body, advice })
}

/// `--predicate` narrows the candidates down, except that under `--auto` it adds to them.
fn is_wanted(extractor: &Extractor<'_>, item: ItemId) -> bool {
    let named = &extractor.options.predicates;
    let is_named = named.iter().any(|name| name == extractor.source.name(item));
    is_predicate(extractor.source, item) && (extractor.options.auto || named.is_empty() || is_named)
}

/// The predicate with the strategy that is asked for, or with `instance` if that does not suit it.
fn as_predicate(extractor: &Extractor<'_>, item: ItemId) -> Result<Predicate> {
    let source = extractor.source;
    let asked = extractor.options.strategy.or(marked_strategy(source, item));
    Predicate::new(source, item, asked.unwrap_or(Strategy::Instance))
        .or_else(|_| Predicate::new(source, item, Strategy::Instance))
}
