//! The memory limit is on the whole process, so a job can run short through no fault of its own.
//! Such a job runs again, alone.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{PoisonError, RwLock};

use tracing::info;

use crate::base::budget::release_memory;

#[derive(Default)]
pub(crate) struct Turns {
    /// Shared by jobs that run side by side, and held alone for a second try.
    floor: RwLock<()>,
    started: AtomicUsize,
    finished: AtomicUsize,
}

impl Turns {
    /// Runs `job`, and runs it again alone if it was short of memory while others ran too.
    /// A job must not take another turn from within.
    pub fn patiently<T>(&self, job: impl Fn() -> T, is_short_of_memory: impl Fn(&T) -> bool) -> T {
        let shared = self.floor.read().unwrap_or_else(PoisonError::into_inner);
        let finished_before = self.finished.load(SeqCst);
        self.started.fetch_add(1, SeqCst);
        let result = job();
        let had_company = self.started.load(SeqCst) > finished_before + 1;
        let is_short = is_short_of_memory(&result);
        if is_short {
            release_memory();
        }
        self.finished.fetch_add(1, SeqCst);
        drop(shared);
        if !(is_short && had_company) {
            return result;
        }
        drop(result);
        info!("memory ran short beside other work; trying again alone");
        let _alone = self.floor.write().unwrap_or_else(PoisonError::into_inner);
        let result = job();
        release_memory();
        result
    }
}
