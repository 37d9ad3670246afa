//! Turns the terms of a problem into cells and rules.

use std::collections::BTreeMap;
use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::agenda::RuleId;
use super::domain::{Domain, LIMIT};
use super::rule::Rule;
use super::store::{Cell, Store};
use super::{Choice, Prospector};
use crate::base::ranges::Ranges;
use crate::build::problem::graph::{Link, Shape, Vertex};
use crate::build::problem::interval::{self, Interval};
use crate::build::problem::terms::{Addend, Term, Terms, View};
use crate::build::problem::{Problem, Var};

/// A variable starts with the weight of this many failures for each rule that watches it.
const FAILURES_PER_RULE: u64 = 16;

struct Compiler<'a> {
    terms: &'a Terms,
    store: Store,
    rules: IndexVec<RuleId, Rule>,
    variables: IndexVec<Var, Cell>,
    cells: FxHashMap<Term, Cell>,
}

pub(super) fn solver(problem: &mut Problem) -> Option<Prospector> {
    let mut constraints: FxHashSet<Term> = problem.constraints.iter().copied().collect();
    let groups = distinct_groups(problem, &mut constraints);
    if !fits(problem, &groups) {
        return None;
    }
    let mut compiler = Compiler {
        terms: &problem.terms,
        store: Store::default(),
        rules: IndexVec::new(),
        variables: IndexVec::new(),
        cells: FxHashMap::default(),
    };
    for domain in &problem.domains {
        compiler.declare(domain);
    }
    for group in groups {
        let group: Arc<[Cell]> = group.into_iter().map(|term| compiler.cell(term)).collect();
        for index in 0..group.len() {
            let group = group.clone();
            compiler.add(Rule::Distinct { group, index });
        }
    }
    for &constraint in &problem.constraints {
        if constraints.contains(&constraint) {
            compiler.require(constraint);
        }
    }
    Some(compiler.finish(problem))
}

/// The groups of the problem's `maybe_distinct` that its constraints do keep apart. The constraints
/// that say no more than that are taken out of `constraints`.
fn distinct_groups(problem: &mut Problem, constraints: &mut FxHashSet<Term>) -> Vec<Vec<Term>> {
    let terms = &mut problem.terms;
    let by_subject: FxHashMap<Term, Term> = problem
        .constraints
        .iter()
        .map(|&truth| (terms.subject(truth), truth))
        .collect();
    let mut groups = Vec::new();
    for group in &problem.maybe_distinct {
        let mut pairs = Vec::new();
        for (index, &item) in group.iter().enumerate() {
            pairs.extend(
                group[..index]
                    .iter()
                    .map(|&earlier| terms.differ(item, earlier)),
            );
        }
        let is_implied = pairs
            .iter()
            .all(|&pair| match by_subject.get(&terms.subject(pair)) {
                Some(&constraint) => terms.meet(constraint, pair) == constraint,
                None => pair == Term::TRUE,
            });
        if is_implied {
            for pair in &pairs {
                constraints.remove(pair);
            }
            groups.push(group.clone());
        }
    }
    groups
}

fn size(bounds: Interval) -> i128 {
    interval::abs(bounds).1.into()
}

/// Whether every value and every partial sum stays within [`LIMIT`].
fn fits(problem: &Problem, groups: &[Vec<Term>]) -> bool {
    let terms = &problem.terms;
    let roots = [problem.constraints.clone(), groups.concat()].concat();
    let sizes = terms
        .reachable(&roots)
        .into_iter()
        .map(|term| match terms.view(term) {
            View::Linear(addends, constant) => {
                let parts = addends
                    .iter()
                    .map(|addend| size(addend.scale(terms.bounds(addend.term))));
                parts.sum::<i128>() + i128::from(constant).abs()
            }
            _ => size(terms.bounds(term)),
        });
    let mut sizes = sizes.chain(problem.domains.iter().map(|domain| size(domain.bounds())));
    !terms.overflowed && sizes.all(|size| size < (LIMIT / 4).into())
}

