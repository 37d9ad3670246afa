//! Starts MiniZinc before its model is known.
//!
//! More than half of a short run goes into loading the program and parsing its library, and the
//! model is opened only after that. So a run that is sure to come starts on an idle core, and waits
//! at a [`Gate`]. It has the command line that it would have had otherwise.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::child::Running;
use super::gate::Gate;
use super::message::tidy;
use super::{Failure, GENERIC_SOLVER, Library, MODEL, MiniZinc, flattening_flags, flatzinc_in};
use crate::base::budget::Budget;
use crate::base::file::Scratch;

/// The runs that wait for a model.
#[derive(Default)]
pub(super) struct Standbys(Mutex<Vec<Standby>>);

/// The fields are dropped in this order: the process goes before its files do.
struct Standby {
    running: Running,
    gate: Gate,
    scratch: Scratch,
    library: Library,
}

impl Standbys {
    fn waiting(&self) -> MutexGuard<'_, Vec<Standby>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn take(&self, library: Library) -> Option<Standby> {
        let mut waiting = self.waiting();
        let position = waiting.iter().position(|it| it.library == library)?;
        Some(waiting.remove(position))
    }

    /// The FlatZinc of `model`, if a run with that library is waiting and can be used.
    fn compile(
        &self,
        model: &str,
        library: Library,
        budget: &Budget,
    ) -> Option<Result<String, Failure>> {
        let standby = self.take(library)?;
        if !standby.gate.open(model) {
            return None;
        }
        let scratch = &standby.scratch;
        Some(match standby.running.finish(budget) {
            Ok(_) => Ok(flatzinc_in(scratch)),
            Err(Failure::Rejected(said)) => Err(Failure::Rejected(tidy(&said, scratch.path()))),
            Err(failure) => Err(failure),
        })
    }
}

impl MiniZinc<'_> {
    /// Prepares for a call of [`compile_as_expected`](Self::compile_as_expected), if it can.
    pub fn stand_by(&self, library: Library, budget: &Budget) {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let is_plain = matches!(library, Library::Submodel | Library::Standard);
        if is_plain && cores > 1 && self.standbys.waiting().len() < cores {
            let standby = self.standby(library, budget);
            self.standbys.waiting().extend(standby);
        }
    }

    /// Like [`compile`](Self::compile), but with a run that stands by, if there is one.
    pub fn compile_as_expected(
        &self,
        model: &str,
        library: Library,
        budget: &Budget,
    ) -> Result<String, Failure> {
        let outcome = self.standbys.compile(model, library, budget);
        outcome.unwrap_or_else(|| self.compile(model, library, budget))
    }

    /// What fails here fails again in the run itself, which reports it.
    fn standby(&self, library: Library, budget: &Budget) -> Option<Standby> {
        let scratch = Scratch::new().ok()?;
        let gate = Gate::close(&scratch.path().join(MODEL))?;
        let inputs = self.inputs(&scratch, library, budget).ok()?;
        let flags = flattening_flags(&scratch);
        let mut command = self.command_for(Some(GENERIC_SOLVER), &flags, &inputs);
        Some(Standby {
            running: Running::start(&mut command).ok()?,
            gate,
            scratch,
            library,
        })
    }
}
