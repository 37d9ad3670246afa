//! Splits a comparison of numbers that are given digit by digit into one for each place, joined by
//! carries, as in addition by hand.
//!
//! Whole, such a sum says nothing about which digits belong together, and its partial sums differ
//! for every prefix. Split, it is a chain in the constraint graph, and only a carry is remembered.

use tracing::debug;

use crate::base::ranges::Ranges;
use crate::build::problem::Problem;
use crate::build::problem::interval::{self, Interval};
use crate::build::problem::terms::{Addend, Binary, Term, Terms, View};

/// A sum is split if at least this many of its places have several digits.
const MIN_PLACES: usize = 4;
const MAX_CARRY_VALUES: i64 = 16;
/// The most addends in one place.
const MAX_PLACE: usize = 10;
/// No sum has more places than a value has bits.
const MAX_ADDENDS: usize = MAX_PLACE * 62;

/// `addends + constant`, where no addend is itself a sum.
#[derive(Clone, Default)]
struct Sum {
    addends: Vec<Addend>,
    constant: i64,
}

impl Sum {
    /// Adds `factor * term`, unless the sum grows too long or a number overflows.
    fn add(&mut self, terms: &Terms, factor: i64, term: Term) -> Option<()> {
        let (addends, constant) = match terms.view(term) {
            View::Const(value) => (Vec::new(), value),
            View::Linear(addends, constant) => (addends, constant),
            _ => {
                self.addends.push(Addend { factor, term });
                return Some(());
            }
        };
        if self.addends.len() > MAX_ADDENDS {
            return None;
        }
        self.constant = self.constant.checked_add(factor.checked_mul(constant)?)?;
        for addend in addends {
            self.add(terms, factor.checked_mul(addend.factor)?, addend.term)?;
        }
        Some(())
    }

    /// Whether all its parts and partial sums are far from overflowing.
    fn is_moderate(&self, terms: &Terms) -> bool {
        let sizes = self.addends.iter().map(|addend| {
            let (_, most) = interval::abs(addend.scale(terms.bounds(addend.term)));
            i128::from(most)
        });
        sizes.sum::<i128>() + i128::from(self.constant).abs() < 1 << 61
    }
}

/// What a comparison asks of its sum.
#[derive(Clone, Copy, PartialEq)]
enum Demand {
    Zero,
    AtMostZero,
}

/// The addends that are not multiples of the next place's unit, in units of their own place.
struct Place {
    addends: Vec<Addend>,
    /// How many of its units make one of the next place.
    base: i64,
}

/// The same relation, with its comparisons of long numbers split into places.
pub(in crate::build::engine) fn with_carries(problem: Problem) -> Problem {
    let mut split = problem.clone();
    let mut count = 0;
    split.constraints.clear();
    for &constraint in &problem.constraints {
        match chain(&mut split, constraint) {
            Some(links) => {
                count += 1;
                for link in links {
                    split.require(link);
                }
            }
            None => split.require(constraint),
        }
    }
    if count == 0 || split.check_arithmetic().is_err() {
        return problem;
    }
    debug!(
        sums = count,
        "splitting sums of digits into places with carries"
    );
    split.merge_tests();
    split
}

/// Constraints that say what `constraint` does place by place, if it is worth splitting. Locals may
/// be declared even if it is not.
fn chain(problem: &mut Problem, constraint: Term) -> Option<Vec<Term>> {
    let View::In(subject, set) = problem.terms.view(constraint) else {
        return None;
    };
    let [(lo, hi)] = *set.ranges() else {
        return None;
    };
    let (least, most) = problem.terms.bounds(subject);
    let mut links = Vec::new();
    if lo == hi {
        let mut sum = difference(&problem.terms, 1, subject, lo)?;
        expand_remainder(problem, &mut sum, &mut links)?;
        split(problem, sum, Demand::Zero, &mut links)?;
        return Some(links);
    }
    if hi < most {
        let sum = difference(&problem.terms, 1, subject, hi)?;
        split(problem, sum, Demand::AtMostZero, &mut links)?;
    }
    if lo > least {
        let sum = difference(&problem.terms, -1, subject, lo)?;
        split(problem, sum, Demand::AtMostZero, &mut links)?;
    }
    Some(links)
}

