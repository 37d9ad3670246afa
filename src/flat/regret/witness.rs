//! Looks for one good solution of the whole model, by following the least regrets.
//!
//! The optimum lies between the floor and that solution, so a *witness* shows how tight the floor
//! is. Its solver shares no code with what made the regrets, so it also checks them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::factor::Factor;
use super::objective::Objective;
use crate::base::ranges::Ranges;
use crate::flat::graph::Graph;
use crate::flat::pattern::MAX_MAGNITUDE;
use crate::flat::propagator::{Propagator, Store};
use crate::flat::thresholds::{
    CELLS_TESTED_PER_STEP, LONG_SUM, MAX_VALUES_TRIED, MAX_WITNESS_CELLS, MAX_WITNESS_DIVES,
    WITNESS_STEP,
};
use crate::minizinc::flatzinc::expand::{Cycles, Expansion, is_expandable};
use crate::minizinc::flatzinc::meaning::Meaning;
use crate::minizinc::flatzinc::{Constraint, FlatVar};

pub(super) struct Witness {
    /// Each variable has one value.
    solution: Store,
    /// The least that the scaled objective can be after propagation alone.
    pub propagated: i64,
}

impl Witness {
    pub fn value(&self, var: FlatVar) -> i64 {
        self.solution.domains[var].bounds().0
    }
}

struct Diver<'a> {
    /// The factors that have each variable.
    factors: FxHashMap<FlatVar, Vec<&'a Factor>>,
    objective: &'a Objective,
    store: Store,
    work_left: usize,
}

/// Why a dive has ended without a solution.
enum Stuck {
    /// No value is left for the variable at this position of the order.
    At(usize),
    Hopeless,
}

/// Whether the meaning of every constraint is known, and they are not too large to go through.
pub(super) fn is_possible(graph: &Graph<'_>) -> bool {
    let mut cells = 0;
    graph.roles.indices().all(|id| {
        let constraint = graph.constraint(id);
        cells += constraint
            .args
            .iter()
            .map(|it| it.items().len())
            .sum::<usize>();
        let is_known = Meaning::of(constraint).is_some() || is_expandable(constraint);
        is_known && cells <= MAX_WITNESS_CELLS
    })
}

/// Decides the variables of `factors` in `order`.
pub(super) fn find(
    graph: &Graph<'_>,
    objective: &Objective,
    factors: &[Factor],
    mut order: Vec<FlatVar>,
    work: u64,
) -> Option<Witness> {
    let mut model = Expansion::new(&graph.document.flat.vars, Cycles::Followed);
    for id in graph.roles.indices() {
        model.add(graph.constraint(id)).ok()?;
    }
    let long_sums: FxHashSet<*const Constraint> = (objective.sums.iter())
        .filter(|&&id| graph.occurrences(id).len() > LONG_SUM)
        .map(|&id| std::ptr::from_ref(graph.constraint(id)))
        .collect();
    let mut short = match long_sums.is_empty() {
        true => None,
        false => Some(solver(&model, |it| !long_sums.contains(&it))?),
    };
    let mut whole = solver(&model, |_| true)?;
    let mut diver = Diver::new(&model, objective, factors, work)?;
    whole.propagate_all(&mut diver.store).ok()?;
    let propagated = objective
        .scaled
        .least(&diver.store.domains[objective.scaled.var]);

    let root = diver.store.mark();
    for _ in 0..MAX_WITNESS_DIVES {
        match diver.dive(short.as_mut().unwrap_or(&mut whole), &order) {
            Ok(()) => {
                let solution = diver.complete(&mut whole)?;
                return Some(Witness {
                    solution,
                    propagated,
                });
            }
            // The variable that ran out of values is decided first in the next dive.
            Err(Stuck::At(position)) => order[..=position].rotate_right(1),
            Err(Stuck::Hopeless) => break,
        }
        diver.store.undo(root);
    }
    None
}

fn solver(model: &Expansion<'_>, takes: impl Fn(*const Constraint) -> bool) -> Option<Propagator> {
    let taken = model.constraints().filter(|&constraint| takes(constraint));
    Propagator::new(model.vars.len(), taken.map(|it| (it, false)))
}

