//! Linear sums.

use smallvec::SmallVec;

use super::{Op, Question, Term, Terms};
use crate::build::problem::interval::{self, Interval};

/// A sum of at most this many elements is spread into the sum that uses it. A longer one stays one
/// element, so a chain of running totals stays linear in size.
const SPREAD: usize = 3;

/// `factor * term`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Addend<T = Term> {
    pub factor: i64,
    pub term: T,
}

impl<T> Addend<T> {
    pub fn new(factor: i64, term: T) -> Self {
        Self { factor, term }
    }

    /// Its bounds, given those of its term.
    #[inline]
    pub fn scale(&self, bounds: Interval) -> Interval {
        interval::times((self.factor, self.factor), bounds)
    }
}

pub(super) type Addends = SmallVec<[Addend; 8]>;

/// A term as a constant plus a term without one.
struct Unshifted {
    offset: i64,
    inner: Term,
}

impl Terms {
    /// `constant` plus the addends.
    pub fn linear(&mut self, addends: &[Addend], constant: i64) -> Term {
        self.linear_onto(addends, constant, Term::ZERO)
    }

    pub fn scale(&mut self, factor: i64, term: Term) -> Term {
        self.linear(&[Addend { factor, term }], 0)
    }

    pub fn minus(&mut self, a: Term, b: Term) -> Term {
        self.linear(&[Addend::new(1, a), Addend::new(-1, b)], 0)
    }

    pub fn shift(&mut self, term: Term, constant: i64) -> Term {
        let Unshifted { offset, inner } = self.unshift(term);
        match self.fit(i128::from(offset) + i128::from(constant)) {
            offset if inner == Term::ZERO => self.constant(offset),
            0 => inner,
            offset => {
                let bounds = interval::add(self.bounds(inner), (offset, offset));
                self.make(Op::Shift(offset, inner), bounds, self.first(inner))
            }
        }
    }

    #[inline]
    fn unshift(&self, term: Term) -> Unshifted {
        match self.op(term) {
            Op::Const(offset) => Unshifted {
                offset,
                inner: Term::ZERO,
            },
            Op::Shift(offset, inner) => Unshifted { offset, inner },
            _ => Unshifted {
                offset: 0,
                inner: term,
            },
        }
    }

    /// The elements of a `Sum` list.
    pub(super) fn addends(&self, mut list: Term) -> impl Iterator<Item = Addend> {
        std::iter::from_fn(move || {
            let Op::Sum(factor, term, tail) = self.op(list) else {
                return None;
            };
            list = tail;
            Some(Addend { factor, term })
        })
    }

    /// A `Sum` list with the sign of each factor turned.
    pub(super) fn negated(&mut self, list: Term) -> Term {
        let Op::Sum(factor, head, tail) = self.op(list) else {
            return list;
        };
        self.remembered(Question::Negate(list), |terms| {
            let tail = terms.negated(tail);
            terms.cons(Addend::new(-factor, head), tail)
        })
    }

    fn cons(&mut self, head: Addend, tail: Term) -> Term {
        debug_assert!(self.first(head.term) <= self.first(tail));
        let bounds = interval::add(head.scale(self.bounds(head.term)), self.bounds(tail));
        let op = Op::Sum(head.factor, head.term, tail);
        self.make(op, bounds, self.first(head.term))
    }

    /// Where a term belongs in a sum: by its first variable, and then by its number.
    #[inline]
    fn rank(&self, term: Term) -> u64 {
        u64::from(self.first(term).raw()) << 32 | u64::from(term.0)
    }

    /// Adds `addends` and `constant` to the `Sum` list `tail`, rebuilding no more of it than it
    /// must.
    pub(super) fn linear_onto(
        &mut self,
        addends: &[Addend],
        mut constant: i64,
        mut tail: Term,
    ) -> Term {
        let mut leading = Addends::new();
        for &Addend { factor, term } in addends {
            let Unshifted { offset, inner } = self.unshift(term);
            constant = self.fit(i128::from(constant) + i128::from(factor) * i128::from(offset));
            self.spread(Addend::new(factor, inner), &mut leading);
        }
        // The elements of the tail that belong among the new ones are rebuilt with them.
        let last = leading.iter().map(|addend| self.rank(addend.term)).max();
        while let Op::Sum(factor, term, rest) = self.op(tail)
            && Some(self.rank(term)) <= last
        {
            leading.push(Addend { factor, term });
            tail = rest;
        }
        leading.sort_unstable_by_key(|addend| self.rank(addend.term));
        for alike in leading.chunk_by(|a, b| a.term == b.term).rev() {
            let factor = self.fit(alike.iter().map(|addend| i128::from(addend.factor)).sum());
            if factor != 0 {
                tail = self.cons(Addend::new(factor, alike[0].term), tail);
            }
        }
        match self.op(tail) {
            Op::Sum(1, only, Term::ZERO) => self.shift(only, constant),
            _ => self.shift(tail, constant),
        }
    }

    /// Appends `addend` to `leading`, element by element if it is a short sum.
    #[inline]
    fn spread(&mut self, addend: Addend, leading: &mut Addends) {
        let elements: Addends = self.addends(addend.term).take(SPREAD + 1).collect();
        if (1..=SPREAD).contains(&elements.len()) {
            for Addend { factor, term } in elements {
                let factor = self.fit(i128::from(factor) * i128::from(addend.factor));
                leading.push(Addend { factor, term });
            }
        } else if addend.term != Term::ZERO {
            leading.push(Addend::new(self.fit(addend.factor.into()), addend.term));
        }
    }
}
