//! The one pipeline of the source route. For the predicates of a model:
//!
//! 1. The probe finds the calls, and sorts them into groups.
//! 2. Each group's submodel is flattened to a subproblem.
//! 3. The command finishes each [`Job`], as a rule by [`Job::build`] and the choice of a form.
//!
//! A body that is kept may call other predicates, so the probe runs again for those.

mod job;
mod second_opinion;

use std::time::{Duration, Instant};

use tracing::info;

use crate::base::budget::{Budget, Stop};
use crate::base::error::{Result, counted};
use crate::base::threads::parallel;
use crate::front::call_group::{CallGroup, Outcome};
use crate::front::predicate::Predicate;
use crate::front::probe::{Bodies, Calls};
use crate::front::submodel::Submodel;
use crate::front::{Front, Halt};
use crate::options::Options;
use crate::pool::Pool;
use crate::problem::Problem;
pub(crate) use job::Job;

/// What a command does with each group.
pub(crate) type Finish<'a, T> = dyn Fn(Job<'_>) -> Result<T, Halt> + Sync + 'a;

/// What became of the predicates.
pub(crate) struct Tabling<T> {
    /// For each predicate, in their order, an outcome for each of its groups.
    pub outcomes: Vec<Vec<Outcome<T>>>,
    pub warnings: Vec<String>,
    pub probe_time: Duration,
}

struct Pipeline<'a, T> {
    front: &'a Front<'a>,
    predicates: &'a [Predicate],
    bodies: Bodies,
    pool: &'a Pool<'a>,
    finish: &'a Finish<'a, T>,
}

/// `options` gives the limits of each predicate; the probe has those of `front`.
pub(crate) fn run<T: Send>(
    front: &Front<'_>,
    predicates: &[Predicate],
    options: &Options,
    bodies: Bodies,
    finish: &Finish<'_, T>,
) -> Result<Tabling<T>> {
    let pool = Pool::new(options)?;
    let pipeline = Pipeline {
        front,
        predicates,
        bodies,
        pool: &pool,
        finish,
    };
    let mut tabling = pipeline.run()?;
    tabling.warnings.extend(pool.into_warnings());
    Ok(tabling)
}

impl<T: Send> Pipeline<'_, T> {
    fn run(&self) -> Result<Tabling<T>> {
        let mut tabling = Tabling {
            outcomes: Vec::new(),
            warnings: Vec::new(),
            probe_time: Duration::ZERO,
        };
        // The positions of the predicates whose bodies the probe marks.
        let mut marked = Vec::new();
        for (position, predicate) in self.predicates.iter().enumerate() {
            tabling.outcomes.push(match &predicate.obstacle {
                Some(obstacle) => without_calls(predicate, obstacle.clone()),
                None => {
                    marked.push(position);
                    Vec::new()
                }
            });
        }
        if marked.is_empty() {
            self.front.check()?;
        }
        let mut due = marked.clone();
        while !due.is_empty() {
            self.round(&marked, &due, &mut tabling)?;
            let kept: Vec<usize> = marked
                .extract_if(.., |&mut position| is_kept(&tabling.outcomes[position]))
                .collect();
            due = self.called_by(&kept, &marked);
        }
        Ok(tabling)
    }

    /// Probes for the `marked` predicates, and takes those that are `due` through the other stages.
    fn round(&self, marked: &[usize], due: &[usize], tabling: &mut Tabling<T>) -> Result<()> {
        let start = Instant::now();
        let predicates: Vec<&Predicate> = marked.iter().map(|&at| &self.predicates[at]).collect();
        let probed = self.front.probe(&predicates, self.bodies)?;
        tabling.probe_time += start.elapsed();
        if probed.is_inconsistent {
            tabling.warnings.push(format!(
                "{}: MiniZinc finds the model unsatisfiable by flattening it, so no call is left \
                 to table",
                self.front.source.model_path().display()
            ));
        }
        let work = marked.iter().zip(probed.calls);
        let work = work.filter(|(position, _)| due.contains(position));
        let results = parallel(work, |(&position, calls)| {
            self.table(&self.predicates[position], calls)
        });
        debug_assert!(due.is_sorted() && marked.is_sorted());
        for (&position, outcomes) in due.iter().zip(results) {
            tabling.outcomes[position] = outcomes?;
        }
        Ok(())
    }

    /// Those of `others` that a `kept` body calls. The probe has not seen these calls.
    fn called_by(&self, kept: &[usize], others: &[usize]) -> Vec<usize> {
        let mut called = Vec::new();
        if self.bodies == Bodies::Kept {
            return called;
        }
        for caller in kept.iter().map(|&position| &self.predicates[position]) {
            let callees = self.front.source.called_from(caller.item);
            for &other in others {
                let callee = &self.predicates[other];
                if callees.contains(&callee.item) {
                    info!(
                        "`{}` keeps its body, so `{}` has more calls; probing again",
                        caller.name(),
                        callee.name()
                    );
                    called.push(other);
                }
            }
        }
        called.sort_unstable();
        called.dedup();
        called
    }

    /// Everything that is done for one predicate, under one budget.
    fn table(&self, predicate: &Predicate, calls: Calls) -> Result<Vec<Outcome<T>>> {
        let groups = match calls {
            Calls::Found(groups) => groups,
            Calls::Unknown(stop) => return Ok(without_calls(predicate, stop)),
        };
        let name = predicate.name();
        let calls: usize = groups.iter().map(|group| group.calls).sum();
        info!(
            "`{name}`: {} in {}",
            counted(calls, "call"),
            counted(groups.len(), "group")
        );
        let budget = self.pool.options.budget();
        let progress = &self.front.options.progress;
        progress.enter(format!("flattening {name}"));
        let submodels = self.pool.turns.patiently(
            || {
                self.front
                    .submodels(predicate, &groups, &budget, is_satisfiable)
            },
            |submodels| submodels.iter().flatten().any(is_short_of_memory),
        )?;
        progress.enter(format!("building {name}"));
        let outcomes = parallel(submodels, |each| self.finish(predicate, each, &budget));
        outcomes.into_iter().collect()
    }

    fn finish(
        &self,
        predicate: &Predicate,
        flattened: Outcome<Submodel>,
        budget: &Budget,
    ) -> Result<Outcome<T>> {
        let Outcome { group, result } = flattened;
        let finished = result.map_err(Halt::Keep).and_then(|submodel| {
            (self.finish)(Job {
                submodel: second_opinion::confirmed(submodel, budget)?,
                budget,
                pool: self.pool,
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

/// The one outcome of a predicate whose calls are not known.
fn without_calls<T>(predicate: &Predicate, stop: Stop) -> Vec<Outcome<T>> {
    info!("`{}` keeps its body: {stop}", predicate.name());
    vec![Outcome {
        group: CallGroup::default(),
        result: Err(stop),
    }]
}

fn is_kept<T>(outcomes: &[Outcome<T>]) -> bool {
    outcomes.iter().any(|outcome| outcome.result.is_err())
}

fn is_short_of_memory(outcome: &Outcome<Submodel>) -> bool {
    matches!(outcome.result, Err(Stop::Memory(_)))
}

fn is_satisfiable(problem: Problem, budget: &Budget) -> Result<bool, Stop> {
    let (mdd, _) = crate::engine::build(problem, &Options::default(), budget)?;
    Ok(!mdd.is_empty())
}