/// `sign * (term - bound)`.
fn difference(terms: &Terms, sign: i64, term: Term, bound: i64) -> Option<Sum> {
    let mut sum = Sum {
        addends: Vec::new(),
        constant: -sign * bound,
    };
    sum.add(terms, sign, term)?;
    sum.is_moderate(terms).then_some(sum)
}

/// If the equation `sum = 0` has an addend `±(x mod m)`, where `x` is a sum that is never
/// negative, writes it as `±(x - m * q)` with a new local `q`.
fn expand_remainder(problem: &mut Problem, sum: &mut Sum, links: &mut Vec<Term>) -> Option<()> {
    let terms = &problem.terms;
    for (index, &Addend { factor, term }) in sum.addends.iter().enumerate() {
        if let View::Binary(Binary::Mod, dividend, divisor) = terms.view(term)
            && let Some(modulus @ 1..) = terms.as_const(divisor)
            && let (least @ 0.., most) = terms.bounds(dividend)
            && factor.abs() == 1
            && most / modulus - least / modulus < MAX_CARRY_VALUES
        {
            sum.addends.remove(index);
            // What the rest of the equation takes for the remainder has to be one.
            let rest = problem.terms.linear(&sum.addends, sum.constant);
            let remainder = problem.terms.scale(-factor, rest);
            links.push(
                problem
                    .terms
                    .within(remainder, &Ranges::range(0, modulus - 1)),
            );
            let quotient = problem.fresh(Ranges::range(least / modulus, most / modulus));
            sum.add(&problem.terms, factor, dividend)?;
            sum.add(&problem.terms, -factor * modulus, quotient)?;
            return sum.is_moderate(&problem.terms).then_some(());
        }
    }
    Some(())
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

/// The places of `addends` from the lowest up. The highest has a base of 0.
fn places(mut addends: Vec<Addend>) -> Vec<Place> {
    addends.sort_by_key(|addend| addend.factor.abs());
    // The unit at an addend is the greatest common divisor of its factor and all larger ones.
    let mut units = vec![0; addends.len() + 1];
    for (index, addend) in addends.iter().enumerate().rev() {
        units[index] = gcd(addend.factor, units[index + 1]);
    }
    let mut places = Vec::new();
    let mut place = Vec::new();
    let mut unit = 1;
    for (addend, &own_unit) in addends.iter().zip(&units) {
        if own_unit > unit {
            places.push(Place {
                addends: std::mem::take(&mut place),
                base: own_unit / unit,
            });
            unit = own_unit;
        }
        place.push(Addend::new(addend.factor / unit, addend.term));
    }
    places.push(Place {
        addends: place,
        base: 0,
    });
    places
}

/// Appends a constraint for each place of `sum`, unless it does not look like a sum of numbers.
///
/// `low + base * high <= 0` holds just when `carry + high <= 0`, where the carry is `low / base`
/// rounded up. In an equation that division has to be exact.
fn split(problem: &mut Problem, sum: Sum, demand: Demand, links: &mut Vec<Term>) -> Option<()> {
    let places = places(sum.addends);
    let sizes = places.iter().map(|place| place.addends.len());
    let shared_places = sizes.clone().filter(|&size| size > 1).count();
    if shared_places < MIN_PLACES || sizes.max()? > MAX_PLACE {
        return None;
    }
    let mut carry = problem.terms.constant(sum.constant);
    for Place { mut addends, base } in places {
        addends.push(Addend::new(1, carry));
        let low = problem.terms.linear(&addends, 0);
        let mut lowest = problem.terms.bounds(low).0.min(0);
        if base > 0 {
            carry = declare_carry(problem, problem.terms.bounds(low), base)?;
            addends.push(Addend::new(-base, carry));
            lowest = 1 - base;
        }
        let allowed = Ranges::range(if demand == Demand::Zero { 0 } else { lowest }, 0);
        let excess = problem.terms.linear(&addends, 0);
        links.push(problem.terms.within(excess, &allowed));
    }
    Some(())
}

/// A local for a value in `lo..=hi` divided by `base` and rounded up, if it has few values.
fn declare_carry(problem: &mut Problem, (lo, hi): Interval, base: i64) -> Option<Term> {
    let [least, most] = [lo, hi].map(|end| (end + base - 1).div_euclid(base));
    (most - least < MAX_CARRY_VALUES).then(|| problem.fresh(Ranges::range(least, most)))
}
