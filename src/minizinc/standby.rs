//! Starts MiniZinc before its model is known.
//!
//! More than half of a short run goes into loading the program and parsing its library, and the
//! model is opened only after that. So the runs that are expected start on idle cores, and wait
//! there, [`Gated`]. Each has the command line that it would have had otherwise.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::gated::{Gated, Released};
use super::product::Product;
use super::{Failure, GENERIC_SOLVER, Library, MODEL, MiniZinc};
use crate::base::budget::Budget;
use crate::base::threads::{cores, spawn};

/// The most runs that stand by. With more to do, no core is idle anyway.
const MOST_STANDBYS: usize = 8;
/// How often the runs are looked at while they load.
const POLL: Duration = Duration::from_millis(2);

/// What a run is for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Run {
    /// [`MiniZinc::compile_body`].
    Flattening(Library),
    /// [`MiniZinc::interpreter`].
    Interpreting,
}

#[derive(Default)]
pub(super) struct Standbys(Mutex<Queue>);

#[derive(Default)]
struct Queue {
    /// The runs that are still to be started.
    expected: VecDeque<Run>,
    /// The oldest first.
    started: Vec<Standby>,
}

struct Standby {
    process: Gated,
    run: Run,
}

impl Standbys {
    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Queue {
    /// If none has started, the caller makes a run of its own, and so one less is expected.
    fn take(&mut self, run: Run) -> Option<Gated> {
        if let Some(position) = self.started.iter().position(|it| it.run == run) {
            return Some(self.started.remove(position).process);
        }
        let position = self.expected.iter().position(|&it| it == run)?;
        self.expected.remove(position);
        None
    }

    /// Whether one more run can load, and leave a core to the work in hand.
    fn has_idle_core(&mut self, cores: usize) -> bool {
        let mut loading = 0;
        for standby in &mut self.started {
            loading += usize::from(standby.process.is_loading());
        }
        loading + 1 < cores
    }
}

impl MiniZinc<'_> {
    /// Does `work`, which is expected to make each of `runs` in turn.
    pub fn expecting<T>(
        &self,
        runs: impl IntoIterator<Item = Run>,
        budget: &Budget,
        work: impl FnOnce() -> T,
    ) -> T {
        let runs = runs.into_iter().filter(|&it| can_stand_by(it));
        let mut queue = self.standbys.queue();
        let room = MOST_STANDBYS.saturating_sub(queue.started.len());
        queue.expected = runs.take(room).collect();
        drop(queue);
        std::thread::scope(|scope| {
            spawn(scope, || self.start_expected(budget));
            let result = work();
            self.standbys.queue().expected.clear();
            result
        })
    }

    fn start_expected(&self, budget: &Budget) {
        let cores = cores();
        while let Some(next) = self.next_expected() {
            // That asks MiniZinc a question, which is not to be waited for under the lock.
            if next == Run::Interpreting {
                self.small_library(budget);
            }
            // The pause comes first, so that the work in hand has its own run started by then.
            std::thread::sleep(POLL);
            let mut queue = self.standbys.queue();
            while queue.has_idle_core(cores) && queue.expected.front() == Some(&next) {
                queue.expected.pop_front();
                queue.started.extend(self.standby(next, budget));
            }
        }
    }

    fn next_expected(&self) -> Option<Run> {
        self.standbys.queue().expected.front().copied()
    }

    pub(super) fn take_standby(&self, run: Run) -> Option<Gated> {
        self.standbys.queue().take(run)
    }

    /// The FlatZinc of `model`, if a run with that library stands by and can be used.
    pub(super) fn compile_on_standby(
        &self,
        model: &str,
        library: Library,
        budget: &Budget,
    ) -> Option<Result<String, Failure>> {
        let standby = self.take_standby(Run::Flattening(library))?;
        let Released { running, scratch } = standby.release(model)?;
        let outcome = self.await_product(running, &Product::in_folder(&scratch), budget);
        Some(outcome.map_err(|failure| self.tidied(failure, &scratch)))
    }

    fn standby(&self, run: Run, budget: &Budget) -> Option<Standby> {
        let process = match run {
            Run::Flattening(library) => self.gated_compiler(library, budget)?,
            Run::Interpreting => self.gated_interpreter(budget)?,
        };
        Some(Standby { process, run })
    }

    fn gated_compiler(&self, library: Library, budget: &Budget) -> Option<Gated> {
        Gated::start(MODEL, |scratch, _| {
            let inputs = self.inputs(scratch, library, budget).ok()?;
            let mut flags = Product::in_folder(scratch).flags();
            flags.extend(self.body_flags(library).ok()?);
            Some(self.command_for(Some(GENERIC_SOLVER), &flags, &inputs))
        })
    }
}

fn can_stand_by(run: Run) -> bool {
    let needs_solver = matches!(run, Run::Flattening(library) if !library.is_standard());
    !needs_solver && cores() > 1
}
