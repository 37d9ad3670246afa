//! Linear sums.

use smallvec::SmallVec;

use super::{Op, Question, Term, Terms};
use crate::problem::interval;

/// A sum of at most this many elements is spread into the sum that uses it. A longer one stays one element, so a
/// chain of running totals stays linear in size.
const SPREAD: usize = 3;

pub(super) type Addends = SmallVec<[(i64, Term); 8]>;

impl Terms {
    /// `constant` plus each factor times its term.
    pub fn linear(&mut self, addends: &[(i64, Term)], constant: i64) -> Term {
        self.linear_onto(addends, constant, Term::ZERO)
    }

    pub fn shift(&mut self, term: Term, constant: i64) -> Term {
        let (inner, known) = self.unshift(term);
        match self.fit(i128::from(known) + i128::from(constant)) {
            constant if inner == Term::ZERO => self.constant(constant),
            0 => inner,
            constant => {
                let bounds = interval::add(self.bounds(inner), (constant, constant));
                self.make(Op::Shift(constant, inner), bounds, self.first(inner))
            }
        }
    }

    pub fn minus(&mut self, a: Term, b: Term) -> Term {
        self.linear(&[(1, a), (-1, b)], 0)
    }

    /// A term as its part without a constant, and that constant.
    #[inline]
    pub(super) fn unshift(&self, term: Term) -> (Term, i64) {
        match self.op(term) {
            Op::Const(value) => (Term::ZERO, value),
            Op::Shift(value, inner) => (inner, value),
            _ => (term, 0),
        }
    }

    /// The elements of a `Sum` list.
    pub(super) fn addends(&self, mut list: Term) -> impl Iterator<Item = (i64, Term)> {
        std::iter::from_fn(move || {
            let Op::Sum(factor, head, tail) = self.op(list) else {
                return None;
            };
            list = tail;
            Some((factor, head))
        })
    }

    /// A `Sum` list with the sign of each factor turned.
    pub(super) fn negated(&mut self, list: Term) -> Term {
        let Op::Sum(factor, head, tail) = self.op(list) else {
            return list;
        };
        self.remembered(Question::Negate(list), |terms| {
            let tail = terms.negated(tail);
            terms.cons(-factor, head, tail)
        })
    }

    fn cons(&mut self, factor: i64, head: Term, tail: Term) -> Term {
        let bounds = interval::add(
            interval::times((factor, factor), self.bounds(head)),
            self.bounds(tail),
        );
        self.make(Op::Sum(factor, head, tail), bounds, self.first(head))
    }

    /// Adds `addends` and `constant` to the `Sum` list `tail`, rebuilding no more of it than it must.
    pub(super) fn linear_onto(
        &mut self,
        addends: &[(i64, Term)],
        mut constant: i64,
        mut tail: Term,
    ) -> Term {
        let mut front = Addends::new();
        for &(factor, term) in addends {
            let (inner, offset) = self.unshift(term);
            constant = self.fit(i128::from(constant) + i128::from(factor) * i128::from(offset));
            let spread: Addends = self.addends(inner).take(SPREAD + 1).collect();
            if (1..=SPREAD).contains(&spread.len()) {
                front.extend(
                    spread
                        .into_iter()
                        .map(|(f, head)| (self.fit(i128::from(f) * i128::from(factor)), head)),
                );
            } else if inner != Term::ZERO {
                front.push((self.fit(factor.into()), inner));
            }
        }
        let key = |terms: &Self, term: Term| (terms.first(term), term);
        let last = front.iter().map(|addend| key(self, addend.1)).max();
        while let Op::Sum(factor, head, rest) = self.op(tail)
            && Some(key(self, head)) <= last
        {
            front.push((factor, head));
            tail = rest;
        }
        front.sort_unstable_by_key(|addend| key(self, addend.1));
        for same in front.chunk_by(|a, b| a.1 == b.1).rev() {
            match self.fit(same.iter().map(|addend| i128::from(addend.0)).sum()) {
                0 => {}
                factor => tail = self.cons(factor, same[0].1, tail),
            }
        }
        match self.op(tail) {
            Op::Sum(1, only, Term::ZERO) => self.shift(only, constant),
            _ => self.shift(tail, constant),
        }
    }
}
