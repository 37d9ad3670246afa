//! The one pipeline of the source route. For the predicates of a model:
//!
//! 1. The probe finds the calls, and sorts them into groups.
//! 2. Each group's submodel is flattened to a subproblem.
//! 3. The command finishes each [`Job`], as a rule by building it and writing it in some form.
//! 4. The diagrams that were built are held against the body.
//!
//! A body that is kept may call other predicates, so the probe runs again for those. A predicate's
//! time limit covers all of this, but not the time in which it waits for others.

mod check;
mod conditions;
mod desk;
mod job;
mod one_predicate;
mod second_opinion;
#[cfg(test)]
mod tests;
mod uncalled;

use std::time::{Duration, Instant};

use tracing::info;

use crate::base::budget::{Budget, Stop};
use crate::base::error::Result;
use crate::base::threads::{cores, parallel};
use crate::front::call_group::{CallGroup, Outcome};
use crate::front::predicate::Predicate;
use crate::front::probe::{Bodies, Calls};
use crate::front::submodel::is_flattened_twice;
use crate::front::{Front, Halt};
use crate::minizinc::Run;
use crate::options::{Options, Verify};
use crate::pool::Pool;
use crate::verify::{self, Verdict};
pub(crate) use job::Job;

/// Runs are expected only for the predicates that the cores take first, and for those after them.
const EXPECTED_TURNS: usize = 2;

/// What a command does with each group.
pub(crate) type Finish<'a, T> = dyn Fn(Job<'_>) -> Result<T, Halt> + Sync + 'a;

/// What became of the predicates.
pub(crate) struct Tabling<T> {
    /// For each predicate, in their order, an outcome for each of its groups.
    pub outcomes: Vec<Vec<Outcome<T>>>,
    /// What the check has found, for each of those outcomes.
    pub verdicts: Vec<Vec<Verdict>>,
    pub warnings: Vec<String>,
    pub probe_time: Duration,
}

struct Pipeline<'a, T> {
    front: &'a Front<'a>,
    bodies: Bodies,
    pool: &'a Pool<'a>,
    finish: &'a Finish<'a, T>,
    /// Whether there are two cores for each predicate.
    has_spare_core: bool,
}

/// How far one predicate has come.
struct State<'a, T> {
    predicate: &'a Predicate,
    outcomes: Vec<Outcome<T>>,
    /// One for each outcome.
    verdicts: Vec<Verdict>,
    /// Whether it may have calls that no probe has seen yet.
    is_due: bool,
    /// The time that it has used, with that of its probes.
    spent: Duration,
    /// Whether its last probe found the model unsatisfiable.
    is_inconsistent: bool,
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
        bodies,
        pool: &pool,
        finish,
        has_spare_core: 2 * predicates.len() <= cores(),
    };
    let mut states: Vec<State<'_, T>> = predicates.iter().map(State::new).collect();
    if !states.iter().any(|state| state.is_due) {
        front.check()?;
    }
    let mut probe_time = Duration::ZERO;
    while states.iter().any(|state| state.is_due) {
        let expected = pipeline.expected_runs(&states);
        let round = || pipeline.round(&mut states);
        probe_time += front
            .minizinc
            .expecting(expected, &options.budget(), round)?;
    }
    let mut warnings = pipeline.warnings(&states);
    warnings.extend(pool.into_warnings());
    Ok(Tabling {
        verdicts: states.iter().map(|state| state.verdicts.clone()).collect(),
        outcomes: states.into_iter().map(|state| state.outcomes).collect(),
        warnings,
        probe_time,
    })
}

impl<'a, T> State<'a, T> {
    fn new(predicate: &'a Predicate) -> Self {
        let mut state = Self {
            predicate,
            outcomes: Vec::new(),
            verdicts: Vec::new(),
            is_due: predicate.obstacle.is_none(),
            spent: Duration::ZERO,
            is_inconsistent: false,
        };
        if let Some(obstacle) = &predicate.obstacle {
            state.keep_without_calls(obstacle.clone());
        }
        state
    }

    fn keep_without_calls(&mut self, stop: Stop) {
        info!("`{}` keeps its body: {stop}", self.predicate.name());
        self.outcomes = vec![Outcome {
            group: CallGroup::default(),
            result: Err(stop),
        }];
        self.verdicts = vec![Verdict::Skipped];
    }

