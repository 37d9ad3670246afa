//! Tests of a term against a set, which is what every comparison becomes.
//!
//! A test of a simple function of `x` is rewritten as a test of `x` itself: `abs(x - 3) != 2`
//! becomes `x not in {1, 5}`. Tests of one term can then be merged.

use super::arithmetic::covered;
use super::{Binary, CasesId, Fold, Op, Question, Term, Terms};
use crate::base::ranges::{INF, Ranges, saturate};
use crate::build::problem::Var;
use crate::diagram::mdd::Branch;

/// A truth value that says no more than that a variable has one of some values.
pub(crate) struct DomainTest {
    pub var: Var,
    pub values: Ranges,
}

impl Terms {
    /// The truth of `term in set`.
    pub fn within(&mut self, term: Term, set: &Ranges) -> Term {
        let op = self.op(term);
        let possible = match op {
            Op::Shift(offset, inner) => return self.within(inner, &set.preimage(1, offset)),
            Op::Var(_, domain) => self.set(domain),
            _ => Ranges::from_sorted(&[self.bounds(term)]),
        };
        let set = set.intersect(possible.ranges());
        if set.is_empty() {
            return Term::FALSE;
        }
        if set == possible {
            return Term::TRUE;
        }
        if let Op::Binary(Binary::Mod, dividend, divisor) = op
            && asks_only_about_zero(&set, &possible)
            && let Some(remainder) = self.raised_remainder(dividend, divisor)
        {
            let values = if set.contains(0) {
                set
            } else {
                Ranges::range(1, INF)
            };
            return self.within(remainder, &values);
        }
        match op {
            Op::In(..) | Op::Fold(Fold::And | Fold::Or, ..) if set.contains(1) => term,
            Op::In(subject, inner) => self.within(subject, &self.set(inner).complement()),
            Op::Sum(factor, head, Term::ZERO) => self.within(head, &set.preimage(factor, 0)),
            // `a - b` and `b - a` are tested as one term.
            Op::Sum(factor, ..) if factor < 0 => {
                let negated = self.negated(term);
                self.within(negated, &set.preimage(-1, 0))
            }
            Op::Abs(inner) => self.within(inner, &set.union(set.preimage(-1, 0).ranges())),
            Op::Binary(Binary::Div, dividend, divisor) if self.as_const(divisor).is_some() => {
                self.within(dividend, &dividends(&set, self.bounds(divisor).0))
            }
            Op::Fold(kind @ (Fold::And | Fold::Or), ..) => {
                let question = Question::Within(term, self.set_id(&set));
                self.remembered(question, |terms| terms.negate_each(kind, term))
            }
            Op::Switch(selector, cases) => {
                let question = Question::Within(term, self.set_id(&set));
                self.remembered(question, |terms| terms.test_each(selector, cases, &set))
            }
            _ => {
                let op = Op::In(term, self.set_id(&set));
                self.make(op, (0, 1), self.first(term))
            }
        }
    }

    /// For a dividend that can be negative, a remainder that is 0 just when its own is. Multiples
    /// of the divisor raise it to where dividends with equal remainders are one term.
    fn raised_remainder(&mut self, dividend: Term, divisor: Term) -> Option<Term> {
        let modulus = self.as_const(divisor)?;
        let (least, most) = self.bounds(dividend);
        if least >= 0 || least <= -INF / 4 || most.max(modulus.abs()) >= INF / 4 {
            return None;
        }
        let raised = self.shift(dividend, least.rem_euclid(modulus) - least);
        Some(self.binary(Binary::Mod, raised, divisor))
    }

    /// The negation of a conjunction or a disjunction, by De Morgan's laws.
    fn negate_each(&mut self, kind: Fold, list: Term) -> Term {
        let mut elements: Vec<Term> = self.elements(kind, list).collect();
        for element in &mut elements {
            *element = self.not(*element);
        }
        let dual = if kind == Fold::And {
            Fold::Or
        } else {
            Fold::And
        };
        self.fold(dual, &elements)
    }

    /// The test of a switch, as a switch between the tests of its cases.
    fn test_each(&mut self, selector: Term, cases: CasesId, set: &Ranges) -> Term {
        let mut tests = self.cases(cases).to_vec();
        for test in &mut tests {
            test.to = self.within(test.to, set);
        }
        // Outside its cases a switch is 0.
        if set.contains(0) {
            for &(lo, hi) in covered(&tests).complement().ranges() {
                let to = Term::TRUE;
                tests.push(Branch { lo, hi, to });
            }
            tests.sort_unstable_by_key(|test| test.lo);
        }
        if tests.iter().all(|test| self.as_const(test.to).is_some()) {
            let passing = tests.iter().filter(|test| test.to == Term::TRUE);
            return self.within(selector, &covered(passing));
        }
        self.switch(selector, &tests)
    }

    #[inline]
    pub fn as_domain(&self, truth: Term) -> Option<DomainTest> {
        let Op::In(subject, set) = self.op(truth) else {
            return None;
        };
        Some(DomainTest {
            var: self.as_var(subject)?,
            values: self.set(set),
        })
    }

    /// The truth value of a term that is 0 or 1.
    pub fn truth(&mut self, term: Term) -> Term {
        self.within(term, &Ranges::single(1))
    }

    pub fn not(&mut self, truth: Term) -> Term {
        self.within(truth, &Ranges::single(0))
    }

    pub fn equal(&mut self, a: Term, b: Term) -> Term {
        let difference = self.minus(a, b);
        self.within(difference, &Ranges::single(0))
    }

    pub fn differ(&mut self, a: Term, b: Term) -> Term {
        let difference = self.minus(a, b);
        self.within(difference, &Ranges::single(0).complement())
    }
}

/// Whether `set`, a part of `possible`, is 0 alone or all but 0.
fn asks_only_about_zero(set: &Ranges, possible: &Ranges) -> bool {
    if set.contains(0) {
        set.size() == 1
    } else {
        possible.contains(0) && set.size() == possible.size() - 1
    }
}

/// The values whose truncated quotient by `divisor`, which is not zero, lies in `quotients`.
fn dividends(quotients: &Ranges, divisor: i64) -> Ranges {
    debug_assert_ne!(divisor, 0);
    let size = divisor.abs();
    let quotients = quotients.preimage(divisor.signum(), 0);
    let ranges = quotients.ranges().iter();
    ranges
        .map(|&(lo, hi)| (-last_dividend(-lo, size), last_dividend(hi, size)))
        .collect()
}

/// The greatest value whose truncated quotient by a positive `divisor` is `quotient`.
fn last_dividend(quotient: i64, divisor: i64) -> i64 {
    if quotient.abs() == INF {
        return quotient;
    }
    let remainder = if quotient >= 0 { divisor - 1 } else { 0 };
    saturate(i128::from(quotient) * i128::from(divisor) + i128::from(remainder))
}
