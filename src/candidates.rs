//! Finds the predicates that are worth tabling, by building each under a small budget.

mod rate;
mod signs;

use std::sync::Arc;
use std::time::Duration;

use tracing::info;

use crate::base::error::Result;
use crate::front::predicate::{Predicate, is_predicate, marked_strategy};
use crate::front::probe::Bodies;
use crate::front::{Front, Halt};
use crate::mdd::Mdd;
use crate::options::{Options, Strategy, Verify};
use crate::source::ItemId;
use crate::subproblem::Body;
use crate::tabling::{self, Job};
pub(crate) use rate::Rating;

/// The time that each candidate gets, unless the time limit is shorter still.
const TRIAL: Duration = Duration::from_secs(3);

/// A predicate that could be tabled, and whether it should be.
pub(crate) struct Candidate {
    pub predicate: Predicate,
    pub rating: Rating,
}

/// One relation of a candidate.
struct Trial {
    mdd: Arc<Mdd>,
    body: Body,
}

/// The good candidates that are not among `chosen` already.
pub(crate) fn good_ones(front: &Front<'_>, chosen: &[Predicate]) -> Result<Vec<Predicate>> {
    let mut good = Vec::new();
    for Candidate { predicate, rating } in all(front)? {
        if rating.good && chosen.iter().all(|other| other.item != predicate.item) {
            good.push(predicate);
        }
    }
    Ok(good)
}

/// The predicates of the user's files, the best first.
pub(crate) fn all(front: &Front<'_>) -> Result<Vec<Candidate>> {
    let mut predicates = Vec::new();
    for item in front.source.items.indices() {
        if is_wanted(front, item) {
            predicates.push(as_predicate(front, item)?);
        }
    }
    let brief = Options {
        time_limit: front.options.time_limit.min(TRIAL),
        // These diagrams are only rated. Those that are used are built again, and checked then.
        verify: Verify::Off,
        ..front.options.clone()
    };
    let tabling = tabling::run(front, &predicates, &brief, Bodies::Kept, &try_out)?;
    let mut candidates = Vec::new();
    for (predicate, outcomes) in predicates.into_iter().zip(&tabling.outcomes) {
        let rating = rate::rate(front.source, &predicate, outcomes);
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

fn try_out(job: Job<'_>) -> Result<Trial, Halt> {
    Ok(Trial {
        mdd: job.build()?.mdd,
        body: job.submodel.subproblem.body,
    })
}

/// `--predicate` narrows the candidates down, except that under `--auto` it adds to them.
fn is_wanted(front: &Front<'_>, item: ItemId) -> bool {
    let named = &front.options.predicates;
    let is_named = named.iter().any(|name| name == front.source.name(item));
    is_predicate(front.source, item) && (front.options.auto || named.is_empty() || is_named)
}

/// The predicate with the strategy that is asked for, or with `instance` if that does not suit it.
fn as_predicate(front: &Front<'_>, item: ItemId) -> Result<Predicate> {
    let source = front.source;
    let asked = front.options.strategy.or(marked_strategy(source, item));
    Predicate::new(source, item, asked.unwrap_or(Strategy::Instance))
        .or_else(|_| Predicate::new(source, item, Strategy::Instance))
}
