//! Lets several walks with look-ahead share one build.
//!
//! Each walks the top levels for itself, and *takes* a path there before it lists or unfolds what
//! lies below. The others skip a path that is taken, as if it had no tuple.
//!
//! Invariant: a walk covers all that lies under a path that it has taken, but for longer paths that
//! others have taken. So each tuple is in some walk's diagram, and their union is the relation.

use std::sync::Arc;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use crate::base::ranges::Ranges;
use crate::build::problem::interval::Interval;

/// The top levels are those that it takes to have this many combinations of values.
const PATHS: u64 = 4096;

/// The paths that the walks of one build have taken.
#[derive(Clone, Default)]
pub(in crate::build::engine) struct Board(Arc<Mutex<FxHashMap<Vec<Interval>, Claim>>>);

#[derive(Clone, Copy, PartialEq)]
enum Claim {
    Whole,
    /// It has too many tuples to list, so all walks may go down it.
    Divided,
}

/// What a walk does with a state.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Action {
    List,
    Unfold,
    Skip,
}

/// One walk's part in the build.
pub(super) struct Share {
    board: Board,
    /// The length of the longest paths that are taken.
    longest: usize,
    /// The values by which the walk has last gone down each top level.
    path: Vec<Interval>,
    skips: usize,
}

impl Board {
    fn claims(&self) -> MutexGuard<'_, FxHashMap<Vec<Interval>, Claim>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Two boards, which have the paths that were taken on this one by turns.
    #[cfg(test)]
    pub fn dealt(&self) -> [Self; 2] {
        let mut claims = Vec::from_iter(self.claims().clone());
        claims.retain(|&(_, claim)| claim == Claim::Whole);
        claims.sort_by(|a, b| a.0.cmp(&b.0));
        [0, 1].map(|first| {
            let own = claims.iter().skip(first).step_by(2).cloned();
            Self(Arc::new(Mutex::new(own.collect())))
        })
    }
}

impl Share {
    /// `domains` are those of the levels, from the root down.
    pub fn new(board: Board, domains: &[Ranges]) -> Self {
        let mut paths: u64 = 1;
        let mut longest = 0;
        while paths < PATHS && longest + 1 < domains.len() {
            paths = paths.saturating_mul(domains[longest].size());
            longest += 1;
        }
        Self {
            board,
            longest,
            path: vec![(0, 0); longest],
            skips: 0,
        }
    }

    /// Notes the values by which the walk leaves the level `depth`.
    pub fn descend(&mut self, depth: usize, values: Interval) {
        if let Some(step) = self.path.get_mut(depth) {
            *step = values;
        }
    }

    /// What to do with the state at `depth`, for which the walk alone would choose `wish`.
    pub fn arrive(&mut self, depth: usize, wish: Action) -> Action {
        let Some(path) = self.path.get(..depth) else {
            return wish;
        };
        let mut claims = self.board.claims();
        match claims.get(path) {
            Some(Claim::Whole) => {
                self.skips += 1;
                Action::Skip
            }
            Some(Claim::Divided) => Action::Unfold,
            None => {
                if wish == Action::List || depth == self.longest {
                    claims.insert(path.to_vec(), Claim::Whole);
                }
                wish
            }
        }
    }

    /// Lets the others into the state at `depth`, which this walk has failed to list.
    pub fn divide(&self, depth: usize) {
        if depth < self.longest {
            let path = self.path[..depth].to_vec();
            self.board.claims().insert(path, Claim::Divided);
        }
    }

    /// How many states it has skipped. A node that was made over one of them lacks tuples.
    pub fn skips(&self) -> usize {
        self.skips
    }
}
