//! Translates between the search and the host: plans into values of FlatZinc variables, and costs
//! into objectives.

use std::time::{Duration, Instant};

use tracing::debug;

use super::assemble::Assembly;
use super::model::Model;
use super::program::Plan;
use super::search::Listener;
use super::{Effort, Fact, Host};
use crate::base::ranges::INF;
use crate::minizinc::flatzinc::FlatVar;

/// The share of the time that may go on runs of the solver that complete no plan.
const FRUITLESS_SHARE: f64 = 0.2;

pub(super) struct Proposer<'a> {
    model: &'a Model,
    assembly: &'a Assembly,
    host: &'a mut dyn Host,
    /// What turns an objective into a cost, and back.
    sign: i64,
    /// The best bound that the host has been given.
    bound: i64,
    start: Instant,
    fruitless: Duration,
}

impl<'a> Proposer<'a> {
    pub fn new(model: &'a Model, assembly: &'a Assembly, host: &'a mut dyn Host) -> Self {
        Self {
            model,
            assembly,
            host,
            sign: model.goal.map_or(1, |goal| goal.sign),
            bound: -INF,
            start: Instant::now(),
            fruitless: Duration::ZERO,
        }
    }

    /// What values of atoms say of the FlatZinc's own variables.
    fn own_values(&self, values: &[(FlatVar, i64)]) -> Vec<(FlatVar, i64)> {
        let own = |&(atom, value): &(FlatVar, i64)| match self.model.parts.get(&atom) {
            Some(&meaning) => (value == 1).then_some(meaning),
            None => Some((atom, value)),
        };
        let each = values.iter().filter_map(own);
        each.filter(|it| it.0 < self.model.own_vars).collect()
    }

    fn by_solver(&mut self, values: &[(FlatVar, i64)]) -> Option<i64> {
        if self.fruitless > self.start.elapsed().mul_f64(FRUITLESS_SHARE) {
            return None;
        }
        let start = Instant::now();
        let objective = self.host.complete(values, Effort::Solve);
        if objective.is_none() {
            self.fruitless += start.elapsed();
        }
        objective
    }
}

impl Listener for Proposer<'_> {
    /// The extras may suit the links and not the rules that those stand for. So the major blocks are
    /// tried alone too.
    fn plan(&mut self, plan: &Plan, cost: i64) -> bool {
        let [major, others] = self.assembly.values(plan).map(|it| self.own_values(&it));
        let all = [&major[..], &others].concat();
        let mut objective = self.host.complete(&all, Effort::Evaluate);
        if objective.is_none() && !others.is_empty() {
            objective = self.host.complete(&major, Effort::Evaluate);
        }
        let objective = objective.or_else(|| self.by_solver(&major));
        debug!(cost, ?objective, "proposed a plan");
        objective.is_some()
    }

    fn bound(&mut self, bound: i64) {
        if bound > self.bound {
            self.bound = bound;
            self.host.prove(match bound {
                INF => Fact::Unsatisfiable,
                _ => Fact::Bound(self.sign * bound),
            });
        }
    }

    fn best(&self) -> Option<i64> {
        self.host.best().map(|objective| self.sign * objective)
    }
}
