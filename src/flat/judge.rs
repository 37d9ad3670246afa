//! Builds and tries each distinct pattern once, and decides for each cluster whether it pays.
//!
//! All work is counted against an allowance that grows with the model, so a model with nothing to
//! gain costs little, and the same input gives the same output on every machine.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use tracing::debug;

use super::assess::{Assessed, Assessor, Refusal};
use super::cluster::{Candidate, Cluster, Effect, Origin};
use super::cones::Cones;
use super::distinct::Distinct;
use super::pattern::{Family, Pattern};
use super::payoff::{self, Balance, Verdict};
use super::plan::Plan;
use super::thresholds::{
    BASE_CELLS, BASE_WORK, BOLD_CELLS, BOLD_WORK, CELLS_PER_CONSTRAINT, CLUSTER_WORK,
    FAMILY_MISSES, FAMILY_WASTE, GAINFUL_WORK, LONG_ROW_WORK, MAX_PAIRS, MISSES_PER_HIT,
    PART_KEPT_FOR_TABLES, PATTERN_WORK, ROW_SEARCH_WORK, TABLE_WORK, WORK_PER_CONSTRAINT,
    WORK_PER_PAIR,
};
use crate::base::budget::Stop;
use crate::base::error::counted;

/// The reference count of a relation that no call has yet. The table of patterns holds one
/// reference, and the caller holds the other.
const FIRST_USE: usize = 2;

/// How a family has fared. A *hit* is a member that was tabled, and a *miss* one that was not.
#[derive(Default)]
struct Record {
    offered: u32,
    hits: u32,
    misses: u32,
    last_miss: Option<Verdict>,
    /// The work that its misses took.
    wasted: u64,
}

impl Record {
    /// The verdict that may be assumed for the next member, without a try.
    fn assumed(&self, most_waste: u64) -> Option<Verdict> {
        let is_hopeless = self.misses >= FAMILY_MISSES + MISSES_PER_HIT * self.hits;
        let is_due = self.offered.is_power_of_two();
        let is_costly = self.wasted > most_waste * (1 + u64::from(self.hits));
        self.last_miss
            .filter(|_| is_costly || (is_hopeless && !is_due))
    }
}

pub(super) struct Judge<'a> {
    cones: &'a Cones<'a>,
    assessor: Assessor<'a>,
    distinct: Distinct,
    pub patterns: FxHashMap<Pattern, Result<Rc<Assessed>, Refusal>>,
    families: FxHashMap<Family, Record>,
    work_left: u64,
    /// The part of the allowance that rows must leave.
    work_for_tables: u64,
    long_row_work_left: u64,
    gainful_work_left: u64,
    cells_left: u64,
    pub plan: Plan,
    /// The limit on time or memory that ended the search, if one did.
    pub stop: Option<Stop>,
    /// How many relations disagreed with their constraints, and were not used.
    pub mismatches: usize,
}

impl<'a> Judge<'a> {
    pub fn new(cones: &'a Cones<'a>, assessor: Assessor<'a>) -> Self {
        let constraints = cones.graph.roles.len() as u64;
        let allowance = |base| assessor.scaled(base + WORK_PER_CONSTRAINT * constraints, BOLD_WORK);
        let work = allowance(BASE_WORK);
        Self {
            cones,
            assessor,
            distinct: Distinct::new(cones.graph),
            patterns: FxHashMap::default(),
            families: FxHashMap::default(),
            work_left: work,
            work_for_tables: work / PART_KEPT_FOR_TABLES,
            long_row_work_left: allowance(LONG_ROW_WORK),
            gainful_work_left: GAINFUL_WORK * work,
            cells_left: assessor
                .scaled(BASE_CELLS + CELLS_PER_CONSTRAINT * constraints, BOLD_CELLS),
            plan: Plan::new(cones.graph),
            stop: None,
            mismatches: 0,
        }
    }

    pub fn has_stopped(&self) -> bool {
        self.is_past_limit() || self.work_left == 0
    }

    /// Whether a build has met a limit, or the time has run out between builds.
    pub fn is_past_limit(&self) -> bool {
        self.stop.is_some() || self.assessor.budget.check_clock().is_err()
    }

