//! Holds each diagram against its predicate's body, by other means than those that built it.
//!
//! The check writes models of its own, and flattens them with the plain standard library. It uses
//! neither the FlatZinc reader, nor the lowering, the terms or the engines.
//!
//! | module | job |
//! |---|---|
//! | [`script`] | the MiniZinc text that calls the body |
//! | [`trials`] | chooses the tuples to try, from the diagram |
//! | [`evaluate`] | has MiniZinc flatten a call of the body for each |
//! | [`search`] | asks a solver instead, where the body has free locals or sees domains |
//! | [`proof`] | has a solver show both inclusions for a whole relation |

mod claim;
mod evaluate;
mod proof;
mod script;
mod search;
mod slices;
mod tools;
mod trials;
mod values;
mod verdict;

use rustc_hash::FxHashSet;
use tracing::info;

use crate::base::error::counted;
use crate::base::options::Verify;
use crate::base::threads::parallel;
pub(crate) use claim::Claim;
use script::Method;
pub(crate) use script::Script;
pub(crate) use search::HeadStart;
pub(crate) use tools::Tools;
use trials::{Allowance, Trials};
use verdict::Doubt;
pub(crate) use verdict::Verdict;

/// Checks the relations of one predicate.
#[derive(Clone, Copy)]
pub(crate) struct Checker<'a> {
    pub script: &'a Script,
    pub tools: &'a Tools<'a>,
}

/// A claim with the tuples that are tried for it.
struct Exam<'a> {
    claim: &'a Claim,
    trials: Trials,
}

/// For each trial of an exam, whether the body holds.
type Answers = Result<Vec<bool>, Doubt>;

impl Exam<'_> {
    /// The first tuple on which the diagram differs from `answers`, which has one for each trial.
    fn first_difference(&self, answers: &[bool]) -> Option<Vec<i64>> {
        debug_assert_eq!(answers.len(), self.trials.rows.len());
        let tuples = self.trials.rows.iter().map(|row| self.claim.tuple_in(row));
        let mut pairs = tuples.zip(answers);
        let (tuple, _) = pairs.find(|(tuple, holds)| self.claim.is_refuted_by(tuple, **holds))?;
        Some(tuple)
    }
}

impl Checker<'_> {
    /// A verdict for each claim, in their order. `depth` is not [`Verify::Off`].
    pub fn check(&self, claims: &[Claim], depth: Verify, head_start: HeadStart) -> Vec<Verdict> {
        debug_assert_ne!(depth, Verify::Off);
        let evaluated = parallel(claims, |claim| self.against_evaluations(claim));
        let others = claims.iter().filter(|claim| claim.evaluated.is_none());
        let mut examined = self
            .examine(others.collect(), depth, head_start)
            .into_iter();
        let verdicts = evaluated.into_iter();
        verdicts
            .filter_map(|verdict| verdict.or_else(|| examined.next()))
            .collect()
    }

    /// The verdict on a relation whose body has been evaluated for every tuple, if it is one.
    fn against_evaluations(&self, claim: &Claim) -> Option<Verdict> {
        let holding: FxHashSet<&Vec<i64>> = claim.evaluated.as_ref()?.iter().collect();
        let mut all = claim.evaluated.iter().flat_map(|tuples| tuples.iter());
        let lost = all.find(|tuple| !claim.mdd.contains(tuple)).cloned();
        let mut members = claim.mdd.tuples();
        let difference = lost.or_else(|| members.find(|tuple| !holding.contains(tuple)));
        Some(match difference {
            Some(tuple) => self.mismatch(claim, &tuple),
            None => Verdict::Proved,
        })
    }

    fn examine(&self, claims: Vec<&Claim>, depth: Verify, head_start: HeadStart) -> Vec<Verdict> {
        if claims.is_empty() {
            return Vec::new();
        }
        let exams = parallel(claims.iter().copied(), |claim| {
            let slots = &self.script.cases[claim.case].slots;
            let allowance = Allowance::new(claim.weight + self.script.unread, claims.len());
            let trials = Trials::choose(claim, slots, allowance);
            Exam { claim, trials }
        });
        let tuples: usize = exams.iter().map(|exam| exam.trials.rows.len()).sum();
        info!(
            "`{}`: checking {} on {}",
            self.script.name,
            counted(claims.len(), "relation"),
            counted(tuples, "tuple")
        );
        let answers = self.answers(&exams, head_start);
        let mut verdicts = Vec::new();
        for (exam, answers) in exams.iter().zip(answers) {
            verdicts.push(self.mark(exam, answers));
        }
        if depth == Verify::Sample || verdicts.iter().any(|it| it.objection().is_some()) {
            return verdicts;
        }
        parallel(exams.iter().zip(verdicts), |(exam, sampled)| {
            self.deepen(exam, sampled)
        })
    }

    /// MiniZinc's answers where it has them, and a solver's for the rest.
    fn answers(&self, exams: &[Exam<'_>], head_start: HeadStart) -> Vec<Answers> {
        let evaluated = match self.script.method {
            Method::Evaluation => self.evaluate(exams),
            Method::Search => vec![None; exams.len()],
        };
        let mut open = Vec::new();
        for (exam, answers) in exams.iter().zip(&evaluated) {
            if answers.is_none() {
                open.push(exam);
            }
        }
        let mut searched = self.search(&open, head_start).into_iter();
        let evaluated = evaluated.into_iter();
        evaluated
            .filter_map(|answers| answers.map(Ok).or_else(|| searched.next()))
            .collect()
    }

    fn mark(&self, exam: &Exam<'_>, answers: Answers) -> Verdict {
        let answers = match answers {
            Ok(answers) => answers,
            Err(doubt) => return Verdict::Unchecked(doubt),
        };
        // The members of one diagram are known. Those that several have in common may be missed.
        let needs_member = exam.claim.is_in_parts() && !exam.trials.is_whole;
        match exam.first_difference(&answers) {
            Some(tuple) => self.mismatch(exam.claim, &tuple),
            None if needs_member && !answers.contains(&true) => Verdict::Unchecked(Doubt::NoMember),
            None => Verdict::Sampled,
        }
    }

    fn mismatch(&self, claim: &Claim, tuple: &[i64]) -> Verdict {
        let fixed = &self.script.cases[claim.case].fixed_arguments;
        Verdict::Mismatch(claim.objection(fixed, tuple))
    }

    /// Goes on from the verdict on a sample to one on the whole relation.
    fn deepen(&self, exam: &Exam<'_>, sampled: Verdict) -> Verdict {
        let is_sampled = matches!(sampled, Verdict::Sampled);
        if is_sampled && exam.trials.is_whole && self.script.unread == 0 {
            return Verdict::Proved;
        }
        match self.counterexample(exam.claim) {
            Ok(None) => Verdict::Proved,
            Ok(Some(tuple)) => self.mismatch(exam.claim, &tuple),
            Err(doubt) if is_sampled => Verdict::Unproved(doubt),
            Err(_) => sampled,
        }
    }
}
