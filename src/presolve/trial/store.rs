//! The domains of a trial's variables.

use std::borrow::Cow;

use index_vec::IndexVec;

use super::rule::Operand;
use crate::base::ranges::Ranges;
use crate::flatzinc::FlatVar;

/// A domain has become empty.
#[derive(Debug)]
pub(super) struct Failed;

pub(super) type Propagation = Result<(), Failed>;

#[derive(Clone)]
pub(super) struct Store {
    /// None is empty.
    pub domains: IndexVec<FlatVar, Ranges>,
    /// The variables whose domains have shrunk since their rules were last woken.
    pub changed: Vec<FlatVar>,
}

impl Store {
    pub fn values(&self, operand: Operand) -> Cow<'_, Ranges> {
        match operand {
            Operand::Fixed(value) => Cow::Owned(Ranges::single(value)),
            Operand::Var(var) => Cow::Borrowed(&self.domains[var]),
        }
    }

    pub fn bounds(&self, operand: Operand) -> (i64, i64) {
        match operand {
            Operand::Fixed(value) => (value, value),
            Operand::Var(var) => self.domains[var].bounds(),
        }
    }

    /// The value of an operand that has only one left.
    pub fn value(&self, operand: Operand) -> Option<i64> {
        let (lo, hi) = self.bounds(operand);
        (lo == hi).then_some(lo)
    }

    /// Takes away all values but `allowed`.
    pub fn keep(&mut self, operand: Operand, allowed: &Ranges) -> Propagation {
        let left = self.values(operand).intersect(allowed.ranges());
        if left.is_empty() {
            return Err(Failed);
        }
        if let Operand::Var(var) = operand
            && left != self.domains[var]
        {
            self.domains[var] = left;
            self.changed.push(var);
        }
        Ok(())
    }

    pub fn keep_between(&mut self, operand: Operand, lo: i64, hi: i64) -> Propagation {
        let (least, most) = self.bounds(operand);
        if lo <= least && most <= hi {
            return Ok(());
        }
        self.keep(operand, &Ranges::range(lo, hi))
    }
}
