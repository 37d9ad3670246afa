//! Narrows the domains to what the constraints allow by bounds reasoning. The relation stays the
//! same.

use super::interval::{self, Interval};
use super::terms::{Addend, Binary, Fold, Term, View};
use super::{Domains, Problem, Var};
use crate::base::budget::{Meter, Stop};
use crate::base::ranges::{INF, Ranges, saturate};

/// How often the terms are rebuilt over narrower domains.
const ROUNDS: usize = 8;
/// The steps of propagation in one round. Bounds can creep by one at a time, so a fixed point is
/// not waited for.
const STEPS: usize = 200_000;

impl Problem {
    pub fn narrowed(mut self, meter: &mut Meter) -> Result<Self, Stop> {
        for _ in 0..ROUNDS {
            let domains = Narrowing::run(&self, meter)?;
            if domains.iter().any(Ranges::is_empty) || self.constraints.contains(&Term::FALSE) {
                return Ok(self.contradiction());
            }
            if domains == self.domains {
                break;
            }
            let mut narrower = self.blank();
            narrower.domains = domains;
            self = self.copy_into(narrower);
        }
        Ok(self)
    }

    /// The same columns, with an empty relation.
    fn contradiction(self) -> Self {
        Self {
            domains: self.per_var(Ranges::single(0)),
            constraints: vec![Term::FALSE],
            ..self
        }
    }
}

struct Narrowing<'a> {
    problem: &'a Problem,
    domains: Domains,
    changed: bool,
    steps: usize,
}

impl<'a> Narrowing<'a> {
    /// The domains after one round. Some may be empty.
    fn run(problem: &'a Problem, meter: &mut Meter) -> Result<Domains, Stop> {
        let mut narrowing = Self {
            problem,
            domains: problem.domains.clone(),
            changed: true,
            steps: 0,
        };
        while narrowing.changed && narrowing.steps < STEPS {
            narrowing.changed = false;
            // Both directions, so that a chain is narrowed in one sweep whichever way it runs.
            let forward = problem.constraints.iter();
            for &constraint in forward.clone().chain(forward.rev()) {
                narrowing.restrict(constraint, (1, 1));
            }
        }
        meter.tick(narrowing.steps)?;
        Ok(narrowing.domains)
    }

    fn bounds(&self, term: Term) -> Interval {
        let terms = &self.problem.terms;
        match terms.as_var(term) {
            Some(var) if !self.domains[var].is_empty() => self.domains[var].bounds(),
            _ => terms.bounds(term),
        }
    }

    fn keep(&mut self, var: Var, values: &[Interval]) {
        let narrower = self.domains[var].intersect(values);
        self.changed |= narrower != self.domains[var];
        self.domains[var] = narrower;
    }

    /// Draws the consequences of `term` lying in `range`.
    fn restrict(&mut self, term: Term, range: Interval) {
        let known = self.bounds(term);
        let lo = range.0.max(known.0);
        let hi = range.1.min(known.1);
        if (lo, hi) == known || lo > hi || self.steps > 4 * STEPS {
            return;
        }
        self.steps += 1;
        let terms = &self.problem.terms;
        if lo == 1
            && let Some(test) = terms.as_domain(term)
        {
            return self.keep(test.var, test.values.ranges());
        }
        match terms.view(term) {
            View::Var(var) => self.keep(var, &[(lo, hi)]),
            View::In(subject, set) if lo == 1 => self.restrict(subject, set.bounds()),
            View::In(subject, set) => self.restrict(subject, set.complement().bounds()),
            View::Linear(addends, constant) => {
                self.restrict_sum(&addends, interval::add((lo, hi), (-constant, -constant)));
            }
            View::Fold(Fold::And | Fold::Min, all) => self.restrict_each(&all, (lo, INF)),
            View::Fold(Fold::Or | Fold::Max, all) => self.restrict_each(&all, (-INF, hi)),
            View::Abs(inner) => self.restrict(inner, (-hi, hi)),
            View::Binary(Binary::Times, a, b) => self.restrict_product(a, b, (lo, hi)),
            View::Binary(Binary::Div, a, b) => self.restrict_dividend(a, b, (lo, hi)),
            // Outside its cases a switch is 0.
            View::Switch(selector, cases) if lo > 0 || hi < 0 => {
                let covered: Ranges = cases.iter().map(|case| (case.lo, case.hi)).collect();
                self.restrict(selector, covered.bounds());
            }
            View::Const(_) | View::Binary(Binary::Mod, ..) | View::Switch(..) | View::Graph(..) => {
            }
        }
    }

    fn restrict_each(&mut self, terms: &[Term], range: Interval) {
        for &term in terms {
            self.restrict(term, range);
        }
    }

    fn restrict_product(&mut self, a: Term, b: Term, product: Interval) {
        if a == b && product.1 < INF {
            let root = product.1.max(0).isqrt();
            return self.restrict(a, (-root, root));
        }
        // A factor is no larger than the product, unless the other factor is 0.
        let (least, most) = interval::abs(product);
        for (factor, other) in [(a, b), (b, a)] {
            if least > 0 || interval::abs(self.bounds(other)).0 > 0 {
                self.restrict(factor, (-most, most));
            }
        }
    }

    fn restrict_dividend(&mut self, dividend: Term, divisor: Term, quotient: Interval) {
        let divisor = self.bounds(divisor);
        let (least, most) = interval::abs(divisor);
        if least > 0 {
            let multiples = interval::times(quotient, divisor);
            self.restrict(dividend, interval::add(multiples, (-most, most)));
        }
    }

    fn restrict_sum(&mut self, addends: &[Addend], (lo, hi): Interval) {
        self.steps += addends.len();
        let parts: Vec<Interval> = addends
            .iter()
            .map(|addend| addend.scale(self.bounds(addend.term)))
            .collect();
        let least = Extreme::of(parts.iter().map(|part| part.0));
        let most = Extreme::of(parts.iter().map(|part| part.1));
        for (part, addend) in parts.iter().zip(addends) {
            let allowed = Ranges::range(
                most.leaves(lo, part.1).unwrap_or(-INF),
                least.leaves(hi, part.0).unwrap_or(INF),
            );
            self.restrict(addend.term, allowed.preimage(addend.factor, 0).bounds());
        }
    }
}

/// The sum of the parts' lower ends, or of their upper ends.
struct Extreme {
    total: i128,
    unbounded_parts: usize,
}

impl Extreme {
    fn of(ends: impl Iterator<Item = i64> + Clone) -> Self {
        Self {
            total: ends.clone().map(i128::from).sum(),
            unbounded_parts: ends.filter(|end| end.abs() == INF).count(),
        }
    }

    /// What the other parts leave of `limit` for the part with the end `own`, if that is finite.
    fn leaves(&self, limit: i64, own: i64) -> Option<i64> {
        let are_others_bounded = self.unbounded_parts == usize::from(own.abs() == INF);
        let others = self.total - i128::from(own);
        (limit.abs() < INF && are_others_bounded).then(|| saturate(i128::from(limit) - others))
    }
}
