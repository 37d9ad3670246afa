//! How far a build is, for whoever wants to show it.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

/// A notice board that the build writes to. Clones share it.
#[derive(Clone, Debug, Default)]
pub struct Progress {
    stage: Arc<Mutex<String>>,
    nodes: Arc<AtomicUsize>,
}

impl Progress {
    /// The current stage, and its nodes so far.
    pub fn read(&self) -> (String, usize) {
        (
            self.stage
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .clone(),
            self.nodes.load(Relaxed),
        )
    }

    pub(crate) fn enter(&self, stage: impl Into<String>) {
        *self.stage.lock().unwrap_or_else(PoisonError::into_inner) = stage.into();
        self.nodes.store(0, Relaxed);
    }

    pub(crate) fn counter(&self) -> Arc<AtomicUsize> {
        Arc::clone(&self.nodes)
    }
}
