//! Tests of a term against a set, which is what every comparison becomes.
//!
//! A test moves as far into its term as an exact preimage lets it, so `abs(x - 3) != 2` is a test of `x`.

use super::{Binary, Fold, Op, Question, Term, Terms};
use crate::base::ranges::{INF, Ranges, saturate};
use crate::mdd::Branch;

impl Terms {
    /// The truth value of `term in set`.
    pub fn within(&mut self, term: Term, set: &Ranges) -> Term {
        let op = self.op(term);
        let possible = match op {
            Op::Shift(offset, inner) => return self.within(inner, &set.preimage(1, offset)),
            Op::Var(_, domain) => self.set(domain),
            _ => Ranges::from_sorted(&[self.bounds(term)]),
        };
        let set = set.intersect(possible.ranges());
        if set.is_empty() || set == possible {
            return if set.is_empty() {
                Term::FALSE
            } else {
                Term::TRUE
            };
        }
        // Divisibility does not depend on the sign, so the dividend is raised to where equal remainders meet.
        if let Op::Binary(Binary::Mod, dividend, divisor) = op
            && let (Some(modulus), (least @ ..0, most)) =
                (self.as_const(divisor), self.bounds(dividend))
            && least > -INF / 4
            && most.max(modulus.abs()) < INF / 4
            && set.size()
                == if set.contains(0) {
                    1
                } else {
                    possible.size() - 1
                }
            && possible.contains(0)
        {
            let raised = self.shift(dividend, least.rem_euclid(modulus) - least);
            let remainder = self.binary(Binary::Mod, raised, divisor);
            return self.within(
                remainder,
                &if set.contains(0) {
                    set
                } else {
                    Ranges::range(1, INF)
                },
            );
        }
        match op {
            Op::In(..) | Op::Fold(Fold::And | Fold::Or, ..) if set.contains(1) => term,
            Op::In(subject, inner) => self.within(subject, &self.set(inner).complement()),
            Op::Sum(factor, head, Term::ZERO) => self.within(head, &set.preimage(factor, 0)),
            Op::Sum(factor, ..) if factor < 0 => {
                let negated = self.negated(term);
                self.within(negated, &set.preimage(-1, 0))
            }
            Op::Abs(inner) => self.within(inner, &set.union(set.preimage(-1, 0).ranges())),
            Op::Binary(Binary::Div, dividend, divisor) if self.as_const(divisor).is_some() => {
                self.within(dividend, &dividends(&set, self.bounds(divisor).0))
            }
            Op::Fold(Fold::And | Fold::Or, ..) | Op::Switch(..) => {
                let question = Question::Within(term, self.set_id(&set));
                self.remembered(question, |terms| terms.within_each(term, &set))
            }
            _ => {
                let op = Op::In(term, self.set_id(&set));
                self.make(op, (0, 1), self.first(term))
            }
        }
    }

    /// Moves a test into the cases of a switch, or a negation through a conjunction or a disjunction.
    fn within_each(&mut self, term: Term, set: &Ranges) -> Term {
        let (selector, cases) = match self.op(term) {
            Op::Switch(selector, cases) => (selector, self.cases.get(cases).to_vec()),
            op => {
                let conjunction = matches!(op, Op::Fold(Fold::And, ..));
                let (kind, dual) = if conjunction {
                    (Fold::And, Fold::Or)
                } else {
                    (Fold::Or, Fold::And)
                };
                let mut elements: Vec<Term> = self.elements(kind, term).collect();
                elements
                    .iter_mut()
                    .for_each(|element| *element = self.not(*element));
                return self.fold(dual, &elements);
            }
        };
        let mut tests: Vec<_> = cases
            .iter()
            .map(|case| Branch {
                to: self.within(case.to, set),
                ..*case
            })
            .collect();
        if set.contains(0) {
            let gaps = cases
                .iter()
                .map(|case| (case.lo, case.hi))
                .collect::<Ranges>()
                .complement();
            tests.extend(gaps.ranges().iter().map(|&(lo, hi)| Branch {
                lo,
                hi,
                to: Term::TRUE,
            }));
            tests.sort_unstable_by_key(|case| case.lo);
        }
        if tests.iter().all(|case| self.as_const(case.to).is_some()) {
            let holds = tests.iter().filter(|case| case.to == Term::TRUE);
            return self.within(selector, &holds.map(|case| (case.lo, case.hi)).collect());
        }
        self.switch(selector, &tests)
    }

    /// A variable and the values that `truth` allows it, if that is all it says.
    #[inline]
    pub fn as_domain(&self, truth: Term) -> Option<(usize, Ranges)> {
        let Op::In(subject, set) = self.op(truth) else {
            return None;
        };
        self.as_var(subject).map(|var| (var, self.set(set)))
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

/// The values whose truncated quotient by `divisor`, which is not zero, lies in `quotients`.
fn dividends(quotients: &Ranges, divisor: i64) -> Ranges {
    let size = i128::from(divisor.abs());
    let end = |quotient: i64, outward: i128| match i128::from(quotient) {
        _ if quotient.abs() == INF => quotient,
        quotient if quotient * outward >= 0 => saturate(quotient * size + outward * (size - 1)),
        quotient => saturate(quotient * size),
    };
    quotients
        .preimage(divisor.signum(), 0)
        .ranges()
        .iter()
        .map(|&(lo, hi)| (end(lo, -1), end(hi, 1)))
        .collect()
}