impl<'a> Diver<'a> {
    fn new(
        model: &Expansion<'_>,
        objective: &'a Objective,
        factors: &'a [Factor],
        work: u64,
    ) -> Option<Self> {
        let vars = model.vars.iter();
        let store =
            Store::new(vars.map(|var| var.domain.intersect(&[(-MAX_MAGNITUDE, MAX_MAGNITUDE)])));
        let mut diver = Self {
            factors: FxHashMap::default(),
            objective,
            store,
            work_left: work as usize,
        };
        for factor in factors {
            for &var in &factor.vars {
                diver.factors.entry(var).or_default().push(factor);
            }
        }
        let has_values = !diver.store.domains.iter().any(Ranges::is_empty);
        has_values.then_some(diver)
    }

    fn dive(&mut self, solver: &mut Propagator, order: &[FlatVar]) -> Result<(), Stuck> {
        for (position, &var) in order.iter().enumerate() {
            if !self.settle(solver, var) {
                let may_go_on = position > 0 && self.work_left > 0;
                return Err(match may_go_on {
                    true => Stuck::At(position),
                    false => Stuck::Hopeless,
                });
            }
        }
        Ok(())
    }

    /// Gives a value to each variable that has none yet.
    fn complete(mut self, solver: &mut Propagator) -> Option<Store> {
        solver.propagate_all(&mut self.store).ok()?;
        let terms = self.objective.terms.iter().map(|term| term.var);
        let first = terms.chain([self.objective.scaled.var]);
        for var in first.chain(self.store.domains.indices()) {
            self.settle(solver, var).then_some(())?;
        }
        // Propagation may have been cut short, so only this shows that all constraints hold.
        solver.propagate_all(&mut self.store).ok()?;
        Some(self.store)
    }

    /// Fixes a variable to the best value on which propagation does not fail, if there is one.
    fn settle(&mut self, solver: &mut Propagator, var: FlatVar) -> bool {
        for _ in 0..MAX_VALUES_TRIED {
            if self.store.domains[var].size() == 1 {
                return true;
            }
            if self.work_left == 0 {
                return false;
            }
            let value = Ranges::single(self.best_value(var));
            let before = self.store.mark();
            if !self.decide(solver, var, &value) {
                self.store.undo(before);
                if !self.decide(solver, var, &value.complement()) {
                    return false;
                }
            }
        }
        false
    }

    fn decide(&mut self, solver: &mut Propagator, var: FlatVar, values: &Ranges) -> bool {
        let work_before = solver.work;
        let outcome = solver.decide(&mut self.store, var, values);
        let work = WITNESS_STEP * (1 + solver.work - work_before);
        self.work_left = self.work_left.saturating_sub(work);
        outcome.is_ok()
    }

    /// The value with the least regret, or else the end that is better for the objective.
    fn best_value(&mut self, var: FlatVar) -> i64 {
        let mut totals: Option<FxHashMap<i32, i64>> = None;
        for factor in self.factors.get(&var).into_iter().flatten() {
            self.work_left = self
                .work_left
                .saturating_sub(factor.size() / CELLS_TESTED_PER_STEP);
            let mut least = least_costs(factor, var, &self.store);
            if let Some(totals) = &totals {
                least.retain(|value, cost| totals.get(value).map(|sum| *cost += sum).is_some());
            }
            totals = Some(least);
        }
        let best = totals
            .into_iter()
            .flatten()
            .min_by_key(|&(value, cost)| (cost, value));
        let (lo, hi) = self.store.domains[var].bounds();
        match best {
            Some((value, _)) => value.into(),
            None if self.objective.factor_of(var) < 0 => hi,
            None => lo,
        }
    }
}

/// For each value of `var`, the least cost of a row that the domains still allow.
fn least_costs(factor: &Factor, var: FlatVar, store: &Store) -> FxHashMap<i32, i64> {
    let column = factor.column_of(var).expect("the factor has the variable");
    let domains = Vec::from_iter(factor.vars.iter().map(|&var| &store.domains[var]));
    let mut least = FxHashMap::<i32, i64>::default();
    for (index, &cost) in factor.costs.iter().enumerate() {
        let row = factor.row(index);
        let mut cells = row.iter().zip(&domains);
        if cells.all(|(&value, domain)| domain.contains(value.into())) {
            let known = least.entry(row[column]).or_insert(cost);
            *known = cost.min(*known);
        }
    }
    least
}
