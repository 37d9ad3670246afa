//! What the pass has tabled, as plain data that one process can hand to another.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::form::Form;
use super::graph::{ConstraintId, Graph};
use super::plan::{Plan, Posted};
use super::regret::Bound;
use crate::diagram::mdd::Mdd;
use crate::minizinc::flatzinc::{FlatVar, INTRODUCED};

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Findings {
    pub relations: Vec<Found>,
    /// In the order of the model's text.
    pub replaced: Vec<Replaced>,
    /// The names of the output variables and arrays that the relations are about.
    pub subjects: Vec<String>,
    /// The number of constraint items in the model.
    pub constraints: usize,
    /// Whether each relation has been held against its constraints on every tuple.
    pub is_proved: bool,
}

/// One distinct relation.
#[derive(Serialize, Deserialize)]
pub(crate) struct Found {
    pub arity: usize,
    /// In decimal.
    pub tuples: String,
    pub nodes: usize,
    pub edges: usize,
    pub form: Form,
    pub why: String,
    /// Whether it helps to bound the objective, and stands for no constraint.
    pub is_for_objective: bool,
    pub is_cached: bool,
    pub seconds: f64,
}

/// A constraint, or a part of one, that a relation stands for.
#[derive(Serialize, Deserialize)]
pub(crate) struct Replaced {
    /// Its number among the constraint items, from 0.
    pub constraint: usize,
    /// Where its item starts in the text.
    pub offset: usize,
    /// Its index in [`Findings::relations`].
    pub relation: usize,
    /// The number of the call, which several constraints may share.
    pub call: usize,
    /// Its index in [`Findings::subjects`], if a column of the call has a name.
    pub subject: Option<usize>,
}

impl Findings {
    pub(super) fn of(graph: &Graph<'_>, plan: &Plan, bound: Option<&Bound>) -> Self {
        let mut findings = Self::default();
        if plan.posted.is_empty() && bound.is_none() {
            return findings;
        }
        let numbers = findings.number_items(graph);
        let subjects = findings.name_variables(graph);
        let mut relations = FxHashMap::default();
        for (call, posted) in plan.posted.iter().enumerate() {
            let relation = *relations
                .entry(Rc::as_ptr(&posted.assessed))
                .or_insert_with(|| {
                    findings.relations.push(Found::of(posted));
                    findings.relations.len() - 1
                });
            let candidate = &posted.candidate;
            let subject = candidate
                .columns
                .iter()
                .find_map(|var| subjects.get(var))
                .copied();
            for id in shown_constraints(posted) {
                findings.replaced.push(Replaced {
                    constraint: numbers[id.index()],
                    offset: graph.text(id).item.start as usize,
                    relation,
                    call,
                    subject,
                });
            }
        }
        if let Some(bound) = bound {
            findings.add_bound(graph, bound, numbers[bound.sum.index()], plan.posted.len());
        }
        findings
            .replaced
            .sort_by_key(|replaced| replaced.constraint);
        findings
    }

    /// `constraint` is the number of the objective's sum, and `calls` that of the calls so far.
    fn add_bound(&mut self, graph: &Graph<'_>, bound: &Bound, constraint: usize, calls: usize) {
        let why = format!(
            "tightens its bound from {} to {}",
            bound.before,
            bound.after()
        );
        for (table, call) in bound.tables.iter().zip(calls..) {
            self.replaced.push(Replaced {
                constraint,
                offset: graph.text(bound.sum).item.start as usize,
                relation: self.relations.len(),
                call,
                subject: None,
            });
            self.relations.push(Found {
                is_for_objective: true,
                ..Found::new(&table.relation, Form::Table, why.clone())
            });
        }
    }

    /// For each constraint, how many items come before it. Some constraints have no item.
    fn number_items(&mut self, graph: &Graph<'_>) -> Vec<usize> {
        let mut numbers = Vec::new();
        for text in &graph.document.layout.constraints {
            numbers.push(self.constraints);
            self.constraints += usize::from(text.is_some());
        }
        numbers
    }

    /// The subject of each output variable.
    fn name_variables(&mut self, graph: &Graph<'_>) -> FxHashMap<FlatVar, usize> {
        let mut subjects = FxHashMap::default();
        for output in &graph.document.flat.outputs {
            let name = output.name.split('[').next().unwrap_or_default();
            if let Some(var) = output.value.as_var()
                && !name.starts_with(INTRODUCED)
            {
                if self.subjects.last().is_none_or(|last| last != name) {
                    self.subjects.push(name.to_owned());
                }
                subjects.entry(var).or_insert(self.subjects.len() - 1);
            }
        }
        subjects
    }
}

/// The constraints that a user would count: the tops, or the sum that a subtotal is a part of.
fn shown_constraints(posted: &Posted) -> Vec<ConstraintId> {
    let sum = posted
        .candidate
        .subtotal
        .as_ref()
        .map(|subtotal| subtotal.sum);
    posted.candidate.tops.iter().copied().chain(sum).collect()
}

impl Found {
    fn new(relation: &Mdd, form: Form, why: String) -> Self {
        Self {
            arity: relation.arity(),
            tuples: relation.count().to_string(),
            nodes: relation.nodes(),
            edges: relation.edges(),
            form,
            why,
            is_for_objective: false,
            is_cached: false,
            seconds: 0.0,
        }
    }

    fn of(posted: &Posted) -> Self {
        let assessed = &posted.assessed;
        Self {
            is_cached: assessed.tentative.built.is_cached,
            seconds: assessed.time.as_secs_f64(),
            ..Self::new(
                assessed.relation(),
                assessed.size.form,
                posted.balance.why(),
            )
        }
    }
}
