//! Splits a local that is compared with many constants into one Boolean for each threshold: the order encoding.
//!
//! A start time that decides a long row of cells has no good place among them. Its thresholds have: each goes beside
//! the cell that asks about it, so the diagram learns the value bit by bit and forgets it afterwards.

use crate::base::ranges::{INF, Ranges};
use crate::problem::terms::{Term, View};
use crate::problem::{Problem, Var};

/// A local is split if it has at least this many different tests, and at most this many values for each.
const TESTS: u64 = 4;

/// A split local: its values, and for each the truth of its being at least that, then `false`.
struct Thresholds {
    values: Vec<i64>,
    at_least: Vec<Term>,
}

impl Thresholds {
    fn declare(target: &mut Problem, domain: &Ranges) -> Self {
        let mut at_least = vec![Term::TRUE];
        for index in 1..domain.size() as usize {
            let bit = target.declare(Ranges::range(0, 1));
            let bit = target.var(bit);
            at_least.push(target.terms.truth(bit));
            let ordered = target.terms.implies(at_least[index], at_least[index - 1]);
            target.require(ordered);
        }
        at_least.push(Term::FALSE);
        Self {
            values: domain.values().collect(),
            at_least,
        }
    }

    fn within(&self, target: &mut Problem, set: &Ranges) -> Term {
        let at_least =
            |bound: i64| self.at_least[self.values.partition_point(|&value| value < bound)];
        let mut range = |&(lo, hi): &(i64, i64)| {
            let below = target.terms.not(at_least(hi + 1));
            target.terms.and(&[at_least(lo), below])
        };
        let ranges: Vec<Term> = set.ranges().iter().map(&mut range).collect();
        target.terms.or(&ranges)
    }

    fn value(&self, target: &mut Problem) -> Term {
        let steps = self
            .values
            .windows(2)
            .zip(&self.at_least[1..])
            .map(|(pair, &bit)| (pair[1] - pair[0], bit));
        target
            .terms
            .linear(&steps.collect::<Vec<_>>(), self.values[0])
    }

    /// The truth of `factor * self + other in set`, as one implication for each value. `other` tests the other term.
    fn with_other(
        &self,
        target: &mut Problem,
        factor: i64,
        set: &Ranges,
        other: impl Fn(&mut Problem, &Ranges) -> Term,
    ) -> Term {
        // A range is two one-sided bounds. Each holds of all further values, and so needs a single threshold.
        let sides = match *set.ranges() {
            [(lo, hi)] => vec![
                (Ranges::range(-INF, hi), factor.signum()),
                (Ranges::range(lo, INF), -factor.signum()),
            ],
            _ => vec![(set.clone(), 0)],
        };
        let mut implications = Vec::new();
        for (set, further) in sides {
            for &value in &self.values {
                let values = Ranges::range(
                    if further < 0 { -INF } else { value },
                    if further > 0 { INF } else { value },
                );
                let (condition, consequence) = (
                    self.within(target, &values),
                    other(target, &set.preimage(1, factor * value)),
                );
                implications.push(target.terms.implies(condition, consequence));
            }
        }
        target.terms.and(&implications)
    }
}

/// The problem with its often-tested locals split, if it has any and they need no more than `max_bits` Booleans.
pub(super) fn split_locals(problem: &Problem, max_bits: usize) -> Option<Problem> {
    let (terms, visible) = (&problem.terms, problem.visible());
    let mut tests = vec![0; problem.domains.len()];
    terms
        .reachable(&problem.constraints)
        .into_iter()
        .filter_map(|term| terms.as_domain(term))
        .for_each(|t| tests[t.0] += 1);
    let size = |var: Var| problem.domains[var].size();
    let chosen: Vec<Var> = (0..tests.len())
        .filter(|&v| !visible[v] && tests[v] >= TESTS && size(v) <= TESTS * tests[v])
        .collect();
    if chosen.is_empty() || chosen.iter().map(|&var| size(var)).sum::<u64>() > max_bits as u64 / 2 {
        return None;
    }
    let mut target = problem.blank();
    let mut split: Vec<Option<Thresholds>> = problem.domains.iter().map(|_| None).collect();
    chosen
        .into_iter()
        .for_each(|var| split[var] = Some(Thresholds::declare(&mut target, &problem.domains[var])));
    let thresholds = |term: Term| split[terms.as_var(term)?].as_ref();
    Some(problem.rewrite(target, &mut |target, term, images| {
        let View::In(subject, set) = terms.view(term) else {
            return Some(thresholds(term)?.value(target));
        };
        let test = |target: &mut Problem, term: Term, set: &Ranges| match thresholds(term) {
            Some(thresholds) => thresholds.within(target, set),
            None => target.terms.within(images[&term], set),
        };
        match terms.view(subject) {
            View::Linear(pair, 0) if pair.len() == 2 => {
                let (own, other) = if thresholds(pair[0].1).is_some() {
                    (pair[0], pair[1])
                } else {
                    (pair[1], pair[0])
                };
                let test_other = |target: &mut Problem, set: &Ranges| {
                    test(target, other.1, &set.preimage(other.0, 0))
                };
                Some(thresholds(own.1)?.with_other(target, own.0, &set, test_other))
            }
            _ => Some(test(target, subject, &set)),
        }
    }))
}
