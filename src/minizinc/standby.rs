//! Starts MiniZinc before its model is known.
//!
//! More than half of a short run goes into loading the program and parsing its library, and the
//! model is opened only after that. So the runs that are expected start on idle cores, and wait
//! there, [`Gated`]. Each has the command line that it would have had otherwise.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::gated::Gated;
use super::product::Product;
use super::{Failure, GENERIC_SOLVER, Library, MODEL, MiniZinc};
use crate::base::budget::Budget;
use crate::base::threads::{cores, spawn};

/// The most runs that stand by. With more to do, no core is idle anyway.
const MOST_STANDBYS: usize = 8;
/// How often the runs are looked at while they load.
const POLL: Duration = Duration::from_millis(2);

#[derive(Default)]
pub(super) struct Standbys(Mutex<Queue>);

#[derive(Default)]
struct Queue {
    /// The libraries of the runs that are still to be started.
    expected: VecDeque<Library>,
    /// The oldest first.
    started: Vec<Standby>,
}

struct Standby {
    run: Gated,
    library: Library,
}

impl Standbys {
    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Queue {
    /// If none has started, the caller makes a run of its own, and so one less is expected.
    fn take(&mut self, library: Library) -> Option<Standby> {
        if let Some(position) = self.started.iter().position(|it| it.library == library) {
            return Some(self.started.remove(position));
        }
        let position = self.expected.iter().position(|&it| it == library)?;
        self.expected.remove(position);
        None
    }

    /// The next run to start, if that leaves a core to the work in hand.
    fn next_due(&mut self, cores: usize) -> Option<Library> {
        let mut loading = 0;
        for standby in &mut self.started {
            loading += usize::from(standby.run.is_loading());
        }
        if loading + 1 >= cores {
            return None;
        }
        self.expected.pop_front()
    }
}

impl MiniZinc<'_> {
    /// Does `work`, which is expected to call [`compile_body`](Self::compile_body) with each of
    /// `libraries` in turn.
    pub fn expecting<T>(
        &self,
        libraries: impl IntoIterator<Item = Library>,
        budget: &Budget,
        work: impl FnOnce() -> T,
    ) -> T {
        let libraries = libraries.into_iter().filter(|&it| can_stand_by(it));
        let mut queue = self.standbys.queue();
        let room = MOST_STANDBYS.saturating_sub(queue.started.len());
        queue.expected = libraries.take(room).collect();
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
        while !self.standbys.queue().expected.is_empty() {
            // The pause comes first, so that the work in hand has its own run started by then.
            std::thread::sleep(POLL);
            let mut queue = self.standbys.queue();
            while let Some(library) = queue.next_due(cores) {
                queue.started.extend(self.standby(library, budget));
            }
        }
    }

    /// Starts one more run at once, if it can.
    pub fn stand_by(&self, library: Library, budget: &Budget) {
        let mut queue = self.standbys.queue();
        if can_stand_by(library) && queue.started.len() < MOST_STANDBYS {
            queue.started.extend(self.standby(library, budget));
        }
    }

    /// How many runs with `library` have come to their gates.
    pub fn standing_by(&self, library: Library) -> usize {
        let queue = self.standbys.queue();
        let started = queue.started.iter();
        started
            .filter(|it| it.library == library && it.run.is_ready())
            .count()
    }

    /// The FlatZinc of `model`, if a run with that library stands by and can be used.
    pub(super) fn compile_on_standby(
        &self,
        model: &str,
        library: Library,
        budget: &Budget,
    ) -> Option<Result<String, Failure>> {
        let standby = self.standbys.queue().take(library)?;
        standby.run.release(model, |running, scratch| {
            let outcome = self.await_product(running, &Product::in_folder(scratch), budget);
            outcome.map_err(|failure| self.tidied(failure, scratch))
        })
    }

    fn standby(&self, library: Library, budget: &Budget) -> Option<Standby> {
        let run = Gated::start(MODEL, |scratch, _| {
            let inputs = self.inputs(scratch, library, budget).ok()?;
            let mut flags = Product::in_folder(scratch).flags();
            flags.extend(self.body_flags(library).ok()?);
            Some(self.command_for(Some(GENERIC_SOLVER), &flags, &inputs))
        })?;
        Some(Standby { run, library })
    }
}

fn can_stand_by(library: Library) -> bool {
    library.is_standard() && cores() > 1
}
