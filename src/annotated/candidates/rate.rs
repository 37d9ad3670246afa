//! Turns what speaks for and against a candidate into a score.

use std::cmp::Ordering;

use num_bigint::BigUint;

use super::{Trial, signs};
use crate::annotated::extract::call_group::Outcome;
use crate::annotated::extract::predicate::Predicate;
use crate::build::subproblem::{Body, Usage};
use crate::flat::advice::Advice;
use crate::minizinc::source::Source;

/// This many signs make a good candidate.
const ENOUGH_SIGNS: f64 = 3.0;
// The scores of candidates that no sign can save.
const OBJECTED: f64 = -1.0;
const UNBUILT: f64 = -2.0;
const UNCALLED: f64 = -3.0;

pub(crate) struct Rating {
    /// Whether tabling it is expected to pay.
    pub good: bool,
    pub score: f64,
    pub reason: String,
    pub calls: usize,
    pub relations: usize,
    /// Whether its trial met a limit.
    pub is_too_large: bool,
    /// There is none unless all its relations were built.
    pub largest: Option<Largest>,
}

/// The figures of the relation with the most edges.
pub(crate) struct Largest {
    pub arity: usize,
    pub tuples: BigUint,
    pub nodes: usize,
    pub edges: usize,
    pub body: Body,
}

impl Rating {
    /// The better is the greater.
    pub fn compare(&self, other: &Self) -> Ordering {
        let by_score = self.score.total_cmp(&other.score);
        self.good.cmp(&other.good).then(by_score)
    }

    fn poor(self, score: f64, reason: impl Into<String>) -> Self {
        Self {
            score,
            reason: reason.into(),
            ..self
        }
    }
}

pub(super) fn rate(source: &Source, predicate: &Predicate, outcomes: &[Outcome<Trial>]) -> Rating {
    let usage = total_usage(outcomes);
    let blank = Rating {
        good: false,
        score: 0.0,
        reason: String::new(),
        calls: usage.calls,
        relations: outcomes.len(),
        is_too_large: false,
        largest: None,
    };
    let mut trials = Vec::new();
    for outcome in outcomes {
        match &outcome.result {
            Ok(trial) => trials.push(trial),
            Err(stop) if stop.is_limit() => {
                let reason = "its relation is too large to build in a short trial";
                return Rating {
                    is_too_large: true,
                    ..blank.poor(UNBUILT, reason)
                };
            }
            Err(stop) => return blank.poor(UNBUILT, format!("it cannot be tabled: {stop}")),
        }
    }
    let Some(trial) = trials.into_iter().max_by_key(|trial| trial.mdd.edges()) else {
        return blank.poor(UNCALLED, "the model never calls it on variables");
    };
    let largest = Largest {
        arity: trial.mdd.arity(),
        tuples: trial.mdd.count(),
        nodes: trial.mdd.nodes(),
        edges: trial.mdd.edges(),
        body: trial.body,
    };
    let rating = match signs::objection(source, predicate, trial) {
        Some(objection) => blank.poor(OBJECTED, objection),
        None => by_signs(blank, &largest, usage, trial.advice.as_ref()),
    };
    Rating {
        largest: Some(largest),
        ..rating
    }
}

fn total_usage(outcomes: &[Outcome<Trial>]) -> Usage {
    let mut total = Usage::default();
    for usage in outcomes.iter().map(|outcome| outcome.group.usage()) {
        total.calls += usage.calls;
        total.has_root_call |= usage.has_root_call;
        total.has_reified_call |= usage.has_reified_call;
        total.touches_objective |= usage.touches_objective;
    }
    total
}

/// The signs rank a candidate. They say whether it is good only where there is no `advice`.
fn by_signs(blank: Rating, largest: &Largest, usage: Usage, advice: Option<&Advice>) -> Rating {
    let signs = signs::in_favour(largest, usage);
    let mut reason = signs.join(", ");
    let mut points = signs.len() as f64;
    if !usage.has_root_call {
        reason += "; but all its calls are reified, which weakens a table";
        points -= 1.0;
    }
    let good = advice.map_or(points >= ENOUGH_SIGNS, |advice| advice.pays);
    let reason = match advice {
        Some(advice) if good && !signs.is_empty() => format!("{}; {reason}", advice.why),
        Some(advice) => advice.why.clone(),
        None if good => reason,
        None if signs.is_empty() => "too little speaks for it: nothing".into(),
        None => format!("too little speaks for it: {reason}"),
    };
    // Among equals, the one that replaces the most with the least goes first.
    let parts = largest.body.constraints + largest.body.locals;
    let saving = parts as f64 / (parts + largest.edges) as f64;
    Rating {
        good,
        score: ((points + saving) * 100.0).round() / 100.0,
        reason,
        ..blank
    }
}
