//! Absolute values, products, quotients, remainders and choices between cases.

use super::{Binary, Op, Term, Terms};
use crate::base::ranges::INF;
use crate::mdd::Branch;
use crate::problem::interval::{self, Interval};

impl Binary {
    pub(super) fn bounds(self, a: Interval, b: Interval) -> Interval {
        match self {
            Self::Times => interval::times(a, b),
            Self::Div => interval::div(a, b),
            Self::Mod => interval::rem(a, b),
        }
    }
}

/// The ascending `cases` that overlap `lo..=hi`, cut to it.
fn cases_within<T: Copy>(
    cases: &[Branch<T>],
    (lo, hi): Interval,
) -> impl Iterator<Item = Branch<T>> {
    let overlapping = cases[cases.partition_point(|case| case.hi < lo)..]
        .iter()
        .take_while(move |case| case.lo <= hi);
    overlapping.map(move |case| Branch {
        lo: case.lo.max(lo),
        hi: case.hi.min(hi),
        to: case.to,
    })
}

/// The bounds of a switch whose selector lies in `selector`.
pub(super) fn switch_bounds<T: Copy>(
    cases: &[Branch<T>],
    selector: Interval,
    bounds: impl Fn(T) -> Interval,
) -> Interval {
    let covered: u64 = cases_within(cases, selector)
        .map(|case| case.hi.abs_diff(case.lo) + 1)
        .sum();
    let gap = (covered <= selector.1.abs_diff(selector.0)).then_some((0, 0));
    cases_within(cases, selector)
        .map(|case| bounds(case.to))
        .chain(gap)
        .reduce(interval::hull)
        .unwrap_or((0, 0))
}

impl Terms {
    pub fn abs(&mut self, term: Term) -> Term {
        match self.bounds(term) {
            (0.., _) => term,
            (_, ..=0) => self.linear(&[(-1, term)], 0),
            bounds => self.make(Op::Abs(term), interval::abs(bounds), self.first(term)),
        }
    }

    pub fn binary(&mut self, kind: Binary, mut a: Term, mut b: Term) -> Term {
        if kind == Binary::Times && (self.first(a), a) > (self.first(b), b) {
            (a, b) = (b, a);
        }
        let mut bounds = kind.bounds(self.bounds(a), self.bounds(b));
        match (kind, self.op(a), self.op(b)) {
            _ if bounds.0 == bounds.1 => return self.constant(bounds.0),
            (Binary::Times, _, Op::Const(factor))
            | (Binary::Div, _, Op::Const(factor @ (-1 | 1))) => {
                return self.linear(&[(factor, a)], 0);
            }
            (Binary::Times, Op::Sum(factor, head, Term::ZERO), _) => {
                return self.scaled_product(factor, head, b);
            }
            (Binary::Times, _, Op::Sum(factor, head, Term::ZERO)) => {
                return self.scaled_product(factor, head, a);
            }
            (Binary::Times, ..) if a == b => bounds.0 = bounds.0.max(0),
            // Whole multiples of the modulus leave a dividend that is never negative, so that equal remainders meet.
            (Binary::Mod, _, Op::Const(modulus)) => {
                let ((lo, hi), modulus) = (self.bounds(a), modulus.abs());
                if lo >= modulus {
                    a = self.shift(a, lo % modulus - lo);
                }
                if lo >= 0 && hi < INF && self.bounds(a).1 < modulus {
                    return a;
                }
            }
            _ => {}
        }
        self.make(
            Op::Binary(kind, a, b),
            bounds,
            self.first(a).min(self.first(b)),
        )
    }

    fn scaled_product(&mut self, factor: i64, a: Term, b: Term) -> Term {
        let product = self.binary(Binary::Times, a, b);
        self.linear(&[(factor, product)], 0)
    }

    /// The term of the case that `selector` falls in, or 0. The cases are ascending and disjoint.
    pub fn switch(&mut self, selector: Term, cases: &[Branch<Term>]) -> Term {
        let range = self.bounds(selector);
        let mut kept = Vec::new();
        cases_within(cases, range)
            .filter(|case| case.to != Term::ZERO)
            .for_each(|case| case.append_to(&mut kept));
        self.work += kept.len();
        if let [only] = kept[..]
            && (only.lo, only.hi) == range
        {
            return only.to;
        }
        let bounds = switch_bounds(&kept, range, |case| self.bounds(case));
        // A switch that can only be a truth value is kept in the form that tests have.
        if bounds == (0, 1) && kept.iter().all(|case| case.to == Term::TRUE) {
            return self.within(
                selector,
                &kept.iter().map(|case| (case.lo, case.hi)).collect(),
            );
        }
        let first = kept
            .iter()
            .map(|case| self.first(case.to))
            .fold(self.first(selector), usize::min);
        let op = Op::Switch(selector, self.cases.intern(&kept));
        self.make(op, bounds, first)
    }

    /// `if condition then yes else no endif`.
    pub fn choose(&mut self, condition: Term, yes: Term, no: Term) -> Term {
        self.switch(
            condition,
            &[
                Branch {
                    lo: 0,
                    hi: 0,
                    to: no,
                },
                Branch {
                    lo: 1,
                    hi: 1,
                    to: yes,
                },
            ],
        )
    }

    /// The stored cases that a selector within `range` can reach.
    pub(super) fn reachable_cases(&self, cases: u32, range: Interval) -> Vec<Branch<Term>> {
        cases_within(self.cases.get(cases), range).collect()
    }
}
