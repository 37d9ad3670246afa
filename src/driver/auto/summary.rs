//! Sums up what was tabled: one finding for each of the user's constraints, however many tables
//! it became.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::path::Path;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::annotated::compile::Compiled;
use crate::base::error::counted;
use crate::base::options::{Engine, Strategy};
pub(super) use crate::base::place::Place;
use crate::base::report::{RelationReport, Report, Status, Verified, brief};
use crate::flat::findings::{Findings, Found, Replaced};

/// The places that are known, by the number of the constraint.
pub(super) type Places = FxHashMap<usize, Place>;

/// What the constraints of one finding have in common.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Key<'a> {
    Place(&'a Place),
    /// Without places, they are told apart by the variables that they are about.
    Subject(Option<usize>),
    /// The tables that bound the objective.
    Objective(Option<&'a Place>),
}

/// The constraints of one line that were tabled. It displays as one line of text. The figures are
/// those of its largest relation.
#[derive(Clone, Debug, Serialize)]
pub struct Finding {
    file: Option<String>,
    line: Option<usize>,
    /// The output variable or array that the constraints are about.
    subject: Option<String>,
    constraints: usize,
    /// How many tables or diagrams stand for them.
    calls: usize,
    /// How many distinct relations those have.
    relations: usize,
    arity: usize,
    tuples: String,
    nodes: usize,
    edges: usize,
    emit: &'static str,
    why: String,
    #[serde(skip)]
    is_for_objective: bool,
    #[serde(skip)]
    has_one_arity: bool,
    #[serde(skip)]
    has_one_size: bool,
    #[serde(skip)]
    is_cached: bool,
    #[serde(skip)]
    is_proved: bool,
    #[serde(skip)]
    seconds: f64,
}

/// In the order of the user's text.
pub(super) fn findings(findings: &Findings, places: &Places) -> Vec<Finding> {
    let mut groups = BTreeMap::<Key<'_>, Vec<&Replaced>>::new();
    for replaced in &findings.replaced {
        let key = match places.get(&replaced.constraint) {
            place if findings.relations[replaced.relation].is_for_objective => {
                Key::Objective(place)
            }
            Some(place) => Key::Place(place),
            None => Key::Subject(replaced.subject),
        };
        groups.entry(key).or_default().push(replaced);
    }
    groups
        .iter()
        .map(|(key, group)| Finding::of(findings, key, group))
        .collect()
}

/// The report on a model's annotated predicates, if it has any, and on `findings`. `input` is the
/// file to name where no place is known.
pub fn report(compiled: Option<&Compiled>, findings: &[Finding], input: &Path) -> Report {
    let annotated = compiled
        .iter()
        .flat_map(|compiled| compiled.report.relations.clone());
    let found = findings.iter().map(|finding| finding.to_entry(input));
    Report::new(annotated.chain(found).collect())
}

impl Finding {
    /// `group` is not empty.
    fn of(findings: &Findings, key: &Key<'_>, group: &[&Replaced]) -> Self {
        let calls: BTreeSet<usize> = group.iter().map(|replaced| replaced.call).collect();
        let numbers: BTreeSet<usize> = group.iter().map(|replaced| replaced.relation).collect();
        let relations: Vec<&Found> = numbers
            .iter()
            .map(|&number| &findings.relations[number])
            .collect();
        let by_size = relations
            .iter()
            .max_by_key(|found| (found.tuples.len(), &found.tuples));
        let largest = by_size.expect("a group has a constraint");
        // The ends of a loop often differ a little from the rest, which is not worth a word.
        let like_largest = group
            .iter()
            .filter(|replaced| findings.relations[replaced.relation].tuples == largest.tuples);
        let has_one_size = 10 * like_largest.count() >= 9 * group.len();
        let place = match *key {
            Key::Place(place) => Some(place),
            Key::Subject(_) => None,
            Key::Objective(place) => place,
        };
        let is_for_objective = largest.is_for_objective;
        let subject = group.iter().find_map(|replaced| replaced.subject);
        Self {
            file: place.map(|place| place.file.display().to_string()),
            line: place.map(|place| place.line),
            subject: subject.map(|number| findings.subjects[number].clone()),
            constraints: if is_for_objective { 1 } else { group.len() },
            is_for_objective,
            calls: calls.len(),
            relations: relations.len(),
            arity: relations.iter().map(|found| found.arity).max().unwrap_or(0),
            tuples: largest.tuples.clone(),
            nodes: largest.nodes,
            edges: largest.edges,
            emit: largest.form.name(),
            why: largest.why.clone(),
            has_one_arity: has_one_size
                || relations.iter().all(|found| found.arity == largest.arity),
            has_one_size,
            is_cached: relations.iter().all(|found| found.is_cached),
            is_proved: findings.is_proved && !is_for_objective,
            seconds: relations.iter().map(|found| found.seconds).sum(),
        }
    }

    fn to_entry(&self, input: &Path) -> RelationReport {
        let name = match (self.line, &self.subject) {
            (Some(line), _) => format!("line {line}"),
            (None, Some(subject)) => subject.clone(),
            (None, None) if self.is_for_objective => "objective".to_owned(),
            (None, None) => "constraints".to_owned(),
        };
        RelationReport {
            predicate: name,
            status: Status::Tabled,
            reason: None,
            strategy: Strategy::Calls,
            calls: self.calls,
            constraints: Some(self.constraints),
            arity: Some(self.arity),
            tuples: Some(self.tuples.clone()),
            nodes: Some(self.nodes),
            edges: Some(self.edges),
            engine: Some(Engine::Topdown),
            emit: Some(self.emit),
            why: Some(self.why.clone()),
            order: Some((1..=self.arity).collect()),
            cost: None,
            parts: Vec::new(),
            left_out: None,
            notes: Vec::new(),
            cached: self.is_cached,
            // A relation is posted only after its trial, which holds it against its constraints.
            verified: if self.is_proved {
                Verified::Full
            } else {
                Verified::Sample
            },
            seconds: (self.seconds * 1e6).round() / 1e6,
            file: self.file.clone().unwrap_or(input.display().to_string()),
            line: self.line.unwrap_or(0),
        }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line, &self.subject) {
            (Some(file), Some(line), _) => write!(f, "{file}, line {line}, ")?,
            (.., Some(subject)) => write!(f, "{subject}: ")?,
            _ => {}
        }
        let constraints = counted(self.constraints, "constraint");
        let variables = counted(self.arity, "variable");
        let at_most = if self.has_one_arity { "" } else { "up to " };
        if self.is_for_objective {
            let parts = counted(self.calls, "part");
            write!(f, "the objective in {parts} of {at_most}{variables}, ")?;
        } else if self.calls == 1 {
            write!(f, "{constraints} over {variables}, ")?;
        } else if self.constraints < 2 * self.calls {
            write!(f, "{constraints} over {at_most}{variables} each, ")?;
        } else {
            write!(
                f,
                "{constraints} in {} groups of {at_most}{variables}, ",
                self.calls
            )?;
        }
        let tuples: BigUint = self.tuples.parse().unwrap_or_default();
        let at_most = if self.has_one_size { "" } else { "up to " };
        write!(
            f,
            "{at_most}{}: {} ({})",
            counted(brief(&tuples), "tuple"),
            self.emit,
            self.why
        )
    }
}
