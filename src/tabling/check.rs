//! The stage that holds a predicate's diagrams against its body.

use tracing::info;

use super::Pipeline;
use crate::base::budget::Budget;
use crate::front::call_group::{CallGroup, Outcome};
use crate::front::predicate::Predicate;
use crate::options::Verify;
use crate::verify::{Checker, Claim, HeadStart, Script, Tools, Verdict};

/// What became of a predicate's groups.
pub(super) struct Checked<T> {
    pub outcomes: Vec<Outcome<T>>,
    /// One for each outcome.
    pub verdicts: Vec<Verdict>,
}

impl<T> Pipeline<'_, T> {
    /// The text of the check for `groups`, if there is to be one. `probed` are the same groups as
    /// the probe found them.
    pub(super) fn script(
        &self,
        predicate: &Predicate,
        groups: &[&CallGroup],
        probed: &[CallGroup],
    ) -> Option<Script> {
        let is_wanted = self.pool.options.verify != Verify::Off;
        let probed = probed.first().filter(|_| is_wanted)?;
        Some(Script::new(self.front, predicate, groups, probed))
    }

    /// What the check can do while the diagrams are made. `budget` ends it.
    pub(super) fn head_start(
        &self,
        predicate: &Predicate,
        groups: &[CallGroup],
        tools: &Tools<'_>,
        budget: &Budget,
    ) -> HeadStart {
        // Otherwise the submodels may yet take top-level variables out of the groups.
        let are_final = groups.len() == 1 || predicate.reads().is_empty();
        let script = are_final.then(|| self.script(predicate, &Vec::from_iter(groups), groups));
        match &script.flatten() {
            Some(script) => Checker { script, tools }.head_start(budget),
            None => HeadStart::default(),
        }
    }
}

impl<T> Checked<T> {
    pub fn without_check(outcomes: Vec<Outcome<T>>) -> Self {
        Self {
            verdicts: vec![Verdict::Skipped; outcomes.len()],
            outcomes,
        }
    }

    /// Takes in the `verdicts` on `claims`. The other relations of a predicate are made in the same
    /// way as one that is wrong, so a mismatch keeps the body for all calls.
    pub fn record(&mut self, predicate: &Predicate, claims: &[Claim], verdicts: Vec<Verdict>) {
        for (claim, verdict) in claims.iter().zip(verdicts) {
            self.verdicts[claim.position()] = verdict;
        }
        let Some(stop) = self.verdicts.iter().find_map(Verdict::objection).cloned() else {
            return;
        };
        info!("`{}` keeps its body: {stop}", predicate.name());
        for (outcome, verdict) in self.outcomes.iter_mut().zip(&mut self.verdicts) {
            if outcome.result.is_ok() {
                outcome.result = Err(stop.clone());
            }
            *verdict = Verdict::Skipped;
        }
    }
}
