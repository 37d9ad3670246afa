//! Projects away the locals that are just one addend of one sum, without giving them a level.
//!
//! `a + b = 2 * used` becomes `a + b in {0, 2}`. With a level of its own, such a local would be
//! guessed first, and each that is open would multiply the states.

use index_vec::IndexVec;

use super::Problem;
use super::terms::{Addend, Listing, Position, Term, View};
use crate::base::ranges::{INF, Ranges};

/// The most ranges that a sum may be tested against.
const MAX_RANGES: u64 = 256;

/// A constraint, as the truth of `addends in allowed`.
struct Test {
    addends: Vec<Addend>,
    constant: i64,
    allowed: Ranges,
}

impl Problem {
    /// The same relation.
    pub fn without_slack(mut self) -> Self {
        if self.columns.len() == self.domains.len() {
            return self;
        }
        let listing = self.terms.listing(&self.constraints);
        let finder = Finder::new(&self, &listing);
        let roots = listing.roots.iter();
        let tests = Vec::from_iter(roots.map(|&root| finder.test_without_slack(root)));
        if tests.iter().all(Option::is_none) {
            return self;
        }
        for (constraint, test) in std::mem::take(&mut self.constraints).into_iter().zip(tests) {
            let constraint = test.map_or(constraint, |test| self.truth_of(&test));
            self.require(constraint);
        }
        self.merge_tests();
        self
    }

    fn truth_of(&mut self, test: &Test) -> Term {
        let sum = self.terms.linear(&test.addends, test.constant);
        self.terms.within(sum, &test.allowed)
    }
}

struct Finder<'a> {
    problem: &'a Problem,
    listing: &'a Listing,
    /// How often each term is a child or a constraint. A column counts as one more use.
    uses: IndexVec<Position, usize>,
}

impl<'a> Finder<'a> {
    fn new(problem: &'a Problem, listing: &'a Listing) -> Self {
        let is_column = problem.column_flags();
        let mut uses = listing.per_term(0);
        for (position, entry) in listing.entries.iter_enumerated() {
            uses[position] += usize::from(matches!(entry.view, View::Var(var) if is_column[var]));
            for child in entry.view.children() {
                uses[child] += 1;
            }
        }
        for &root in &listing.roots {
            uses[root] += 1;
        }
        Self {
            problem,
            listing,
            uses,
        }
    }

    /// The view of a term that is used once.
    fn private(&self, position: Position) -> Option<&View<Position>> {
        (self.uses[position] == 1).then(|| &self.listing.entries[position].view)
    }

    /// What a constraint says of its other addends, if it is a sum with slack.
    fn test_without_slack(&self, root: Position) -> Option<Test> {
        let View::In(sum, allowed) = self.private(root)? else {
            return None;
        };
        let View::Linear(addends, constant) = self.private(*sum)? else {
            return None;
        };
        let mut test = Test {
            addends: Vec::new(),
            constant: *constant,
            allowed: allowed.clone(),
        };
        for &Addend { factor, term } in addends {
            let values = self.free_values(term);
            match values.and_then(|values| less(&test.allowed, factor, &values)) {
                Some(rest) => test.allowed = rest,
                None => test
                    .addends
                    .push(Addend::new(factor, self.listing.entries[term].term)),
            }
        }
        (test.addends.len() < addends.len()).then_some(test)
    }

    /// The values of a term that is a local, or a test of one, which nothing else has.
    fn free_values(&self, position: Position) -> Option<Ranges> {
        match self.private(position)? {
            View::Var(var) => Some(self.problem.domains[*var].clone()),
            View::In(subject, passing) => {
                let values = self.free_values(*subject)?;
                let passes = values.intersect(passing.ranges());
                Some(Ranges::range(
                    (passes == values).into(),
                    (!passes.is_empty()).into(),
                ))
            }
            _ => None,
        }
    }
}

/// All `total - factor * value`, unless they are too scattered or too large.
fn less(totals: &Ranges, factor: i64, values: &Ranges) -> Option<Ranges> {
    let is_dense = factor.abs() == 1;
    let count = match is_dense {
        true => values.ranges().len() as u64,
        false => values.size(),
    };
    if !values.is_finite() || count.saturating_mul(totals.ranges().len() as u64) > MAX_RANGES {
        return None;
    }
    let pieces = match is_dense {
        true => values.ranges().to_vec(),
        false => values.values().map(|value| (value, value)).collect(),
    };
    let mut rest = Ranges::default();
    for (first, last) in pieces {
        let ends = [first.checked_mul(factor)?, last.checked_mul(factor)?];
        for &(lo, hi) in totals.ranges() {
            let lo = end_less(lo, ends[0].max(ends[1]))?;
            let hi = end_less(hi, ends[0].min(ends[1]))?;
            rest = rest.union(&[(lo, hi)]);
        }
    }
    Some(rest)
}

/// An infinite end stays so, and no other may become so.
fn end_less(end: i64, amount: i64) -> Option<i64> {
    if end.abs() >= INF {
        return Some(end);
    }
    end.checked_sub(amount)
        .filter(|rest| rest.unsigned_abs() < INF as u64)
}
