//! Tries a relation against its own constraints, on a few random partial assignments.
//!
//! A *dive* makes decisions until every column has a value. After each, it compares the values
//! that the constraints leave with those that the relation would. The draws are seeded and the work
//! is counted, so the outcome is the same on every machine.
//!
//! The dives also check the relation. The solver here shares no code with the engines, and each
//! has to accept what the other does.

mod exhaust;
mod supports;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::cluster::Origin;
use super::pattern::Pattern;
use super::propagator::{Found, Propagator, Store, any_value};
use super::thresholds::{CHECK_NODES, ENOUGH_WORK, MAX_DIVES, MIN_DIVES, MUCH_WORK};
use crate::base::ranges::Ranges;
use crate::diagram::mdd::Mdd;
use crate::minizinc::flatzinc::FlatVar;
use supports::supports;

/// What a relation deduces that its constraints do not.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Evidence {
    /// The share of a column's values that only the relation removes: the largest among the
    /// columns, averaged over the steps. Where holes are of no use, only the bounds count.
    pub pruned: f64,
    /// The same for the last column alone, which is a subexpression's result.
    pub pruned_last: f64,
    /// How many decisions of a dive lead nowhere, although the constraints do not fail on them.
    pub dead_ends: f64,
}

/// Why a trial gave no evidence.
#[derive(Debug, PartialEq)]
pub(super) enum Doubt {
    /// A constraint's arguments are not what its name needs.
    Malformed,
    /// The relation and its constraints disagree on a tuple.
    Mismatch,
}

pub(super) struct Trial<'a> {
    pattern: &'a Pattern,
    relation: &'a Mdd,
    origin: Origin,
    solver: Propagator,
    random: ChaCha8Rng,
    /// The sums of what [`Evidence`] averages.
    totals: Evidence,
    steps: usize,
}

impl<'a> Trial<'a> {
    pub fn new(pattern: &'a Pattern, relation: &'a Mdd, origin: Origin) -> Result<Self, Doubt> {
        let constraints = pattern.flat.constraints.iter();
        let constraints = constraints.zip(pattern.asks_for_domain.iter().copied());
        let solver = Propagator::new(pattern.flat.vars.len(), constraints);
        Ok(Self {
            pattern,
            relation,
            origin,
            solver: solver.ok_or(Doubt::Malformed)?,
            random: ChaCha8Rng::seed_from_u64(0),
            totals: Evidence::default(),
            steps: 0,
        })
    }

    /// The work done so far, in steps of about a simple propagator.
    pub fn work(&self) -> usize {
        self.solver.work
    }

    pub fn run(&mut self) -> Result<Evidence, Doubt> {
        let vars = self.pattern.flat.vars.iter();
        let mut root = Store::new(vars.map(|var| var.domain.clone()));
        if self.solver.propagate_all(&mut root).is_err() {
            return match self.relation.is_empty() {
                true => Ok(Evidence::default()),
                false => Err(Doubt::Mismatch),
            };
        }
        if self.relation.is_empty() {
            self.refute(&root, Found::Solution)?;
            return Ok(Evidence {
                pruned: 1.0,
                pruned_last: 1.0,
                dead_ends: 1.0,
            });
        }
        let mut dives = 0;
        while self.needs_more_than(dives) {
            let store = self.solver.copy(&root);
            self.dive(store)?;
            dives += 1;
        }
        let steps = self.steps.max(1) as f64;
        Ok(Evidence {
            pruned: self.totals.pruned / steps,
            pruned_last: self.totals.pruned_last / steps,
            dead_ends: self.totals.dead_ends / dives as f64,
        })
    }

    fn needs_more_than(&self, dives: usize) -> bool {
        let is_in_vain = self.work() > MUCH_WORK && self.totals.dead_ends == 0.0;
        match dives {
            0 => true,
            1..MIN_DIVES => !is_in_vain,
            _ => dives < MAX_DIVES && self.work() < ENOUGH_WORK,
        }
    }

