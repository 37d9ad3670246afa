//! The stage that holds a predicate's diagrams against its body.

use tracing::info;

use super::Pipeline;
use super::desk::Inbox;
use crate::base::threads::{join, spawn};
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

    /// What the check can do while the diagrams are made.
    fn head_start(
        &self,
        predicate: &Predicate,
        groups: &[CallGroup],
        tools: &Tools<'_>,
    ) -> HeadStart {
        // Otherwise the submodels may yet take top-level variables out of the groups.
        let are_final = groups.len() == 1 || predicate.reads().is_empty();
        let script = are_final.then(|| self.script(predicate, &Vec::from_iter(groups), groups));
        match &script.flatten() {
            Some(script) => Checker { script, tools }.head_start(),
            None => HeadStart::default(),
        }
    }

    /// Checks the diagrams that come to `inbox`, beside the jobs that make them. It gives each
    /// verdict with its group's position.
    pub(super) fn check(
        &self,
        predicate: &Predicate,
        groups: &[CallGroup],
        inbox: Inbox,
        tools: &Tools<'_>,
    ) -> Vec<(usize, Verdict)> {
        let (handed, head_start) = std::thread::scope(|scope| {
            let head_start = spawn(scope, || self.head_start(predicate, groups, tools));
            let handed = inbox.collect();
            if handed.is_none() {
                tools.cancel();
            }
            (handed, join(head_start))
        });
        let Some((script, claims)) = handed else {
            return Vec::new();
        };
        let options = self.pool.options;
        options
            .progress
            .enter(format!("checking {}", predicate.name()));
        let script = &script;
        let verdicts = Checker { script, tools }.check(&claims, options.verify, head_start);
        claims.iter().map(Claim::position).zip(verdicts).collect()
    }
}

impl<T> Checked<T> {
    /// `found` has the verdicts with their outcomes' positions. The other relations of a predicate
    /// are made in the same way as one that is wrong, so a mismatch keeps the body for all calls.
    pub fn new(
        predicate: &Predicate,
        mut outcomes: Vec<Outcome<T>>,
        found: Vec<(usize, Verdict)>,
    ) -> Self {
        let mut verdicts = vec![Verdict::Skipped; outcomes.len()];
        if let Some(stop) = found.iter().find_map(|(_, verdict)| verdict.objection()) {
            info!("`{}` keeps its body: {stop}", predicate.name());
            for outcome in outcomes.iter_mut().filter(|it| it.result.is_ok()) {
                outcome.result = Err(stop.clone());
            }
        }
        for (position, verdict) in found {
            if outcomes[position].result.is_ok() {
                verdicts[position] = verdict;
            }
        }
        Self { outcomes, verdicts }
    }
}