impl Compiler<'_> {
    fn add(&mut self, rule: Rule) {
        let id = self
            .store
            .add_rule(rule.watched(), rule.event(), rule.cost());
        debug_assert_eq!(id, self.rules.next_idx());
        self.rules.push(rule);
    }

    fn declare(&mut self, values: &Ranges) {
        let domain = Domain::around(values).expect("no domain is empty");
        let cell = self.store.add_cell(domain);
        self.variables.push(cell);
        if domain.size() > values.size() {
            self.require_sum(vec![Addend::new(1, cell)], values);
        }
    }

    /// The cell of `term`, with the rules that define it and the terms under it.
    fn cell(&mut self, term: Term) -> Cell {
        if let Some(&known) = self.cells.get(&term) {
            return known;
        }
        if let Some(var) = self.terms.as_var(term) {
            return self.variables[var];
        }
        let view = self.terms.view(term).map(|child| self.cell(child));
        let result = self.store.add_cell(Domain::range(self.terms.bounds(term)));
        self.cells.insert(term, result);
        match view {
            View::Const(_) => {}
            View::Linear(mut addends, constant) => {
                addends.push(Addend::new(-1, result));
                self.require_sum(addends, &Ranges::single(-constant));
            }
            operation => self.add(Rule::Define { result, operation }),
        }
        result
    }

    fn require(&mut self, truth: Term) {
        let View::In(subject, set) = self.terms.view(truth) else {
            return self.require_value(truth, &Ranges::single(1));
        };
        match self.terms.view(subject) {
            // A sum that nothing else has used needs no cell.
            View::Linear(addends, constant) if !self.cells.contains_key(&subject) => {
                let addends = addends
                    .iter()
                    .map(|addend| Addend::new(addend.factor, self.cell(addend.term)))
                    .collect();
                self.require_sum(addends, &set.preimage(1, constant));
            }
            View::Graph(Shape::Cycle, links) if !set.contains(0) => {
                self.require_value(subject, &set);
                self.require_balance(&links);
            }
            _ => self.require_value(subject, &set),
        }
    }

    fn require_value(&mut self, term: Term, values: &Ranges) {
        let cell = self.cell(term);
        // A cell that is not wide keeps the values for good, and needs no rule.
        let is_kept = self.store.keep_among(cell, values).is_ok() && !self.store[cell].is_wide();
        if !is_kept {
            self.require_sum(vec![Addend::new(1, cell)], values);
        }
    }

    fn require_sum(&mut self, addends: Vec<Addend<Cell>>, allowed: &Ranges) {
        let possible = addends
            .iter()
            .map(|addend| addend.scale(self.store[addend.term].bounds()))
            .fold((0, 0), interval::add);
        let range = allowed.bounds();
        debug_assert!(-LIMIT < range.0 && range.1 < LIMIT);
        if allowed.ranges().len() > 1 {
            let addends = addends.clone();
            let allowed = allowed.clone();
            self.add(Rule::Among { addends, allowed });
        }
        if range.0 > possible.0 || range.1 < possible.1 {
            self.add(Rule::Between { addends, range });
        }
    }

    /// A cycle enters each vertex at most once, and as often as it leaves it.
    fn require_balance(&mut self, links: &[Link]) {
        let mut flows = BTreeMap::<Vertex, Vec<Addend<Cell>>>::new();
        for link in links {
            let cell = self.cell(link.truth);
            flows.entry(link.to).or_default().push(Addend::new(1, cell));
            flows
                .entry(link.from)
                .or_default()
                .push(Addend::new(-1, cell));
        }
        for mut flow in flows.into_values() {
            let visits = self.store.add_cell(Domain::range((0, 1)));
            let mut leaving: Vec<_> = flow.extract_if(.., |addend| addend.factor < 0).collect();
            flow.push(Addend::new(-1, visits));
            leaving.push(Addend::new(1, visits));
            self.require_sum(flow, &Ranges::single(0));
            self.require_sum(leaving, &Ranges::single(0));
        }
    }

    fn finish(self, problem: &Problem) -> Prospector {
        let is_column = problem.column_flags();
        let (columns, locals) = self.variables.indices().partition(|&var| is_column[var]);
        let variables = self.variables.iter().map(|&cell| Choice {
            cell,
            weight: 1 + FAILURES_PER_RULE * self.store.degree(cell) as u64,
        });
        Prospector {
            variables: variables.collect(),
            store: self.store,
            rules: self.rules,
            columns,
            locals,
        }
    }
}