    pub fn assessor(&self) -> Assessor<'a> {
        self.assessor
    }

    /// A solver with a linear relaxation does better with a row's own constraints than with its diagram.
    pub fn takes_rows(&self) -> bool {
        !self.assessor.target.relaxes()
    }

    /// Counts the work of looking for a row of this length. Says whether to go on.
    pub fn spend_on_search(&mut self, length: usize) -> bool {
        self.spend(ROW_SEARCH_WORK * length as u64);
        self.work_left > self.work_for_tables
    }

    /// Tables a candidate if that pays.
    pub fn consider(&mut self, candidate: Candidate) -> Verdict {
        if self.has_stopped() || candidate.arity() == 0 {
            return Verdict::NoGain;
        }
        let cluster = Cluster::new(self.cones, candidate);
        self.spend(CLUSTER_WORK * cluster.own.len() as u64);
        let family = Family::of(self.cones.graph, &cluster);
        let record = self.families.entry(family).or_default();
        record.offered += 1;
        if let Some(verdict) = record.assumed(self.assessor.scaled(FAMILY_WASTE, BOLD_WORK)) {
            return verdict;
        }

        let work_before = self.work_left;
        let long_row_work_before = self.long_row_work_left;
        let verdict = self.try_cluster(cluster, family);
        let record = self.families.entry(family).or_default();
        if verdict == Verdict::Tabled {
            record.hits += 1;
            self.work_left += self.refund(work_before - self.work_left);
            self.long_row_work_left += self.refund(long_row_work_before - self.long_row_work_left);
        } else {
            record.misses += 1;
            record.wasted += work_before - self.work_left;
            record.last_miss = Some(verdict);
        }
        verdict
    }

    pub fn work_left(&self) -> u64 {
        self.work_left
    }

    /// Starts a new allowance.
    pub fn renew(&mut self, work: u64) {
        self.work_left = work;
    }

    /// The relation of a candidate, whether it pays or not.
    pub fn relation_of(&mut self, candidate: Candidate) -> Option<Rc<Assessed>> {
        let cluster = Cluster::new(self.cones, candidate);
        self.spend(CLUSTER_WORK * cluster.own.len() as u64);
        self.assessed(&cluster).ok()
    }

    /// How much of some work does not count, as it led to a gain.
    fn refund(&mut self, work: u64) -> u64 {
        let refund = work.min(self.gainful_work_left);
        self.gainful_work_left -= refund;
        refund
    }

    pub fn spend(&mut self, work: u64) {
        self.work_left = self.work_left.saturating_sub(work);
    }

    fn try_cluster(&mut self, cluster: Cluster, family: Family) -> Verdict {
        let effect = cluster.effect(self.cones, |var| self.plan.is_column(var));
        // A subtotal takes the place of its addends, so it cannot be posted beside them.
        if cluster.candidate.subtotal.is_some() && matches!(effect, Effect::Add) {
            return Verdict::NoGain;
        }
        let assessed = match self.assessed(&cluster) {
            Ok(assessed) => assessed,
            Err(Refusal::TooLarge) => return Verdict::TooLarge,
            Err(_) => return Verdict::NoGain,
        };
        if !self.fits_solver(&cluster.candidate, &assessed) {
            return Verdict::NoGain;
        }
        let target = self.assessor.target;
        let balance = Balance::of(self.cones.graph, &cluster, &effect, &assessed, target);
        let verdict = match payoff::verdict(&balance, target, self.assessor.is_bold) {
            Verdict::Tabled if assessed.size.cells > self.cells_left => Verdict::TooLarge,
            verdict => verdict,
        };
        if self.families[&family].offered.is_power_of_two() {
            let number = self.families[&family].offered;
            let constraints = counted(cluster.own.len(), "constraint");
            let outcome = if verdict == Verdict::Tabled {
                "pays"
            } else {
                "does not pay"
            };
            debug!("cluster {number} of its family, with {constraints}, {outcome}: {balance}");
        }
        if verdict == Verdict::Tabled {
            self.cells_left -= assessed.size.cells;
            if Rc::strong_count(&assessed) == FIRST_USE {
                self.assessor.pool.keep(&assessed.tentative);
            }
            self.plan.add(cluster, effect, assessed, balance);
        }
        verdict
    }

    /// Whether the solver can take the numbers that a subtotal brings into its sum.
    fn fits_solver(&self, candidate: &Candidate, assessed: &Assessed) -> bool {
        let Some(subtotal) = &candidate.subtotal else {
            return true;
        };
        let (least, most) = assessed.bounds_of_last_column();
        let bound = self.plan.bound_of_sum(self.cones.graph, subtotal.sum) - least;
        (most - least).max(bound.abs()) <= self.assessor.target.largest_number()
    }

    /// The most work for the table of a pattern.
    fn table_work(&self, pattern: &Pattern) -> u64 {
        let usual = self.assessor.scaled(TABLE_WORK, BOLD_WORK);
        let columns = pattern.flat.vars.iter().take(2);
        let pairs = columns.fold(1, |pairs, var| var.domain.size().saturating_mul(pairs));
        match pattern.arity() == 2 && pairs <= MAX_PAIRS {
            true => usual.max(WORK_PER_PAIR * pairs),
            false => usual,
        }
    }

    fn assessed(&mut self, cluster: &Cluster) -> Result<Rc<Assessed>, Refusal> {
        self.spend(PATTERN_WORK * (cluster.own.len() + cluster.borrowed.len()) as u64);
        let pattern =
            Pattern::of(self.cones.graph, &self.distinct, cluster).ok_or(Refusal::TooLarge)?;
        if let Some(known) = self.patterns.get(&pattern) {
            return known.clone();
        }
        let origin = cluster.candidate.origin;
        let extra = if origin == Origin::Row {
            self.long_row_work_left
        } else {
            0
        };
        let table_work = self.table_work(&pattern);
        let allowance = table_work.min(self.work_left) + extra;
        let mut spent = 0;
        let outcome = self
            .assessor
            .assess(&pattern, origin, allowance, &mut spent)
            .map(Rc::new);
        let beyond_a_table = spent.saturating_sub(table_work).min(extra);
        self.long_row_work_left -= beyond_a_table;
        self.spend(spent - beyond_a_table);
        match &outcome {
            Err(Refusal::Limit(stop)) => self.stop = Some(stop.clone()),
            Err(Refusal::Mismatch) => self.mismatches += 1,
            Err(refusal) => {
                let constraints = counted(pattern.flat.constraints.len(), "constraint");
                let columns = counted(pattern.arity(), "column");
                let cause = match refusal {
                    Refusal::TooLarge => "too large",
                    _ => "not understood",
                };
                debug!("a cluster of {constraints} and {columns} is {cause}, after {spent} steps");
            }
            Ok(_) => {}
        }
        self.patterns.insert(pattern, outcome.clone());
        outcome
    }
}
