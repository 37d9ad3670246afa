//! One predicate whose calls are known, and the steps that every command takes with it.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use tracing::info;

use super::{Job, conditions, second_opinion};
use crate::annotated::extract::call_group::{CallGroup, Callers, Outcome};
use crate::annotated::extract::predicate::Predicate;
use crate::annotated::extract::submodel::Submodel;
use crate::annotated::extract::{Extractor, Halt};
use crate::base::budget::{Budget, Stop};
use crate::base::error::{Result, counted};
use crate::base::options::Options;
use crate::base::threads::parallel;
use crate::build::pool::Pool;
use crate::build::problem::Problem;

/// The jobs leave one part in so many of the time to the check, up to a limit.
const RESERVED_PART: u32 = 5;
const LONGEST_RESERVE: Duration = Duration::from_secs(5);

pub(crate) struct Task<'a> {
    pub extractor: &'a Extractor<'a>,
    pub predicate: &'a Predicate,
    /// Its calls, as the probe found them.
    pub groups: &'a [CallGroup],
    /// What is left of its limits.
    pub budget: &'a Budget,
    pub(super) pool: &'a Pool<'a>,
}

impl Task<'_> {
    /// Flattens the body for each group.
    pub fn submodels(&self) -> Result<Vec<Outcome<Submodel>>> {
        let name = self.predicate.name();
        let calls: usize = self.groups.iter().map(|group| group.calls).sum();
        info!(
            "`{name}`: {} in {}",
            counted(calls, "call"),
            counted(self.groups.len(), "group")
        );
        self.enter("flattening");
        self.pool.turns.patiently(
            || {
                self.extractor
                    .submodels(self.predicate, self.groups, self.budget, is_satisfiable)
            },
            |submodels| submodels.iter().flatten().any(is_short_of_memory),
        )
    }

    /// The same with the places of the constraints. There are none if that fails.
    fn traced_submodels(&self) -> Vec<Outcome<Submodel>> {
        info!(
            "flattening `{}` again, for its lines",
            self.predicate.name()
        );
        let tracing = self.extractor.tracing();
        let traced = tracing.submodels(self.predicate, self.groups, self.budget, is_satisfiable);
        traced.unwrap_or_default()
    }

    /// Does `work` for each group that has a submodel, on all cores. The outcomes keep their order.
    pub fn each_group<T: Send>(
        &self,
        submodels: Vec<Outcome<Submodel>>,
        work: impl Fn(Job<'_>) -> Result<T, Halt> + Sync,
    ) -> Result<Vec<Outcome<T>>> {
        self.enter("building");
        let callers = Callers::of_each(submodels.iter().map(|each| &each.group));
        let mut numbered = Vec::from_iter(submodels.into_iter().enumerate());
        // If the time runs out, as many as possible are finished.
        numbered.sort_by_cached_key(|(_, each)| each.result.as_ref().map_or(0, size));
        let budget = &self.budget_for_jobs(callers.len());
        let traced = &OnceLock::new();
        let finished = AtomicUsize::new(0);
        let progress = self.budget.progress();
        progress.set_relations(0, callers.len());
        let mut outcomes = parallel(numbered, |(position, Outcome { group, result })| {
            let done = result.map_err(Halt::Keep).and_then(|submodel| {
                budget.check_clock()?;
                work(Job {
                    predicate: self.predicate,
                    group: &group,
                    position,
                    callers: &callers[position],
                    submodel: second_opinion::confirmed(submodel, budget)?,
                    budget,
                    start: Instant::now(),
                    pool: self.pool,
                    trace: &|| traced.get_or_init(|| self.traced_submodels()),
                })
            });
            progress.set_relations(1 + finished.fetch_add(1, Relaxed), callers.len());
            (position, self.outcome(group, done))
        });
        outcomes.sort_by_key(|(position, _)| *position);
        let outcomes = outcomes.into_iter().map(|(_, outcome)| outcome);
        let mut outcomes: Vec<Outcome<T>> = outcomes.collect::<Result<_>>()?;
        conditions::keep_together(&self.predicate.conditions, &mut outcomes);
        Ok(outcomes)
    }

    /// Of several jobs, some may run out of time. The others then still need some for their check.
    fn budget_for_jobs(&self, jobs: usize) -> Budget {
        let reserve = match jobs {
            0 | 1 => Duration::ZERO,
            _ => LONGEST_RESERVE.min(self.budget.time_left() / RESERVED_PART),
        };
        self.budget.clone().having_spent(reserve)
    }

    /// Tells the user which stage the predicate has reached.
    pub fn enter(&self, stage: &str) {
        let progress = &self.extractor.options.progress;
        progress.enter(format!("{stage} {}", self.predicate.name()));
    }

    fn outcome<T>(&self, group: CallGroup, done: Result<T, Halt>) -> Result<Outcome<T>> {
        let result = match done {
            Ok(done) => Ok(done),
            Err(Halt::Fail(error)) => return Err(error),
            Err(Halt::Keep(stop)) => {
                let name = self.predicate.name();
                let calls = counted(group.calls, "call");
                info!("`{name}` keeps its body for {calls}: {stop}");
                Err(stop)
            }
        };
        Ok(Outcome { group, result })
    }
}

/// A rough measure of the work of building its relation.
fn size(submodel: &Submodel) -> u64 {
    let domains = submodel.subproblem.problem.domains.iter();
    domains
        .map(|domain| u64::from(domain.size().max(1).ilog2()))
        .sum()
}

fn is_short_of_memory(outcome: &Outcome<Submodel>) -> bool {
    matches!(outcome.result, Err(Stop::Memory(_)))
}

fn is_satisfiable(problem: Problem, budget: &Budget) -> Result<bool, Stop> {
    let (mdd, _) = crate::build::engine::build(problem, &Options::default(), budget)?;
    Ok(!mdd.is_empty())
}
