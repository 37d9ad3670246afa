//! Gives each predicate of a model its turn, with its calls and its budget.
//!
//! In a *round*, the probe finds the calls, and the predicates then have their turns side by side.
//! A body that is kept may call other predicates, so those get another round. A predicate's time
//! limit covers its probes and its turns, but not the time in which it waits for others.

mod conditions;
mod divide;
mod job;
mod second_opinion;
mod task;
mod uncalled;

use std::time::{Duration, Instant};

use tracing::info;

use crate::annotated::extract::Extractor;
use crate::annotated::extract::call_group::{CallGroup, Outcome};
use crate::annotated::extract::predicate::Predicate;
use crate::annotated::extract::probe::{Bodies, Calls};
use crate::base::budget::{Budget, Stop};
use crate::base::error::Result;
use crate::base::options::Options;
use crate::base::threads::parallel;
use crate::build::pool::Pool;
pub(crate) use divide::Divided;
pub(crate) use job::Job;
pub(crate) use task::Task;

/// What a command does with a predicate in its turn.
type Turn<'a, T> = dyn Fn(&Task<'_>) -> Result<Vec<Outcome<T>>> + Sync + 'a;

/// What became of the predicates.
pub(crate) struct Results<T> {
    /// For each predicate, in their order, an outcome for each of its groups.
    pub outcomes: Vec<Vec<Outcome<T>>>,
    pub warnings: Vec<String>,
    pub probe_time: Duration,
}

struct Rounds<'a, T> {
    extractor: &'a Extractor<'a>,
    bodies: Bodies,
    pool: &'a Pool<'a>,
    turn: &'a Turn<'a, T>,
}

/// How far one predicate has come.
struct State<'a, T> {
    predicate: &'a Predicate,
    outcomes: Vec<Outcome<T>>,
    /// Whether it may have calls that no probe has seen yet.
    is_due: bool,
    /// The time that it has used, with that of its probes.
    spent: Duration,
    /// Whether its last probe found the model unsatisfiable.
    is_inconsistent: bool,
}

/// `options` gives the limits of each predicate; the probe has those of `extractor`.
pub(crate) fn run<T: Send>(
    extractor: &Extractor<'_>,
    predicates: &[Predicate],
    options: &Options,
    bodies: Bodies,
    turn: &Turn<'_, T>,
) -> Result<Results<T>> {
    let pool = Pool::new(options)?;
    let rounds = Rounds {
        extractor,
        bodies,
        pool: &pool,
        turn,
    };
    let mut states: Vec<State<'_, T>> = predicates.iter().map(State::new).collect();
    if !states.iter().any(|state| state.is_due) {
        extractor.check()?;
    }
    let mut probe_time = Duration::ZERO;
    while states.iter().any(|state| state.is_due) {
        probe_time += rounds.round(&mut states)?;
    }
    let mut warnings = rounds.warnings(&states);
    warnings.extend(pool.into_warnings());
    Ok(Results {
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
    }

    /// Whether some of its calls use the body. The probe leaves such a body as it is.
    fn is_kept(&self) -> bool {
        self.outcomes.iter().any(|outcome| outcome.result.is_err())
    }
}

impl<T: Send> Rounds<'_, T> {
    /// Probes, and gives the predicates that are due their turns. Returns the time of the probe.
    fn round(&self, states: &mut [State<'_, T>]) -> Result<Duration> {
        let mut marked: Vec<_> = states.iter_mut().filter(|state| !state.is_kept()).collect();
        let predicates: Vec<&Predicate> = marked.iter().map(|state| state.predicate).collect();
        let due = marked.iter().filter(|state| state.is_due);
        let least_spent = due.map(|state| state.spent).min().unwrap_or_default();
        let budget = self.extractor.options.budget().having_spent(least_spent);
        let start = Instant::now();
        let probed = self.extractor.probe(&predicates, self.bodies, &budget)?;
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

    fn advance(&self, state: &mut State<'_, T>, calls: Calls) -> Result<()> {
        let start = Instant::now();
        state.is_due = false;
        match calls {
            Calls::Unknown(stop) => state.keep_without_calls(stop),
            Calls::Found(groups) => {
                state.outcomes = (self.turn)(&Task {
                    extractor: self.extractor,
                    predicate: state.predicate,
                    groups: &groups,
                    budget: &self.budget(state.spent),
                    pool: self.pool,
                })?;
            }
        }
        state.spent += start.elapsed();
        Ok(())
    }

    /// What is left of the user's time limit, unless the command's own limit is less.
    fn budget(&self, spent: Duration) -> Budget {
        let users = self.extractor.options;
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
            let callees = self.extractor.source.called_from(caller.item);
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
                uncalled::warning(self.extractor.source, state.predicate, &tabled)
            });
        }
        warnings
    }
}
