//! The report's entry for a group.

use super::Finished;
use crate::front::call_group::Outcome;
use crate::front::predicate::Predicate;
use crate::report::{RelationReport, Status};

pub(super) fn of(predicate: &Predicate, outcome: &Outcome<Finished>) -> RelationReport {
    let kept = RelationReport {
        predicate: predicate.name().to_owned(),
        status: Status::Kept,
        reason: outcome.result.as_ref().err().map(ToString::to_string),
        strategy: predicate.strategy,
        calls: outcome.group.calls,
        arity: None,
        tuples: None,
        nodes: None,
        edges: None,
        engine: None,
        emit: None,
        why: None,
        order: None,
        cached: false,
        seconds: 0.0,
        file: predicate.origin.file.display().to_string(),
        line: predicate.origin.line.unwrap_or_default(),
    };
    let Ok(finished) = &outcome.result else {
        return kept;
    };
    let built = &finished.built;
    let mdd = &built.mdd;
    RelationReport {
        status: Status::Tabled,
        arity: Some(mdd.arity()),
        tuples: Some(mdd.count().to_string()),
        nodes: Some(mdd.nodes()),
        edges: Some(mdd.edges()),
        engine: Some(built.engine),
        emit: Some(finished.choice.form.name()),
        why: Some(finished.choice.why.clone()),
        order: Some(mdd.order().iter().map(|column| column + 1).collect()),
        cached: built.is_cached,
        seconds: (finished.layout.time + built.time).as_micros() as f64 / 1e6,
        ..kept
    }
}