    /// Whether some of its calls use the body. The probe leaves such a body as it is.
    fn is_kept(&self) -> bool {
        self.outcomes.iter().any(|outcome| outcome.result.is_err())
    }
}

impl<T: Send> Pipeline<'_, T> {
    /// Probes, and takes the predicates that are due through the other stages. Returns the time of
    /// the probe.
    fn round(&self, states: &mut [State<'_, T>]) -> Result<Duration> {
        let mut marked: Vec<_> = states.iter_mut().filter(|state| !state.is_kept()).collect();
        let predicates: Vec<&Predicate> = marked.iter().map(|state| state.predicate).collect();
        let due = marked.iter().filter(|state| state.is_due);
        let least_spent = due.map(|state| state.spent).min().unwrap_or_default();
        let budget = self.front.options.budget().having_spent(least_spent);
        let start = Instant::now();
        let probed = self.front.probe(&predicates, self.bodies, &budget)?;
        let probe_time = start.elapsed();
        let work = marked.iter_mut().zip(probed.calls);
        let results = parallel(work.filter(|(state, _)| state.is_due), |(state, calls)| {
            state.spent += probe_time;
            state.is_inconsistent = probed.is_inconsistent;
            self.advance(state, calls)
        });
        results.into_iter().collect::<Result<()>>()?;
        if self.bodies == Bodies::Replaced {
            self.recall_callees(&mut marked);
        }
        Ok(probe_time)
    }

    /// The runs of MiniZinc that a round is likely to make after its probe, in their order.
    fn expected_runs(&self, states: &[State<'_, T>]) -> Vec<Run> {
        let due = Vec::from_iter(states.iter().filter(|state| state.is_due));
        let submodel = Run::Flattening(self.front.library());
        let mut runs = Vec::new();
        for side_by_side in due.chunks(cores()).take(EXPECTED_TURNS) {
            for state in side_by_side {
                runs.push(submodel);
                if is_flattened_twice(self.front.source, state.predicate) {
                    runs.push(submodel);
                }
            }
            if self.pool.options.verify != Verify::Off {
                let predicates = side_by_side.iter().map(|state| state.predicate);
                runs.extend(predicates.map(|it| verify::first_run(self.front, it)));
            }
        }
        runs
    }

    fn advance(&self, state: &mut State<'_, T>, calls: Calls) -> Result<()> {
        let start = Instant::now();
        state.is_due = false;
        match calls {
            Calls::Unknown(stop) => state.keep_without_calls(stop),
            Calls::Found(groups) => {
                let budget = self.budget(state.spent);
                let checked = self.table(state.predicate, &groups, &budget)?;
                state.outcomes = checked.outcomes;
                state.verdicts = checked.verdicts;
            }
        }
        state.spent += start.elapsed();
        Ok(())
    }

    /// What is left of the user's time limit, unless the command's own limit is less.
    fn budget(&self, spent: Duration) -> Budget {
        let users = self.front.options;
        if self.pool.options.time_limit.saturating_add(spent) < users.time_limit {
            self.pool.options.budget()
        } else {
            users.budget().having_spent(spent)
        }
    }

    /// The probe has not seen the calls in the bodies that have just been kept.
    fn recall_callees(&self, marked: &mut [&mut State<'_, T>]) {
        let kept = marked.iter().filter(|state| state.is_kept());
        let kept: Vec<&Predicate> = kept.map(|state| state.predicate).collect();
        for caller in kept {
            let callees = self.front.source.called_from(caller.item);
            for state in marked.iter_mut().filter(|state| !state.is_kept()) {
                if callees.contains(&state.predicate.item) {
                    info!(
                        "`{}` keeps its body, so `{}` has more calls; probing again",
                        caller.name(),
                        state.predicate.name()
                    );
                    state.is_due = true;
                }
            }
        }
    }

    /// One for each predicate that has neither a relation nor a reason to keep its body.
    fn warnings(&self, states: &[State<'_, T>]) -> Vec<String> {
        let tabled: Vec<&Predicate> = states
            .iter()
            .filter(|state| !state.outcomes.is_empty() && !state.is_kept())
            .map(|state| state.predicate)
            .collect();
        let mut warnings = Vec::new();
        for state in states.iter().filter(|state| state.outcomes.is_empty()) {
            warnings.push(if state.is_inconsistent {
                uncalled::inconsistent(state.predicate)
            } else {
                uncalled::warning(self.front.source, state.predicate, &tabled)
            });
        }
        warnings
    }
}