    /// Invariant: some tuple of the relation fits the domains in `store`.
    fn dive(&mut self, mut store: Store) -> Result<(), Doubt> {
        loop {
            let domains = &store.domains.raw[..self.pattern.arity()];
            let supported = supports(self.relation, domains, &mut self.solver.work);
            let supported = supported.ok_or(Doubt::Mismatch)?;
            let Some(column) = self.next_column(&store) else {
                return self.refute(&store, Found::NoSolution);
            };
            self.compare(domains, &supported);
            self.try_unsupported(&store, column, &supported[column.index()])?;
            let values = self.decision(&store, column, &supported[column.index()]);
            let outcome = self.solver.decide(&mut store, column, &values);
            outcome.map_err(|_| Doubt::Mismatch)?;
        }
    }

    /// Fails if a short search below `store` ends as `wrong`.
    fn refute(&mut self, store: &Store, wrong: Found) -> Result<(), Doubt> {
        let found = self
            .solver
            .search(store, &mut { CHECK_NODES }, &mut self.random);
        if found == wrong {
            Err(Doubt::Mismatch)
        } else {
            Ok(())
        }
    }

    /// A column that has several values left. A row is filled from its start, as searches do.
    fn next_column(&mut self, store: &Store) -> Option<FlatVar> {
        let columns = self.pattern.columns();
        let open: Vec<FlatVar> = columns
            .filter(|&var| store.domains[var].size() > 1)
            .collect();
        match self.origin {
            Origin::Row => open.first().copied(),
            Origin::Scope | Origin::Subexpression => open.choose(&mut self.random).copied(),
        }
    }

    fn compare(&mut self, domains: &[Ranges], supported: &[Ranges]) {
        let mut most = 0.0_f64;
        let mut last = 0.0;
        for (column, (domain, support)) in domains.iter().zip(supported).enumerate() {
            last = match self.pattern.minds_holes[column] {
                true => 1.0 - support.size() as f64 / domain.size() as f64,
                false => {
                    1.0 - domain.intersect(&[support.bounds()]).size() as f64 / domain.size() as f64
                }
            };
            most = most.max(last);
        }
        self.totals.pruned += most;
        self.totals.pruned_last += last;
        self.steps += 1;
    }

    /// Tries a value that the relation rules out, to see whether the constraints notice.
    fn try_unsupported(
        &mut self,
        store: &Store,
        column: FlatVar,
        supported: &Ranges,
    ) -> Result<(), Doubt> {
        let domain = &store.domains[column];
        let unsupported = domain.intersect(supported.complement().ranges());
        if unsupported.is_empty() {
            return Ok(());
        }
        let value = Ranges::single(any_value(&unsupported, &mut self.random));
        let mut child = self.solver.copy(store);
        if self.solver.decide(&mut child, column, &value).is_err() {
            return Ok(());
        }
        self.totals.dead_ends += unsupported.size() as f64 / domain.size() as f64;
        self.refute(&child, Found::Solution)
    }

    /// Some of a column's values, but not all, with a supported one among them.
    fn decision(&mut self, store: &Store, column: FlatVar, supported: &Ranges) -> Ranges {
        // Most searches try the least value first. That also makes columns equal, which random
        // values seldom are.
        let value = match self.random.random_ratio(1, 3) {
            true => supported.bounds().0,
            false => any_value(supported, &mut self.random),
        };
        if self.origin == Origin::Row || self.pattern.minds_holes[column.index()] {
            return Ranges::single(value);
        }
        // A variable that gains nothing by holes in its domain is narrowed from one end, as a
        // search or an objective would do.
        let (lo, hi) = store.domains[column].bounds();
        match value == hi || (value > lo && self.random.random()) {
            true => Ranges::range(value, hi),
            false => Ranges::range(lo, value),
        }
    }
}
