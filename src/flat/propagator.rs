//! The trial solver: a small propagation solver that is about as strong as a real one on the same
//! constraints.
//!
//! It checks what the engines build, so it uses nothing of `build` or `diagram`. The two have only
//! the FlatZinc that was read and the type for sets of integers in common.

mod automaton;
mod bounds;
mod element;
mod function;
mod rule;
mod store;
mod sum;

use std::collections::VecDeque;

use index_vec::{IndexVec, index_vec};
use rand::Rng;

use super::thresholds::MAX_RUNS_PER_RULE;
use crate::base::ranges::Ranges;
use crate::minizinc::flatzinc::{Constraint, FlatVar};
use rule::{Operand, Rule};
use store::Propagation;
pub(super) use store::Store;

/// How a search for one solution ended.
#[derive(PartialEq)]
pub(super) enum Found {
    Solution,
    NoSolution,
    /// It ran out of nodes.
    Unknown,
}

pub(super) struct Propagator {
    rules: Vec<Rule>,
    /// The rules that have each variable.
    watchers: IndexVec<FlatVar, Vec<usize>>,
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
    /// The work done so far, in steps of about a simple propagator.
    pub work: usize,
}

impl Propagator {
    /// Each constraint comes with whether it is propagated by domain. `None` if one is malformed.
    pub fn new<'a>(
        vars: usize,
        constraints: impl Iterator<Item = (&'a Constraint, bool)>,
    ) -> Option<Self> {
        let mut rules = Vec::new();
        let mut watchers = index_vec![Vec::new(); vars];
        for (constraint, by_domain) in constraints {
            for var in constraint.vars() {
                watchers[var].push(rules.len());
            }
            rules.push(Rule::of(constraint, by_domain)?);
        }
        Some(Self {
            is_queued: vec![false; rules.len()],
            rules,
            watchers,
            queue: VecDeque::new(),
            work: 0,
        })
    }

    /// Runs every rule, and then any that has more to do.
    pub fn propagate_all(&mut self, store: &mut Store) -> Propagation {
        self.queue = (0..self.rules.len()).collect();
        self.is_queued.fill(true);
        self.propagate(store)
    }

    /// Narrows a variable to `values`, and draws the consequences.
    pub fn decide(&mut self, store: &mut Store, var: FlatVar, values: &Ranges) -> Propagation {
        store.keep(Operand::Var(var), values)?;
        self.propagate(store)
    }

    /// Looks for a solution below a propagated store, within `nodes` decisions.
    pub fn search(&mut self, store: &Store, nodes: &mut usize, random: &mut impl Rng) -> Found {
        let Some(var) = store.domains.position(|domain| domain.size() > 1) else {
            return match self.propagate_all(&mut store.clone()) {
                Ok(()) => Found::Solution,
                Err(_) => Found::NoSolution,
            };
        };
        let value = Ranges::single(any_value(&store.domains[var], random));
        for values in [value.clone(), value.complement()] {
            if *nodes == 0 {
                return Found::Unknown;
            }
            *nodes -= 1;
            let mut child = self.copy(store);
            if self.decide(&mut child, var, &values).is_ok() {
                let found = self.search(&child, nodes, random);
                if found != Found::NoSolution {
                    return found;
                }
            }
        }
        Found::NoSolution
    }

    pub fn copy(&mut self, store: &Store) -> Store {
        self.work += store.domains.len() / 8;
        store.clone()
    }

    fn propagate(&mut self, store: &mut Store) -> Propagation {
        let outcome = self.run_queue(store);
        for rule in self.queue.drain(..) {
            self.is_queued[rule] = false;
        }
        outcome
    }

    fn run_queue(&mut self, store: &mut Store) -> Propagation {
        for _ in 0..MAX_RUNS_PER_RULE * self.rules.len() {
            for var in store.changed.drain(..) {
                for &rule in &self.watchers[var] {
                    if !std::mem::replace(&mut self.is_queued[rule], true) {
                        self.queue.push_back(rule);
                    }
                }
            }
            let Some(next) = self.queue.pop_front() else {
                break;
            };
            self.is_queued[next] = false;
            let rule = &self.rules[next];
            self.work += rule.work();
            match rule {
                Rule::Sum(sum) => sum.propagate(store),
                Rule::Function(function) => function.propagate(store),
                Rule::Element(lookup) => lookup.propagate(store),
                Rule::AllDifferent(items) => element::all_different(store, items),
                Rule::Table { items, rows } => element::table(store, items, rows),
                Rule::Regular(automaton) => automaton.propagate(store),
            }?;
        }
        Ok(())
    }
}

/// One of some values, each as likely as another.
pub(super) fn any_value(values: &Ranges, random: &mut impl Rng) -> i64 {
    let mut rank = random.random_range(0..values.size());
    for &(lo, hi) in values.ranges() {
        let size = hi.abs_diff(lo) + 1;
        if rank < size {
            return lo + rank as i64;
        }
        rank -= size;
    }
    unreachable!("the rank is less than the size")
}
