//! All that is done for one predicate after the probe, under one budget.

use std::sync::Arc;

use tracing::info;

use super::check::Checked;
use super::desk::{self, Desk, Outbox};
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
use crate::verify::{Checker, Tools, Voucher};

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
        let checking = budget.cancellable();
        let tools = &Tools::new(self.front.minizinc, &checking);
        let (outbox, inbox) = desk::connected();
        std::thread::scope(|scope| {
            let verdicts = spawn(scope, || self.check(predicate, groups, inbox, tools));
            let outcomes = self.build(predicate, groups, outbox, tools, budget);
            let mut all = outcomes.iter().flatten();
            if !all.any(|outcome| outcome.result.is_ok()) {
                tools.cancel();
            }
            Ok(Checked::new(predicate, outcomes?, join(verdicts)))
        })
    }

    fn build(
        &self,
        predicate: &Predicate,
        groups: &[CallGroup],
        outbox: Outbox,
        tools: &Tools<'_>,
        budget: &Budget,
    ) -> Result<Vec<Outcome<T>>> {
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
        let desks = outbox.into_desks(script.clone(), submodels.len());
        if let Some(script) = &script {
            let vouchers = vouchers(&submodels, &desks);
            Checker { script, tools }.prepare_for(&vouchers, self.has_spare_core);
        }
        let work = submodels.into_iter().zip(&callers).zip(desks);
        let outcomes = parallel(work, |((each, callers), desk)| {
            self.finish(predicate, each, callers, &desk, budget)
        });
        let mut outcomes: Vec<Outcome<T>> = outcomes.into_iter().collect::<Result<_>>()?;
        conditions::keep_together(&predicate.conditions, &mut outcomes);
        Ok(outcomes)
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
            Ok(finished) => {
                desk.hand_in();
                Ok(finished)
            }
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

fn vouchers(submodels: &[Outcome<Submodel>], desks: &[Desk]) -> Vec<Voucher> {
    let each = submodels.iter().zip(desks);
    each.filter_map(|(flattened, desk)| desk.voucher(flattened.result.as_ref().ok()?))
        .collect()
}

fn is_short_of_memory(outcome: &Outcome<Submodel>) -> bool {
    matches!(outcome.result, Err(Stop::Memory(_)))
}

fn is_satisfiable(problem: Problem, budget: &Budget) -> Result<bool, Stop> {
    let (mdd, _) = crate::engine::build(problem, &Options::default(), budget)?;
    Ok(!mdd.is_empty())
}
