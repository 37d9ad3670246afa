//! Builds a pattern's relation within a small allowance of work, and tries it.

use std::ops::Mul;
use std::time::{Duration, Instant};

use super::cluster::Origin;
use super::form::Size;
use super::pattern::Pattern;
use super::thresholds::{BUILD_START_WORK, TRIAL_STEP};
use super::trial::{Doubt, Evidence, Trial};
use crate::base::budget::{Budget, Stop};
use crate::build::pool::{Pool, Tentative};
use crate::diagram::mdd::Mdd;
use crate::minizinc::target::Target;

/// A relation with what is known of it.
pub(super) struct Assessed {
    pub tentative: Tentative,
    pub size: Size,
    pub evidence: Evidence,
    pub time: Duration,
}

impl Assessed {
    pub fn relation(&self) -> &Mdd {
        &self.tentative.built.mdd
    }

    /// Both are 0 if there is no tuple.
    pub fn bounds_of_last_column(&self) -> (i64, i64) {
        let last = self.relation().supports().pop();
        last.filter(|values| !values.is_empty())
            .map_or((0, 0), |values| values.bounds())
    }
}

/// Why a pattern has no relation to offer.
#[derive(Clone, Debug)]
pub(super) enum Refusal {
    TooLarge,
    /// The engine or the trial does not take one of its constraints.
    Unsupported,
    /// The relation disagrees with the constraints, which is a fault in mddc.
    Mismatch,
    /// The time or the memory of the whole pass has run out.
    Limit(Stop),
}

#[derive(Clone, Copy)]
pub(super) struct Assessor<'a> {
    pub target: &'a Target,
    /// Whether all that may pay is tabled, and not only what is sure enough to.
    pub is_bold: bool,
    pub pool: &'a Pool<'a>,
    pub budget: &'a Budget,
}

impl Assessor<'_> {
    /// `usual`, or `factor` times as much if the pass is bold.
    pub fn scaled<T: Mul<Output = T>>(&self, usual: T, factor: T) -> T {
        if self.is_bold { usual * factor } else { usual }
    }

    /// Takes about `allowance` steps of work at most, and adds those that it takes to `spent`.
    pub fn assess(
        &self,
        pattern: &Pattern,
        origin: Origin,
        allowance: u64,
        spent: &mut u64,
    ) -> Result<Assessed, Refusal> {
        let start = Instant::now();
        let work_before = self.budget.work_done();
        let built = self.build(pattern, allowance);
        *spent += BUILD_START_WORK + self.budget.work_done() - work_before;
        let tentative = built.map_err(|stop| match stop {
            Stop::Unsupported(_) => Refusal::Unsupported,
            stop if stop.is_limit() => Refusal::Limit(stop),
            _ => Refusal::TooLarge,
        })?;
        let relation = &tentative.built.mdd;
        let size = Size::of(relation, origin, self.target).ok_or(Refusal::TooLarge)?;

        let mut trial = Trial::new(pattern, relation, origin).map_err(refusal)?;
        let evidence = trial.run();
        *spent += TRIAL_STEP * trial.work() as u64;
        Ok(Assessed {
            evidence: evidence.map_err(refusal)?,
            tentative,
            size,
            time: start.elapsed(),
        })
    }

    fn build(&self, pattern: &Pattern, work: u64) -> Result<Tentative, Stop> {
        let lowering = self.budget.with_work_limit(work);
        let subproblem = pattern.subproblem(&lowering);
        self.budget.add_work(lowering.work_done());
        self.pool.build_within(subproblem?, work, self.budget)
    }
}

fn refusal(doubt: Doubt) -> Refusal {
    match doubt {
        Doubt::Malformed => Refusal::Unsupported,
        Doubt::Mismatch => Refusal::Mismatch,
    }
}
