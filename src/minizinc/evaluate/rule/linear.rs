//! A sum that is compared with a constant. Clauses and comparisons are such sums too.

use smallvec::SmallVec;

use crate::minizinc::evaluate::store::{Cell, Narrowed, Store, require};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Comparison {
    AtMost,
    Equal,
    Unequal,
}

/// Invariant: no factor is zero, and no partial sum can pass the range of an `i128`.
pub(crate) struct Linear {
    pub terms: SmallVec<[(i64, Cell); 2]>,
    pub comparison: Comparison,
    pub constant: i128,
}

impl Linear {
    pub(super) fn enforce(&self, store: &mut Store<'_>) -> Narrowed {
        match self.comparison {
            Comparison::AtMost => self.keep_between(None, Some(self.constant), store),
            Comparison::Equal => self.keep_equal(store),
            Comparison::Unequal => self.keep_unequal(store),
        }
    }

    pub(super) fn refute(&self, store: &mut Store<'_>) -> Narrowed {
        match self.comparison {
            Comparison::AtMost => self.keep_between(Some(self.constant + 1), None, store),
            Comparison::Equal => self.keep_unequal(store),
            Comparison::Unequal => self.keep_equal(store),
        }
    }

    pub(super) fn truth(&self, store: &Store<'_>) -> Option<bool> {
        let (lo, hi) = self.range(store);
        if self.comparison == Comparison::AtMost {
            return (hi <= self.constant || lo > self.constant).then_some(hi <= self.constant);
        }
        let is_possible = lo <= self.constant && self.constant <= hi;
        (!is_possible || lo == hi).then_some(is_possible == (self.comparison == Comparison::Equal))
    }

    /// The least and the greatest value of the sum.
    fn range(&self, store: &Store<'_>) -> (i128, i128) {
        let mut sum = (0, 0);
        for &(factor, cell) in &self.terms {
            let (lo, hi) = term_range(factor, cell, store);
            sum = (sum.0 + lo, sum.1 + hi);
        }
        sum
    }

    fn keep_equal(&self, store: &mut Store<'_>) -> Narrowed {
        self.keep_between(Some(self.constant), Some(self.constant), store)
    }

    fn keep_between(
        &self,
        least: Option<i128>,
        most: Option<i128>,
        store: &mut Store<'_>,
    ) -> Narrowed {
        let (lo, hi) = self.range(store);
        // How far a term may rise above its least value, and fall below its greatest.
        let rise = most.map_or(i128::MAX, |most| most - lo);
        let fall = least.map_or(i128::MAX, |least| hi - least);
        require(rise >= 0 && fall >= 0)?;
        for &(factor, cell) in &self.terms {
            let (lo, hi) = store.wide(cell);
            let size = i128::from(factor).abs();
            let (up, down) = if factor > 0 {
                (rise, fall)
            } else {
                (fall, rise)
            };
            if (hi - lo) * size > up {
                store.at_most(cell, lo + up / size)?;
            }
            if (hi - lo) * size > down {
                store.at_least(cell, hi - down / size)?;
            }
        }
        Ok(())
    }

    fn keep_unequal(&self, store: &mut Store<'_>) -> Narrowed {
        let mut rest = self.constant;
        let mut open = None;
        for &(factor, cell) in &self.terms {
            match store.value(cell) {
                Some(value) => rest -= i128::from(factor) * i128::from(value),
                None if open.is_some() => return Ok(()),
                None => open = Some((i128::from(factor), cell)),
            }
        }
        match open {
            Some((factor, cell)) if rest % factor == 0 => store.exclude(cell, rest / factor),
            Some(_) => Ok(()),
            None => require(rest != 0),
        }
    }
}

fn term_range(factor: i64, cell: Cell, store: &Store<'_>) -> (i128, i128) {
    let (lo, hi) = store.wide(cell);
    let (first, second) = (lo * i128::from(factor), hi * i128::from(factor));
    (first.min(second), first.max(second))
}
