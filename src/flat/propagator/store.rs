//! The domains of the variables.

use std::borrow::Cow;

use index_vec::IndexVec;

use super::rule::Operand;
use crate::base::ranges::Ranges;
use crate::minizinc::flatzinc::FlatVar;

/// A domain has become empty.
#[derive(Debug)]
pub(in crate::flat) struct Failed;

pub(super) type Propagation = Result<(), Failed>;

#[derive(Clone)]
pub(in crate::flat) struct Store {
    /// None is empty.
    pub domains: IndexVec<FlatVar, Ranges>,
    /// The variables whose domains have shrunk since their rules were last woken.
    pub(super) changed: Vec<FlatVar>,
    /// From the first [`mark`](Self::mark) on: each change, with the domain before it.
    trail: Option<Vec<(FlatVar, Ranges)>>,
}

/// A state that a store can go back to.
#[derive(Clone, Copy)]
pub(in crate::flat) struct Mark(usize);

impl Store {
    pub fn new(domains: impl Iterator<Item = Ranges>) -> Self {
        Self {
            domains: domains.collect(),
            changed: Vec::new(),
            trail: None,
        }
    }

    pub fn mark(&mut self) -> Mark {
        Mark(self.trail.get_or_insert_default().len())
    }

    pub fn undo(&mut self, Mark(length): Mark) {
        let changes = self
            .trail
            .iter_mut()
            .flat_map(|it| it.drain(length..).rev());
        for (var, domain) in changes {
            self.domains[var] = domain;
        }
        self.changed.clear();
    }

    pub(super) fn values(&self, operand: Operand) -> Cow<'_, Ranges> {
        match operand {
            Operand::Fixed(value) => Cow::Owned(Ranges::single(value)),
            Operand::Var(var) => Cow::Borrowed(&self.domains[var]),
        }
    }

    pub(super) fn bounds(&self, operand: Operand) -> (i64, i64) {
        match operand {
            Operand::Fixed(value) => (value, value),
            Operand::Var(var) => self.domains[var].bounds(),
        }
    }

    /// The value of an operand that has only one left.
    pub(super) fn value(&self, operand: Operand) -> Option<i64> {
        let (lo, hi) = self.bounds(operand);
        (lo == hi).then_some(lo)
    }

    /// Takes away all values but `allowed`.
    pub(super) fn keep(&mut self, operand: Operand, allowed: &Ranges) -> Propagation {
        let left = self.values(operand).intersect(allowed.ranges());
        if left.is_empty() {
            return Err(Failed);
        }
        if let Operand::Var(var) = operand
            && left != self.domains[var]
        {
            let before = std::mem::replace(&mut self.domains[var], left);
            if let Some(trail) = &mut self.trail {
                trail.push((var, before));
            }
            self.changed.push(var);
        }
        Ok(())
    }

    pub(super) fn keep_between(&mut self, operand: Operand, lo: i64, hi: i64) -> Propagation {
        let (least, most) = self.bounds(operand);
        if lo <= least && most <= hi {
            return Ok(());
        }
        self.keep(operand, &Ranges::range(lo, hi))
    }
}
