//! What all lanes share.

use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicI32, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Instant;

use super::turns::Turns;
use super::{Program, Request};
use crate::base::options::Verify;
use crate::minizinc::evaluate::{Evaluator, Outputs};
use crate::minizinc::flatzinc::{Document, FlatVar, Sort};

/// What is to be solved, and how.
#[derive(Clone, Copy)]
pub(crate) struct Problem<'a> {
    /// The original FlatZinc, and the file that it is in.
    pub text: &'a str,
    pub path: &'a Path,
    /// What mddc has read of it. That is an empty model if it could not be read.
    pub document: &'a Document<'a>,
    pub program: &'a Program,
    pub request: &'a Request,
    pub verify: Verify,
    /// For mddc itself, in bytes.
    pub memory_limit: u64,
    /// Whether the user is told what is going on, and not only warned.
    pub summarises: bool,
    /// Gets each line for the user.
    pub tell: &'a (dyn Fn(&str) + Sync),
}

impl Problem<'_> {
    /// Whether one best solution is wanted, or any one. Only then can there be several lanes. A list
    /// of solutions takes one, and so does an objective that is a float.
    pub fn can_race(&self) -> bool {
        match self.document.flat.objective {
            Some(_) => self.objective().is_some(),
            None => !self.request.lists_solutions(),
        }
    }

    /// The objective, if it is an integer and each solution has to improve it.
    pub fn objective(&self) -> Option<FlatVar> {
        let flat = &self.document.flat;
        let objective = flat.objective.filter(|_| !self.request.lists_optima);
        objective.filter(|&var| flat.vars[var].sort == Sort::Int)
    }

    /// The cost of a value of the objective, and the other way round.
    pub(super) fn signed(&self, value: i64) -> i64 {
        match self.document.flat.is_maximised {
            true => value.saturating_neg(),
            false => value,
        }
    }
}

pub(crate) struct Stage<'a> {
    pub problem: Problem<'a>,
    /// Whether there is one lane. Its solver is then asked for just what the user has asked for.
    pub is_alone: bool,
    pub signal: LastSignal,
    /// When a solver was first started.
    pub solver_start: OnceLock<Instant>,
    /// What [`Problem::hidden_objective`] returns.
    pub(super) hidden_objective: Option<&'a str>,
    pub(super) has_gap: AtomicBool,
    pub(super) turns: Turns,
    /// The lowest cost that has been sent to the coordinator.
    best: Mutex<Option<i64>>,
    evaluator: OnceLock<Evaluator>,
    outputs: OnceLock<Outputs>,
}

impl<'a> Stage<'a> {
    /// `are_solvers` has an entry for each lane.
    pub(super) fn new(
        problem: Problem<'a>,
        are_solvers: impl ExactSizeIterator<Item = bool>,
    ) -> Self {
        let lanes = are_solvers.len();
        debug_assert!(lanes == 1 || problem.can_race());
        Self {
            problem,
            is_alone: lanes == 1,
            signal: LastSignal::default(),
            solver_start: OnceLock::new(),
            hidden_objective: problem.hidden_objective(),
            has_gap: AtomicBool::new(false),
            turns: Turns::new(are_solvers, problem.request.threads()),
            best: Mutex::default(),
            evaluator: OnceLock::new(),
            outputs: OnceLock::new(),
        }
    }

    /// Whether a lane that is no solver has proved a bound on the objective.
    pub(super) fn has_gap(&self) -> bool {
        self.has_gap.load(SeqCst)
    }

    pub(super) fn best(&self) -> MutexGuard<'_, Option<i64>> {
        self.best.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The judge of the original model. Whoever needs it first makes it.
    pub fn evaluator(&self) -> &Evaluator {
        let document = self.problem.document;
        self.evaluator.get_or_init(|| Evaluator::new(document))
    }

    pub(super) fn outputs(&self) -> &Outputs {
        let flat = &self.problem.document.flat;
        self.outputs.get_or_init(|| Outputs::of(flat))
    }
}

/// The last signal that has asked mddc to stop.
#[derive(Clone, Default)]
pub(crate) struct LastSignal(Arc<AtomicI32>);

impl LastSignal {
    pub(super) fn note(&self, signal: i32) {
        self.0.store(signal, SeqCst);
    }

    pub(super) fn get(&self) -> Option<i32> {
        Some(self.0.load(SeqCst)).filter(|&signal| signal != 0)
    }
}
