//! Splits a local that is compared with many constants into one Boolean for each threshold: the
//! order encoding.
//!
//! A start time that decides a long row of cells has no good place among them. Its thresholds have:
//! each goes beside the cell that asks about it, so the diagram learns the value bit by bit and
//! forgets it afterwards.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;
use tracing::debug;

use crate::base::ranges::{INF, Ranges};
use crate::build::problem::rewrite::Images;
use crate::build::problem::terms::{Addend, Term, Terms, View};
use crate::build::problem::{Problem, Var};

/// A local is split if it has at least this many different tests, and at most this many values for
/// each.
const TESTS: u64 = 4;

/// A split local.
struct Thresholds {
    values: Vec<i64>,
    /// For each value the truth of the local's being at least that, and then `false`.
    at_least: Vec<Term>,
}

impl Thresholds {
    fn declare(problem: &mut Problem, domain: &Ranges) -> Self {
        let values: Vec<i64> = domain.values().collect();
        let mut at_least = vec![Term::TRUE];
        for index in 1..values.len() {
            let bit = problem.fresh(Ranges::range(0, 1));
            at_least.push(problem.terms.truth(bit));
            let ordered = problem.terms.implies(at_least[index], at_least[index - 1]);
            problem.require(ordered);
        }
        at_least.push(Term::FALSE);
        Self { values, at_least }
    }

    fn at_least(&self, bound: i64) -> Term {
        self.at_least[self.values.partition_point(|&value| value < bound)]
    }

    fn within(&self, terms: &mut Terms, set: &Ranges) -> Term {
        let mut in_range = Vec::new();
        for &(lo, hi) in set.ranges() {
            let at_most = terms.not(self.at_least(hi + 1));
            in_range.push(terms.and(&[self.at_least(lo), at_most]));
        }
        terms.or(&in_range)
    }

    fn value(&self, terms: &mut Terms) -> Term {
        let steps: Vec<Addend> = self
            .values
            .windows(2)
            .zip(&self.at_least[1..])
            .map(|(pair, &bit)| Addend::new(pair[1] - pair[0], bit))
            .collect();
        terms.linear(&steps, self.values[0])
    }
}

/// A part of a test of `factor * local + other`.
struct Demand {
    set: Ranges,
    /// What a value of the local asks of `other`, the values on this side of it ask too.
    reach: Ordering,
}

impl Demand {
    /// A range is two one-sided bounds, each of which needs a single threshold for each value.
    fn parts(set: &Ranges, factor: i64) -> Vec<Self> {
        let [(lo, hi)] = *set.ranges() else {
            return vec![Self {
                set: set.clone(),
                reach: Ordering::Equal,
            }];
        };
        vec![
            Self {
                set: Ranges::range(-INF, hi),
                reach: factor.cmp(&0),
            },
            Self {
                set: Ranges::range(lo, INF),
                reach: 0.cmp(&factor),
            },
        ]
    }

    fn values_from(&self, value: i64) -> Ranges {
        match self.reach {
            Ordering::Less => Ranges::range(-INF, value),
            Ordering::Equal => Ranges::single(value),
            Ordering::Greater => Ranges::range(value, INF),
        }
    }
}

/// Rewrites the terms of a problem over the thresholds of its split locals.
struct Splitter<'a> {
    old: &'a Terms,
    split: FxHashMap<Var, Thresholds>,
}

impl Splitter<'_> {
    fn thresholds(&self, term: Term) -> Option<&Thresholds> {
        self.split.get(&self.old.as_var(term)?)
    }

    /// What `term` becomes, unless it is simply rebuilt.
    fn image(&self, terms: &mut Terms, term: Term, images: &Images) -> Option<Term> {
        let View::In(subject, set) = self.old.view(term) else {
            return Some(self.thresholds(term)?.value(terms));
        };
        match self.old.view(subject) {
            View::Linear(pair, 0) if pair.len() == 2 => self
                .test_pair(terms, [pair[0], pair[1]], &set, images)
                .or_else(|| self.test_pair(terms, [pair[1], pair[0]], &set, images)),
            _ => Some(self.test(terms, subject, &set, images)),
        }
    }

    fn test(&self, terms: &mut Terms, term: Term, set: &Ranges, images: &Images) -> Term {
        match self.thresholds(term) {
            Some(thresholds) => thresholds.within(terms, set),
            None => terms.within(images[&term], set),
        }
    }

    /// The truth of `own + other in set` as an implication for each value of `own`, if it is split.
    fn test_pair(
        &self,
        terms: &mut Terms,
        [own, other]: [Addend; 2],
        set: &Ranges,
        images: &Images,
    ) -> Option<Term> {
        let thresholds = self.thresholds(own.term)?;
        let mut implications = Vec::new();
        for demand in Demand::parts(set, own.factor) {
            for &value in &thresholds.values {
                let condition = thresholds.within(terms, &demand.values_from(value));
                let left = demand.set.preimage(1, own.factor * value);
                let allowed = left.preimage(other.factor, 0);
                let consequence = self.test(terms, other.term, &allowed, images);
                implications.push(terms.implies(condition, consequence));
            }
        }
        Some(terms.and(&implications))
    }
}

/// The locals that have many tests for their number of values.
fn often_tested(problem: &Problem) -> Vec<Var> {
    let mut tests = problem.per_var(0);
    for term in problem.terms.reachable(&problem.constraints) {
        if let Some(test) = problem.terms.as_domain(term) {
            tests[test.var] += 1;
        }
    }
    let is_column = problem.column_flags();
    tests
        .indices()
        .filter(|&var| !is_column[var] && tests[var] >= TESTS)
        .filter(|&var| problem.domains[var].size() <= TESTS * tests[var])
        .collect()
}

/// The problem with its often-tested locals split, if it has any and their thresholds take up no
/// more than half of `max_levels`.
pub(super) fn split_locals(problem: &Problem, max_levels: usize) -> Option<Problem> {
    let chosen = often_tested(problem);
    let bits: u64 = chosen.iter().map(|&var| problem.domains[var].size()).sum();
    if chosen.is_empty() || bits > max_levels as u64 / 2 {
        return None;
    }
    debug!(
        locals = chosen.len(),
        bits, "splitting often-tested locals into thresholds"
    );
    let mut copy = problem.blank();
    let mut split = FxHashMap::default();
    for var in chosen {
        split.insert(var, Thresholds::declare(&mut copy, &problem.domains[var]));
    }
    let old = &problem.terms;
    let splitter = Splitter { old, split };
    Some(problem.rewrite(copy, |copy, term, images| {
        splitter.image(&mut copy.terms, term, images)
    }))
}
