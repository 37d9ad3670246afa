//! Counts the verdicts, so that a run which compared too little is no pass.

use std::collections::BTreeMap;
use std::fmt;

use super::grammar::{Demand, Family};
use super::judge::{Exception, Verdict};

/// Of 100 models that must be tabled, how many must use a relation, and have solutions as well.
const LEAST_WITH_RELATION: usize = 85;
const LEAST_WITH_SOLUTIONS: usize = 70;

/// A run with fewer such models only looks at some seeds, and is too short for the two floors.
const SHORTEST_RUN: usize = 20;

/// Each exception may come once, and once more for so many models.
const MODELS_FOR_AN_EXCEPTION: usize = 200;
/// MiniZinc 2.6.4 itself fails on about one original in a hundred, most often a generic predicate
/// that reads a top-level variable.
const MODELS_FOR_A_REJECTION: usize = 60;

/// Each count is a part of the one before it.
#[derive(Default)]
struct Counts {
    models: usize,
    same: usize,
    with_relation: usize,
    with_solutions: usize,
}

impl Counts {
    fn add(&mut self, verdict: &Verdict) {
        self.models += 1;
        let Verdict::Same(evidence) = verdict else {
            return;
        };
        self.same += 1;
        if evidence.used_relation {
            self.with_relation += 1;
            self.with_solutions += usize::from(evidence.has_solutions);
        }
    }
}

impl fmt::Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{} models, {} the same, {} of them with a relation, {} of those with solutions",
            self.models, self.same, self.with_relation, self.with_solutions
        )
    }
}

#[derive(Default)]
pub struct Tally {
    all: Counts,
    /// Of the models that must be tabled.
    tabled: Counts,
    families: BTreeMap<&'static str, Counts>,
    /// The seeds of each exception.
    exceptions: BTreeMap<Exception, Vec<u64>>,
    failed: Vec<u64>,
}

impl Tally {
    pub fn add(&mut self, seed: u64, family: &Family, verdict: &Verdict) {
        self.all.add(verdict);
        self.families.entry(family.name).or_default().add(verdict);
        if family.demand == Demand::Tabled {
            self.tabled.add(verdict);
        }
        match verdict {
            Verdict::Same(_) => {}
            Verdict::Excepted(kind, _) => self.exceptions.entry(*kind).or_default().push(seed),
            Verdict::Failed(_) => self.failed.push(seed),
        }
    }

    /// Says which cap or floor the run breaks.
    fn breach(&self) -> Option<String> {
        for (exception, seeds) in &self.exceptions {
            let cap = match exception {
                Exception::Rejected => 1 + self.all.models / MODELS_FOR_A_REJECTION,
                _ => 1 + self.all.models / MODELS_FOR_AN_EXCEPTION,
            };
            if seeds.len() > cap {
                return Some(format!("{exception:?} came more than {cap} times"));
            }
        }
        let tabled = &self.tabled;
        if tabled.models < SHORTEST_RUN {
            return None;
        }
        if 100 * tabled.with_relation < LEAST_WITH_RELATION * tabled.models {
            return Some("too few models used a relation".into());
        }
        if 100 * tabled.with_solutions < LEAST_WITH_SOLUTIONS * tabled.models {
            return Some("too few models had solutions".into());
        }
        None
    }

    pub fn assert_within_caps(&self) {
        assert_eq!(self.breach(), None);
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (family, counts) in &self.families {
            writeln!(f, "{family}: {counts}")?;
        }
        writeln!(f, "in all: {}", self.all)?;
        for (exception, seeds) in &self.exceptions {
            writeln!(f, "exception {exception:?}: {} {seeds:?}", seeds.len())?;
        }
        write!(f, "failed: {} {:?}", self.failed.len(), self.failed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::generated::families::BASIC;
    use crate::generated::judge::Evidence;

    const TELLING: Verdict = Verdict::Same(Evidence {
        used_relation: true,
        has_solutions: true,
    });

    /// The breach of a run of 100 models, of which `count` end in `verdict`.
    fn breach(count: u64, verdict: &Verdict) -> Option<String> {
        let mut tally = Tally::default();
        for seed in 0..100 {
            tally.add(seed, &BASIC, if seed < count { verdict } else { &TELLING });
        }
        tally.breach()
    }

    #[test]
    fn exceptions_are_capped() {
        let rejected = Verdict::Excepted(Exception::Rejected, String::new());
        assert!(breach(2, &rejected).is_none());
        assert!(breach(3, &rejected).is_some());
        let disputed = Verdict::Excepted(Exception::Disputed, String::new());
        assert!(breach(1, &disputed).is_none());
        assert!(breach(2, &disputed).is_some());
    }

    #[test]
    fn a_run_that_compares_bodies_with_themselves_is_no_pass() {
        let idle = Verdict::Same(Evidence {
            used_relation: false,
            has_solutions: true,
        });
        assert!(breach(40, &idle).is_some());
    }
}
