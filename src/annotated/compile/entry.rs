//! The report's entry for a group.

use super::pipeline::Written;
use crate::annotated::emit::choose::Choice;
use crate::annotated::extract::call_group::{CallGroup, Outcome};
use crate::annotated::extract::predicate::Predicate;
use crate::annotated::rounds::Job;
use crate::base::report::{PartReport, RelationReport, Status, Verified};
use crate::build::parts::Parts;
use crate::build::pool::{Built, Costed};

/// Where bounds on a cost rule out some paths, the tuples are counted only if no level has more
/// pairs of a node and a sum than this.
const MOST_SUMS: usize = 50_000;

pub(super) fn of(predicate: &Predicate, outcome: &Outcome<Written>) -> RelationReport {
    match &outcome.result {
        Ok(written) => RelationReport {
            verified: written.verdict.verified(),
            ..written.entry.clone()
        },
        Err(stop) => RelationReport {
            reason: Some(stop.to_string()),
            ..kept(predicate, &outcome.group)
        },
    }
}

fn kept(predicate: &Predicate, group: &CallGroup) -> RelationReport {
    RelationReport {
        predicate: predicate.name().to_owned(),
        status: Status::Kept,
        reason: None,
        strategy: predicate.strategy,
        calls: group.calls,
        constraints: None,
        arity: None,
        tuples: None,
        nodes: None,
        edges: None,
        engine: None,
        emit: None,
        why: None,
        order: None,
        cost: None,
        parts: Vec::new(),
        left_out: None,
        notes: Vec::new(),
        cached: false,
        verified: Verified::No,
        seconds: 0.0,
        file: predicate.origin.file.display().to_string(),
        line: predicate.origin.line.unwrap_or_default(),
    }
}

pub(super) fn tabled(job: &Job<'_>, built: &Built, choice: Choice) -> RelationReport {
    let mdd = &built.mdd;
    RelationReport {
        status: Status::Tabled,
        arity: Some(mdd.arity()),
        tuples: Some(mdd.count().to_string()),
        nodes: Some(mdd.nodes()),
        edges: Some(mdd.edges()),
        engine: Some(built.engine),
        emit: Some(choice.form.name()),
        why: Some(choice.why),
        order: Some(mdd.order().iter().map(|column| column + 1).collect()),
        cached: built.is_cached,
        seconds: (job.submodel.layout.time + built.time).as_micros() as f64 / 1e6,
        ..kept(job.predicate, job.group)
    }
}

pub(super) fn costed(job: &Job<'_>, costed: &Costed, choice: Choice) -> RelationReport {
    let weighted = &costed.weighted;
    let cost = &job.submodel.subproblem.columns[weighted.cost_column()];
    RelationReport {
        arity: Some(weighted.arity()),
        tuples: weighted.count(MOST_SUMS).map(|count| count.to_string()),
        nodes: Some(weighted.nodes()),
        edges: Some(weighted.edges()),
        order: Some(weighted.order().iter().map(|column| column + 1).collect()),
        cost: Some(cost.label.name().to_owned()),
        ..tabled(job, &costed.built, choice)
    }
}

/// `choices` has the form of each part. There is at least one.
pub(super) fn in_parts(job: &Job<'_>, parts: &Parts, choices: Vec<Choice>) -> RelationReport {
    let all = parts.list.iter().map(|part| &part.built);
    let reports = parts
        .list
        .iter()
        .zip(&choices)
        .map(|(part, choice)| PartReport {
            rules: part.rules.text.clone(),
            lines: part.rules.lines.clone(),
            shared: part.shared.as_ref().map(|rules| rules.text.clone()),
            factor: (part.factor * 100.0).round() / 100.0,
            nodes: part.built.mdd.nodes(),
            edges: part.built.mdd.edges(),
            emit: choice.form.name(),
        });
    RelationReport {
        tuples: None,
        nodes: Some(all.clone().map(|built| built.mdd.nodes()).sum()),
        edges: Some(all.clone().map(|built| built.mdd.edges()).sum()),
        cached: all.clone().all(|built| built.is_cached),
        seconds: (job.submodel.layout.time + job.start.elapsed()).as_micros() as f64 / 1e6,
        parts: reports.collect(),
        notes: parts.notes.clone(),
        left_out: parts.left_out.as_ref().map(|rules| rules.text.clone()),
        ..tabled(job, &parts.list[0].built, choices[0].clone())
    }
}
