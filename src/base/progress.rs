//! How far a build is, for whoever wants to show it.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A notice board that the build writes to. Clones share it.
#[derive(Clone, Debug, Default)]
pub struct Progress {
    stage: Arc<Mutex<String>>,
    nodes: Arc<AtomicUsize>,
}

impl Progress {
    /// What is being done, such as `building row`.
    pub fn stage(&self) -> String {
        self.lock_stage().clone()
    }

    /// The nodes that this stage has made so far.
    pub fn nodes(&self) -> usize {
        self.nodes.load(Relaxed)
    }

    pub(crate) fn enter(&self, stage: impl Into<String>) {
        *self.lock_stage() = stage.into();
        self.nodes.store(0, Relaxed);
    }

    /// Where a budget publishes the number of nodes.
    pub(crate) fn counter(&self) -> Arc<AtomicUsize> {
        Arc::clone(&self.nodes)
    }

    fn lock_stage(&self) -> MutexGuard<'_, String> {
        self.stage.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
