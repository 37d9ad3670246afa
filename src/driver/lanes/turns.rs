//! Shares out the cores in a race of two solvers, beside which a search within mddc may run too.
//!
//! That search has a low priority, so it takes little from the solvers. While it makes progress and
//! the cores are too few, the solver that has gone longer without a better solution rests.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::base::threads::cores;

/// A search has a claim to a core for this long after its last gain, or for a share of the time that
/// the run has taken, if that is longer.
const SHORTEST_CLAIM: Duration = Duration::from_secs(2);
const CLAIMED_SHARE: u32 = 3;

pub(super) struct Turns {
    start: Instant,
    /// The threads that the solvers have together.
    threads: usize,
    lanes: Mutex<Vec<Runner>>,
}

#[derive(Clone, Copy)]
struct Runner {
    is_solver: bool,
    is_running: bool,
    /// Whether it is getting ready, and so can show no gain yet.
    is_preparing: bool,
    /// When it last found a better solution or bound.
    gain: Option<Instant>,
}

impl Turns {
    /// `are_solvers` has an entry for each lane. `threads` is what the user has given the solver.
    pub fn new(are_solvers: impl Iterator<Item = bool>, threads: usize) -> Self {
        let runners = are_solvers.map(|is_solver| Runner {
            is_solver,
            is_running: true,
            is_preparing: false,
            gain: None,
        });
        Self {
            start: Instant::now(),
            threads,
            lanes: Mutex::new(runners.collect()),
        }
    }

    fn lanes(&self) -> MutexGuard<'_, Vec<Runner>> {
        self.lanes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn note_gain(&self, lane: usize) {
        self.lanes()[lane].gain = Some(Instant::now());
    }

    pub fn set_preparing(&self, lane: usize, is_preparing: bool) {
        self.lanes()[lane].is_preparing = is_preparing;
    }

    pub fn retire(&self, lane: usize) {
        self.lanes()[lane].is_running = false;
    }

    /// Whether several solvers are running.
    pub fn is_race(&self) -> bool {
        solvers(&self.lanes()).count() > 1
    }

    /// The threads of a solver's lane. An earlier lane gets one that is left over.
    pub fn threads_of(&self, lane: usize) -> usize {
        let lanes = self.lanes();
        let count = solvers(&lanes).count().max(1);
        let earlier = solvers(&lanes).filter(|&other| other < lane).count();
        (self.threads / count + usize::from(earlier < self.threads % count)).max(1)
    }

    pub fn should_rest(&self, lane: usize) -> bool {
        let lanes = self.lanes();
        let count = solvers(&lanes).count();
        let is_crowded = count > 1 && self.threads.max(count) >= cores();
        // Of two that have found nothing, the later one rests.
        let idlest = solvers(&lanes)
            .rev()
            .min_by_key(|&solver| lanes[solver].gain);
        is_crowded && idlest == Some(lane) && lanes.iter().any(|it| self.has_claim(it))
    }

    fn has_claim(&self, runner: &Runner) -> bool {
        let lasting = SHORTEST_CLAIM.max(self.start.elapsed() / CLAIMED_SHARE);
        let has_gained = runner.gain.is_some_and(|gain| gain.elapsed() < lasting);
        !runner.is_solver && runner.is_running && (runner.is_preparing || has_gained)
    }
}

fn solvers(lanes: &[Runner]) -> impl DoubleEndedIterator<Item = usize> {
    (0..lanes.len()).filter(|&lane| lanes[lane].is_solver && lanes[lane].is_running)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn race(threads: usize) -> Turns {
        Turns::new([true, true, false].into_iter(), threads)
    }

    #[test]
    fn the_solvers_share_the_threads_until_one_is_left() {
        let turns = race(5);
        assert_eq!([turns.threads_of(0), turns.threads_of(1)], [3, 2]);
        turns.retire(1);
        assert_eq!(turns.threads_of(0), 5);
    }

    #[test]
    fn the_idler_solver_rests_only_while_the_search_gains() {
        let turns = race(cores());
        let resting = || [0, 1].map(|lane| turns.should_rest(lane));
        assert_eq!(resting(), [false, false]);
        turns.note_gain(2);
        assert_eq!(resting(), [false, true]);
        turns.note_gain(1);
        assert_eq!(resting(), [true, false]);
        turns.retire(2);
        assert_eq!(resting(), [false, false]);
    }
}
