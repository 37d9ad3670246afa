//! Absolute values, products, quotients, remainders and choices between cases.

use super::{Binary, CasesId, Op, Term, Terms};
use crate::base::ranges::{INF, Ranges};
use crate::build::problem::Var;
use crate::build::problem::interval::{self, Interval};
use crate::diagram::mdd::Branch;

impl Binary {
    pub fn bounds(self, a: Interval, b: Interval) -> Interval {
        match self {
            Self::Times => interval::times(a, b),
            Self::Div => interval::div(a, b),
            Self::Mod => interval::rem(a, b),
        }
    }
}

/// The case for a single value.
pub(crate) fn case<T>(value: i64, to: T) -> Branch<T> {
    Branch {
        lo: value,
        hi: value,
        to,
    }
}

/// The values that `cases` cover.
pub(super) fn covered<'a>(cases: impl IntoIterator<Item = &'a Branch<Term>>) -> Ranges {
    cases.into_iter().map(|case| (case.lo, case.hi)).collect()
}

/// The ascending `cases` that overlap `lo..=hi`, cut to it.
pub(super) fn cases_within<T: Copy>(
    cases: &[Branch<T>],
    (lo, hi): Interval,
) -> impl Iterator<Item = Branch<T>> {
    let below = cases.partition_point(|case| case.hi < lo);
    let overlapping = cases[below..].iter().take_while(move |case| case.lo <= hi);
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
    let has_gap = covered <= selector.1.abs_diff(selector.0);
    cases_within(cases, selector)
        .map(|case| bounds(case.to))
        .chain(has_gap.then_some((0, 0)))
        .reduce(interval::hull)
        .unwrap_or((0, 0))
}

impl Terms {
    pub fn abs(&mut self, term: Term) -> Term {
        match self.bounds(term) {
            (0.., _) => term,
            (_, ..=0) => self.scale(-1, term),
            bounds => self.make(Op::Abs(term), interval::abs(bounds), self.first(term)),
        }
    }

    pub fn binary(&mut self, kind: Binary, mut a: Term, mut b: Term) -> Term {
        if kind == Binary::Times && (self.first(a), a) > (self.first(b), b) {
            std::mem::swap(&mut a, &mut b);
        }
        let mut bounds = kind.bounds(self.bounds(a), self.bounds(b));
        if bounds.0 == bounds.1 {
            return self.constant(bounds.0);
        }
        match (kind, self.op(a), self.op(b)) {
            (Binary::Times, _, Op::Const(factor))
            | (Binary::Div, _, Op::Const(factor @ (-1 | 1))) => return self.scale(factor, a),
            (Binary::Times, Op::Sum(factor, head, Term::ZERO), _) => {
                return self.scaled_product(factor, head, b);
            }
            (Binary::Times, _, Op::Sum(factor, head, Term::ZERO)) => {
                return self.scaled_product(factor, head, a);
            }
            (Binary::Times, ..) if a == b => bounds.0 = bounds.0.max(0),
            // A dividend that is never negative loses whole multiples of the modulus, so that
            // dividends with equal remainders are one term.
            (Binary::Mod, _, Op::Const(divisor)) => {
                let modulus = divisor.abs();
                let (lo, hi) = self.bounds(a);
                if lo >= modulus {
                    a = self.shift(a, lo % modulus - lo);
                }
                if lo >= 0 && hi < INF && self.bounds(a).1 < modulus {
                    return a;
                }
            }
            _ => {}
        }
        let first = self.first(a).min(self.first(b));
        self.make(Op::Binary(kind, a, b), bounds, first)
    }

    fn scaled_product(&mut self, factor: i64, a: Term, b: Term) -> Term {
        let product = self.binary(Binary::Times, a, b);
        self.scale(factor, product)
    }

    /// The term of the case that `selector` falls in, or 0. The cases are ascending and disjoint.
    pub fn switch(&mut self, selector: Term, cases: &[Branch<Term>]) -> Term {
        debug_assert!(cases.is_sorted_by(|a, b| a.hi < b.lo));
        let range = self.bounds(selector);
        let mut kept = Vec::new();
        for case in cases_within(cases, range) {
            if case.to != Term::ZERO {
                case.append_to(&mut kept);
            }
        }
        self.work += kept.len();
        if let [only] = kept[..]
            && (only.lo, only.hi) == range
        {
            return only.to;
        }
        let bounds = switch_bounds(&kept, range, |case| self.bounds(case));
        // A switch that only tells whether the selector is in a case is a test of the selector.
        if bounds == (0, 1) && kept.iter().all(|case| case.to == Term::TRUE) {
            return self.within(selector, &covered(&kept));
        }
        let first = kept
            .iter()
            .map(|case| self.first(case.to))
            .fold(self.first(selector), Var::min);
        let cases = CasesId(self.cases.intern(&kept));
        self.make(Op::Switch(selector, cases), bounds, first)
    }

    /// `if condition then yes else no endif`.
    pub fn choose(&mut self, condition: Term, yes: Term, no: Term) -> Term {
        self.switch(condition, &[case(0, no), case(1, yes)])
    }
}
