//! What is to be checked: that a diagram has just the tuples for which a body holds.

use std::sync::Arc;

use index_vec::IndexVec;

use super::script::{CaseId, Script, SlotId};
use crate::base::budget::Stop;
use crate::build::parts::Parts;
use crate::build::pool::Costed;
use crate::build::subproblem::{ColumnSpec, Subproblem};
use crate::diagram::mdd::Mdd;

/// A value for each slot of a case.
pub(super) type Row = IndexVec<SlotId, i64>;

/// A diagram, and the call that it stands for.
///
/// Invariant: `columns` and `slots` have an entry for each column of `mdd`, and then one for the
/// cost if there is one. A *tuple* of the claim has a value for each of them.
#[derive(Clone)]
pub(crate) struct Claim {
    pub(super) case: CaseId,
    pub(super) mdd: Arc<Mdd>,
    /// For a relation in parts, those after `mdd`. All have one order.
    further_parts: Vec<Arc<Mdd>>,
    /// Whether the body stays beside the parts. The claim is then only that they lose no tuple.
    pub(super) is_loose: bool,
    pub(super) columns: Vec<ColumnSpec>,
    /// Where each column is in a row. The diagram says that the other slots do not matter.
    pub(super) slots: Vec<SlotId>,
    /// About the work of evaluating the body once.
    pub(super) weight: usize,
    /// If the diagram has costs on its arcs. `mdd` then has its paths.
    pub(super) costed: Option<Costed>,
    /// All tuples for which the body holds, if MiniZinc has evaluated it for every one.
    pub(super) evaluated: Option<Arc<[Vec<i64>]>>,
}

impl Claim {
    /// That `mdd` is the relation of the group at `position` in `script`, which has `subproblem`.
    pub fn new(script: &Script, position: usize, subproblem: &Subproblem, mdd: Arc<Mdd>) -> Self {
        let id = CaseId::new(position);
        let case = &script.cases[id];
        Self {
            case: id,
            mdd,
            further_parts: Vec::new(),
            is_loose: false,
            columns: subproblem.columns.clone(),
            slots: case.slots_of_columns.clone(),
            weight: case.slots.len() + subproblem.body.constraints,
            costed: None,
            evaluated: case.evaluated.clone(),
        }
    }

    /// Makes it a claim about a diagram with costs on its arcs, whose paths it has so far.
    pub fn with_costs(mut self, costed: &Costed) -> Self {
        let cost = costed.weighted.cost_column();
        self.columns[cost..].rotate_left(1);
        self.slots[cost..].rotate_left(1);
        self.costed = Some(costed.clone());
        self
    }

    /// Makes it a claim about all `parts`, of which it has the first so far.
    pub fn in_parts(self, parts: &Parts) -> Self {
        let further = parts.list[1..].iter();
        Self {
            further_parts: further.map(|part| Arc::clone(&part.built.mdd)).collect(),
            is_loose: parts.left_out.is_some(),
            ..self
        }
    }

    /// Its diagrams, each of which has to have a tuple.
    pub(super) fn parts(&self) -> Vec<&Mdd> {
        let all = [&self.mdd].into_iter().chain(&self.further_parts);
        all.map(|part| &**part).collect()
    }

    pub(super) fn is_in_parts(&self) -> bool {
        self.is_loose || !self.further_parts.is_empty()
    }

    /// Whether it says that the body holds for no tuple.
    pub(super) fn is_empty(&self) -> bool {
        self.parts().into_iter().any(Mdd::is_empty)
    }

    /// Whether it is wrong about `tuple`, given whether the body `holds` for that.
    pub(super) fn is_refuted_by(&self, tuple: &[i64], holds: bool) -> bool {
        self.contains(tuple) != holds && (holds || !self.is_loose)
    }

    pub(super) fn tuple_in(&self, row: &Row) -> Vec<i64> {
        self.slots.iter().map(|&slot| row[slot]).collect()
    }

    pub(super) fn contains(&self, tuple: &[i64]) -> bool {
        match &self.costed {
            Some(costed) => costed.weighted.contains(&as_in_relation(costed, tuple)),
            None => self.parts().iter().all(|part| part.contains(tuple)),
        }
    }

    /// The tuples to try for some values of the columns of `mdd`. With a cost, they have the one
    /// that the diagram gives and those next to it. For what is no path, the lowered sum stands in.
    pub(super) fn tuples_around(&self, values: &[i64]) -> Vec<Vec<i64>> {
        let Some(costed) = &self.costed else {
            return vec![values.to_vec()];
        };
        let tuple = as_in_relation(costed, &[values, &[0]].concat());
        let costs = match costed.weighted.total_of(&tuple) {
            Some(total) if total % 2 == 0 => vec![total, total + 1],
            Some(total) => vec![total, total - 1],
            None => vec![costed.formula.cost_of(&tuple)],
        };
        let universe = &self.columns[values.len()].universe;
        let costs = costs.into_iter().filter(|&cost| universe.contains(cost));
        costs.map(|cost| [values, &[cost]].concat()).collect()
    }

    /// The positions in a tuple, in the order of the levels.
    pub(super) fn order(&self) -> Vec<usize> {
        let cost = self.mdd.arity()..self.slots.len();
        self.mdd.order().iter().copied().chain(cost).collect()
    }

    /// Why the body is kept, if it differs from the diagram on `tuple`. `fixed` are the arguments
    /// that tell this relation from the predicate's others.
    pub(super) fn objection(&self, fixed: &[String], tuple: &[i64]) -> Stop {
        let mut values = fixed.to_vec();
        for (column, &value) in self.columns.iter().zip(tuple) {
            let name = column.label.name();
            let shown = column.label.show(value);
            values.push(if name.contains(" in ") {
                format!("({name}) = {shown}")
            } else {
                format!("{name} = {shown}")
            });
        }
        let values = values.join(", ");
        let difference = if self.contains(tuple) {
            format!("the relation has ({values}), for which the body is false")
        } else {
            format!("the relation lacks ({values}), for which the body is true")
        };
        Stop::unsupported(format!(
            "its relation failed the check: {difference}; that is a fault of mddc, of MiniZinc or \
             of a cached file, so the relation is not used"
        ))
    }
}

/// A tuple of a claim, with its cost moved to the relation's column for it.
fn as_in_relation(costed: &Costed, tuple: &[i64]) -> Vec<i64> {
    let mut tuple = tuple.to_vec();
    tuple[costed.weighted.cost_column()..].rotate_right(1);
    tuple
}
