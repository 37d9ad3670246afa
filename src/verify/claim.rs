//! What is to be checked: that a diagram has just the tuples for which a body holds.

use std::sync::Arc;

use index_vec::{IndexSlice, IndexVec};

use super::script::{CaseId, Method, Script, Slot, SlotId};
use super::trials::Allowance;
use crate::base::budget::Stop;
use crate::front::columns::CallColumn;
use crate::front::submodel::Submodel;
use crate::mdd::Mdd;
use crate::pool::Costed;
use crate::subproblem::ColumnSpec;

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

/// A claim that still lacks its diagram.
#[derive(Clone)]
pub(crate) struct Voucher {
    pub script: Arc<Script>,
    case: CaseId,
    columns: Vec<ColumnSpec>,
    slots: Vec<SlotId>,
    weight: usize,
    /// The size of the body with its globals decomposed.
    terms: usize,
    evaluated: Option<Arc<[Vec<i64>]>>,
}

impl Voucher {
    /// For the group at `position` among those of `script`.
    pub fn new(script: Arc<Script>, position: usize, submodel: &Submodel) -> Self {
        let case = CaseId::new(position);
        let all = &script.cases[case].slots;
        let columns = submodel.layout.columns.iter();
        Self {
            case,
            columns: submodel.subproblem.columns.clone(),
            slots: columns.map(|column| slot_of(column, all)).collect(),
            weight: all.len() + submodel.subproblem.body.constraints,
            terms: submodel.subproblem.problem.terms.len(),
            evaluated: submodel.evaluated.clone(),
            script,
        }
    }

    /// About the work of evaluating the body on its sample, if an interpreter is going to do that.
    pub(super) fn work_of_evaluation(&self) -> usize {
        if self.script.method != Method::Interpretation || self.evaluated.is_some() {
            return 0;
        }
        let allowance = Allowance::new(self.weight, self.script.cases.len());
        allowance.expected_tuples(&self.script.cases[self.case].slots) * self.terms
    }

    /// The claim that `mdd` is the group's relation.
    pub fn claim(&self, mdd: Arc<Mdd>) -> Claim {
        Claim {
            case: self.case,
            mdd,
            columns: self.columns.clone(),
            slots: self.slots.clone(),
            weight: self.weight,
            costed: None,
            evaluated: self.evaluated.clone(),
        }
    }

    /// The same for a diagram with costs on its arcs, which has these `paths`.
    pub fn claim_costed(&self, costed: &Costed, paths: Arc<Mdd>) -> Claim {
        let mut claim = self.claim(paths);
        let cost = costed.weighted.cost_column();
        claim.columns[cost..].rotate_left(1);
        claim.slots[cost..].rotate_left(1);
        claim.costed = Some(costed.clone());
        claim
    }
}

impl Claim {
    /// Its group's place among the predicate's.
    pub fn position(&self) -> usize {
        self.case.index()
    }

    pub(super) fn tuple_in(&self, row: &Row) -> Vec<i64> {
        self.slots.iter().map(|&slot| row[slot]).collect()
    }

    pub(super) fn contains(&self, tuple: &[i64]) -> bool {
        match &self.costed {
            Some(costed) => costed.weighted.contains(&as_in_relation(costed, tuple)),
            None => self.mdd.contains(tuple),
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

fn slot_of(column: &CallColumn, all: &IndexSlice<SlotId, [Slot]>) -> SlotId {
    let place = (column.variable, column.member);
    all.binary_search_by(|slot| (slot.variable, slot.member).cmp(&place))
        .expect("a column is a slot of its group")
}
