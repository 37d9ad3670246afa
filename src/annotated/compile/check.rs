//! Holds a predicate's diagrams against its body, and acts on the verdicts.

use tracing::info;

use super::pipeline::Written;
use crate::annotated::extract::call_group::Outcome;
use crate::annotated::rounds::Task;
use crate::annotated::verify::{Checker, HeadStart};

/// Gives each relation its verdict. The other relations of a predicate are made in the same way as
/// one that is wrong, so a mismatch keeps the body for all calls.
pub(super) fn all(
    task: &Task<'_>,
    checker: Checker<'_>,
    head_start: HeadStart,
    outcomes: &mut [Outcome<Written>],
) {
    let written = outcomes.iter_mut().flat_map(|it| &mut it.result);
    let (claims, claimants): (Vec<_>, Vec<_>) = written
        .filter_map(|it| Some((it.claim.take()?, it)))
        .unzip();
    task.enter("checking");
    let verdicts = checker.check(&claims, task.extractor.options.verify, head_start);
    if let Some(stop) = verdicts.iter().find_map(|verdict| verdict.objection()) {
        info!("`{}` keeps its body: {stop}", task.predicate.name());
        for outcome in outcomes.iter_mut().filter(|it| it.result.is_ok()) {
            outcome.result = Err(stop.clone());
        }
        return;
    }
    for (written, verdict) in claimants.into_iter().zip(verdicts) {
        written.verdict = verdict;
    }
}
