//! What is to be checked: that a diagram has just the tuples for which a body holds.

use std::sync::Arc;

use index_vec::{IndexSlice, IndexVec};

use super::script::{CaseId, Script, Slot, SlotId};
use crate::base::budget::Stop;
use crate::front::columns::CallColumn;
use crate::front::submodel::Submodel;
use crate::mdd::Mdd;
use crate::subproblem::ColumnSpec;

/// A value for each slot of a case.
pub(super) type Row = IndexVec<SlotId, i64>;

/// A diagram, and the call that it stands for.
///
/// Invariant: `columns` and `slots` have an entry for each column of `mdd`.
#[derive(Clone)]
pub(crate) struct Claim {
    pub(super) case: CaseId,
    pub(super) mdd: Arc<Mdd>,
    pub(super) columns: Vec<ColumnSpec>,
    /// Where each column is in a row. The diagram says that the other slots do not matter.
    pub(super) slots: Vec<SlotId>,
    /// About the work of evaluating the body once.
    pub(super) weight: usize,
}

/// A claim that still lacks its diagram.
#[derive(Clone)]
pub(crate) struct Voucher {
    pub script: Arc<Script>,
    case: CaseId,
    columns: Vec<ColumnSpec>,
    slots: Vec<SlotId>,
    weight: usize,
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
            script,
        }
    }

    /// The claim that `mdd` is the group's relation.
    pub fn claim(&self, mdd: Arc<Mdd>) -> Claim {
        debug_assert_eq!(self.slots.len(), mdd.arity());
        Claim {
            case: self.case,
            mdd,
            columns: self.columns.clone(),
            slots: self.slots.clone(),
            weight: self.weight,
        }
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
        let difference = if self.mdd.contains(tuple) {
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

fn slot_of(column: &CallColumn, all: &IndexSlice<SlotId, [Slot]>) -> SlotId {
    let place = (column.variable, column.member);
    all.binary_search_by(|slot| (slot.variable, slot.member).cmp(&place))
        .expect("a column is a slot of its group")
}
