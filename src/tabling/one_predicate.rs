//! All that is done for one predicate after the probe, under one budget.

use std::sync::Arc;

use tracing::info;

use super::check::Checked;
use super::job::Desk;
use super::{Job, Pipeline, conditions, second_opinion};
use crate::base::budget::{Budget, Stop};
use crate::base::error::{Result, counted};
use crate::base::threads::{join, parallel, spawn};
use crate::front::Halt;
use crate::front::call_group::{CallGroup, Callers, Outcome};
use crate::front::predicate::Predicate;
use crate::front::submodel::Submodel;
use crate::options::Options;
use crate::problem::Problem;
use crate::verify::{Checker, Claim, Script, Tools};

/// A predicate's groups before the check.
struct Unchecked<T> {
    outcomes: Vec<Outcome<T>>,
    script: Option<Arc<Script>>,
    /// One for each diagram that is to be used.
    claims: Vec<Claim>,
}

impl<T: Send> Pipeline<'_, T> {
    pub(super) fn table(
        &self,
        predicate: &Predicate,
        groups: &[CallGroup],
        budget: &Budget,
    ) -> Result<Checked<T>> {
        let name = predicate.name();
        let calls: usize = groups.iter().map(|group| group.calls).sum();
        info!(
            "`{name}`: {} in {}",
            counted(calls, "call"),
            counted(groups.len(), "group")
        );
        let tools = Tools::new(self.front.minizinc, budget);
        let beside = budget.cancellable();
        std::thread::scope(|scope| {
            let head_start = spawn(scope, || {
                self.head_start(predicate, groups, &tools, &beside)
            });
            let unchecked = self.build(predicate, groups, budget);
            if !unchecked.as_ref().is_ok_and(|it| !it.claims.is_empty()) {
                beside.cancel();
            }
            let unchecked = unchecked?;
            let mut checked = Checked::without_check(unchecked.outcomes);
            let claims = &unchecked.claims;
            if let Some(script) = unchecked.script.as_deref().filter(|_| !claims.is_empty()) {
                let options = self.pool.options;
                options.progress.enter(format!("checking {name}"));
                let tools = &tools;
                let checker = Checker { script, tools };
                let verdicts = checker.check(claims, options.verify, join(head_start));
                checked.record(predicate, claims, verdicts);
            }
            Ok(checked)
        })
    }

    fn build(
        &self,
        predicate: &Predicate,
        groups: &[CallGroup],
        budget: &Budget,
    ) -> Result<Unchecked<T>> {
        let name = predicate.name();
        let progress = &self.front.options.progress;
        progress.enter(format!("flattening {name}"));
        let submodels = self.pool.turns.patiently(
            || {
                self.front
                    .submodels(predicate, groups, budget, is_satisfiable)
            },
            |submodels| submodels.iter().flatten().any(is_short_of_memory),
        )?;
        progress.enter(format!("building {name}"));
        let flattened: Vec<&CallGroup> = submodels.iter().map(|each| &each.group).collect();
        let callers = Callers::of_each(flattened.iter().copied());
        let script = self.script(predicate, &flattened, groups).map(Arc::new);
        let desks: Vec<Desk> = (0..submodels.len())
            .map(|position| Desk::new(script.clone(), position))
            .collect();
        let work = submodels.into_iter().zip(&callers).zip(&desks);
        let outcomes = parallel(work, |((each, callers), desk)| {
            self.finish(predicate, each, callers, desk, budget)
        });
        let mut outcomes: Vec<Outcome<T>> = outcomes.into_iter().collect::<Result<_>>()?;
        conditions::keep_together(&predicate.conditions, &mut outcomes);
        let used = desks.into_iter().zip(&outcomes);
        let used = used.filter(|(_, outcome)| outcome.result.is_ok());
        Ok(Unchecked {
            claims: used.filter_map(|(desk, _)| desk.into_claim()).collect(),
            outcomes,
            script,
        })
    }

    fn finish(
        &self,
        predicate: &Predicate,
        flattened: Outcome<Submodel>,
        callers: &Callers,
        desk: &Desk,
        budget: &Budget,
    ) -> Result<Outcome<T>> {
        let Outcome { group, result } = flattened;
        let finished = result.map_err(Halt::Keep).and_then(|submodel| {
            budget.check_clock()?;
            (self.finish)(Job {
                predicate,
                group: &group,
                callers,
                submodel: second_opinion::confirmed(submodel, budget)?,
                budget,
                pool: self.pool,
                desk,
            })
        });
        let result = match finished {
            Ok(finished) => Ok(finished),
            Err(Halt::Fail(error)) => return Err(error),
            Err(Halt::Keep(stop)) => {
                let calls = counted(group.calls, "call");
                info!("`{}` keeps its body for {calls}: {stop}", predicate.name());
                Err(stop)
            }
        };
        Ok(Outcome { group, result })
    }
}

fn is_short_of_memory(outcome: &Outcome<Submodel>) -> bool {
    matches!(outcome.result, Err(Stop::Memory(_)))
}

fn is_satisfiable(problem: Problem, budget: &Budget) -> Result<bool, Stop> {
    let (mdd, _) = crate::engine::build(problem, &Options::default(), budget)?;
    Ok(!mdd.is_empty())
}
