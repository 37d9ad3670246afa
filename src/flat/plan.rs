//! What is to be posted, and what can then go.

use std::rc::Rc;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::assess::Assessed;
use super::cluster::{Candidate, Cluster, Effect};
use super::graph::{ConstraintId, Graph};
use super::payoff::Balance;
use crate::minizinc::flatzinc::{Expr, FlatVar};

/// One call of a relation.
pub(super) struct Posted {
    pub candidate: Candidate,
    pub assessed: Rc<Assessed>,
    pub balance: Balance,
}

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Stays,
    /// A definition that a relation implies. It goes if nothing needs its variable.
    Implied,
    Goes,
}

pub(super) struct Plan {
    pub posted: Vec<Posted>,
    fates: IndexVec<ConstraintId, Fate>,
    is_column: IndexVec<FlatVar, bool>,
    /// For each sum with subtotals, the least values of those, added up.
    offsets: FxHashMap<ConstraintId, i64>,
}

/// What is left out of the model.
pub(super) struct Removals {
    pub constraints: IndexVec<ConstraintId, bool>,
    /// Only variables that nothing mentions any more.
    pub variables: IndexVec<FlatVar, bool>,
}

impl Plan {
    pub fn new(graph: &Graph<'_>) -> Self {
        Self {
            posted: Vec::new(),
            fates: index_vec![Fate::Stays; graph.roles.len()],
            is_column: index_vec![false; graph.usage.len()],
            offsets: FxHashMap::default(),
        }
    }

    /// Whether a posted relation has a variable.
    pub fn is_column(&self, var: FlatVar) -> bool {
        self.is_column[var]
    }

    /// The constant of a sum, less what its subtotals are shifted by to start at 0.
    pub fn bound_of_sum(&self, graph: &Graph<'_>, sum: ConstraintId) -> i64 {
        let Expr::Int(bound) = graph.constraint(sum).args[2] else {
            unreachable!("only a sum with a fixed bound has subtotals");
        };
        bound - self.offsets.get(&sum).unwrap_or(&0)
    }

    pub fn add(
        &mut self,
        cluster: Cluster,
        effect: Effect,
        assessed: Rc<Assessed>,
        balance: Balance,
    ) {
        if let Effect::Replace { going, .. } = effect {
            for &id in &cluster.own {
                if self.fates[id] == Fate::Stays {
                    self.fates[id] = Fate::Implied;
                }
            }
            for id in going {
                self.fates[id] = Fate::Goes;
            }
        }
        for &column in &cluster.candidate.columns {
            self.is_column[column] = true;
        }
        if let Some(subtotal) = &cluster.candidate.subtotal {
            *self.offsets.entry(subtotal.sum).or_default() += assessed.bounds_of_last_column().0;
        }
        self.posted.push(Posted {
            candidate: cluster.candidate,
            assessed,
            balance,
        });
    }

    pub fn removals(&self, graph: &Graph<'_>) -> Removals {
        let mut constraints: IndexVec<ConstraintId, bool> =
            self.fates.iter().map(|&fate| fate == Fate::Goes).collect();
        let mut mentions: IndexVec<FlatVar, u32> =
            graph.usage.iter().map(|usage| usage.occurrences).collect();
        for (id, _) in constraints.iter_enumerated().filter(|entry| *entry.1) {
            for &var in graph.occurrences(id) {
                mentions[var] -= 1;
            }
        }
        for addend in self
            .posted
            .iter()
            .flat_map(|posted| posted.candidate.addends())
        {
            mentions[addend.var] -= 1;
        }
        // A definition is looked at after all that could use its variable.
        for &var in graph.defined.iter().rev() {
            let Some(definition) = graph.usage[var].definition else {
                continue;
            };
            if self.fates[definition] == Fate::Implied
                && mentions[var] == 1
                && self.may_go(graph, var)
            {
                constraints[definition] = true;
                for &other in graph.occurrences(definition) {
                    mentions[other] -= 1;
                }
            }
        }
        let variables = graph
            .usage
            .iter_enumerated()
            .map(|(var, usage)| {
                usage.occurrences > 0 && mentions[var] == 0 && self.may_go(graph, var)
            })
            .collect();
        Removals {
            constraints,
            variables,
        }
    }

    fn may_go(&self, graph: &Graph<'_>, var: FlatVar) -> bool {
        !graph.usage[var].is_needed && !self.is_column[var]
    }
}
