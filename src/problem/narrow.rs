//! Narrows the domains to what the constraints allow by bounds reasoning. The relation stays the same.

use super::Problem;
use super::interval::{self, Interval};
use super::terms::{Binary, Fold, Term, View};
use crate::base::budget::{Meter, Stop};
use crate::base::ranges::{INF, Ranges, saturate};

/// How often the terms are rebuilt over narrower domains.
const ROUNDS: usize = 8;
/// The steps of propagation in one round. Bounds can creep by one at a time, so a fixed point is not waited for.
const STEPS: usize = 200_000;

impl Problem {
    pub fn narrowed(mut self, meter: &mut Meter) -> Result<Self, Stop> {
        for _ in 0..ROUNDS {
            let mut narrowing = Narrowing {
                problem: &self,
                domains: self.domains.clone(),
                changed: true,
                steps: 0,
            };
            while std::mem::take(&mut narrowing.changed) && narrowing.steps < STEPS {
                for &constraint in self.constraints.iter().chain(self.constraints.iter().rev()) {
                    narrowing.restrict(constraint, (1, 1));
                }
            }
            meter.tick(narrowing.steps)?;
            let domains = narrowing.domains;
            if domains.iter().any(Ranges::is_empty) || self.constraints.contains(&Term::FALSE) {
                let domains = vec![Ranges::single(0); domains.len()];
                return Ok(Self {
                    domains,
                    constraints: vec![Term::FALSE],
                    ..self
                });
            }
            if domains == self.domains {
                break;
            }
            self = self.rewrite(
                Self {
                    domains,
                    ..self.blank()
                },
                &mut |_, _, _| None,
            );
        }
        Ok(self)
    }
}

struct Narrowing<'a> {
    problem: &'a Problem,
    domains: Vec<Ranges>,
    changed: bool,
    steps: usize,
}

impl Narrowing<'_> {
    fn bounds(&self, term: Term) -> Interval {
        let terms = &self.problem.terms;
        let domain = terms
            .as_var(term)
            .map(|var| &self.domains[var])
            .filter(|domain| !domain.is_empty());
        domain.map_or(terms.bounds(term), Ranges::bounds)
    }

    fn keep(&mut self, var: usize, values: &[Interval]) {
        let narrower = self.domains[var].intersect(values);
        self.changed |= narrower != self.domains[var];
        self.domains[var] = narrower;
    }

    /// Draws the consequences of `term` lying in `range`.
    fn restrict(&mut self, term: Term, range: Interval) {
        let known = self.bounds(term);
        let range = (range.0.max(known.0), range.1.min(known.1));
        let terms = &self.problem.terms;
        if range == known || range.0 > range.1 || self.steps > 4 * STEPS {
            return;
        }
        self.steps += 1;
        if let Some((var, values)) = terms.as_domain(term).filter(|_| range.0 == 1) {
            return self.keep(var, values.ranges());
        }
        match terms.view(term) {
            View::Var(var) => self.keep(var, &[range]),
            View::In(subject, set) => self.restrict(
                subject,
                if range.0 == 1 { set } else { set.complement() }.bounds(),
            ),
            View::Linear(addends, constant) => {
                self.restrict_sum(&addends, interval::add(range, (-constant, -constant)))
            }
            View::Fold(Fold::And | Fold::Min, all) => all
                .into_iter()
                .for_each(|e| self.restrict(e, (range.0, INF))),
            View::Fold(Fold::Or | Fold::Max, all) => all
                .into_iter()
                .for_each(|e| self.restrict(e, (-INF, range.1))),
            View::Abs(inner) => self.restrict(inner, (-range.1, range.1)),
            View::Binary(Binary::Times, a, b) if a == b && range.1 < INF => {
                self.restrict(a, (-range.1.max(0).isqrt(), range.1.max(0).isqrt()));
            }
            View::Binary(Binary::Times, a, b) => {
                let most = interval::abs(range).1;
                for (factor, other) in [(a, b), (b, a)] {
                    if interval::abs(range).0 > 0 || interval::abs(self.bounds(other)).0 > 0 {
                        self.restrict(factor, (-most, most));
                    }
                }
            }
            View::Binary(Binary::Div, a, b) if interval::abs(self.bounds(b)).0 > 0 => {
                let most = interval::abs(self.bounds(b)).1;
                self.restrict(
                    a,
                    interval::add(interval::times(range, self.bounds(b)), (-most, most)),
                );
            }
            View::Switch(selector, cases) if range.0 > 0 || range.1 < 0 => {
                self.restrict(
                    selector,
                    cases
                        .iter()
                        .map(|case| (case.lo, case.hi))
                        .collect::<Ranges>()
                        .bounds(),
                );
            }
            View::Const(_) | View::Binary(..) | View::Switch(..) => {}
        }
    }

    fn restrict_sum(&mut self, addends: &[(i64, Term)], range: Interval) {
        self.steps += addends.len();
        let parts: Vec<Interval> = addends
            .iter()
            .map(|&(f, term)| interval::times((f, f), self.bounds(term)))
            .collect();
        // What `limit` leaves for each part, when the others are at the ends that `end` picks.
        let slack = |limit: i64, end: fn(&Interval) -> i64| {
            let unbounded = parts.iter().filter(|part| end(part).abs() == INF).count();
            let total: i128 = parts.iter().map(|part| i128::from(end(part))).sum();
            move |part: &Interval| {
                let known = limit.abs() < INF && unbounded == usize::from(end(part).abs() == INF);
                known.then(|| saturate(i128::from(limit) - total + i128::from(end(part))))
            }
        };
        let (least, most) = (slack(range.0, |part| part.1), slack(range.1, |part| part.0));
        for (part, &(factor, term)) in parts.iter().zip(addends) {
            let allowed = Ranges::range(least(part).unwrap_or(-INF), most(part).unwrap_or(INF))
                .preimage(factor, 0);
            self.restrict(term, allowed.bounds());
        }
    }
}
