//! The program that a call of the library runs in, where that is not `mddc`.

use std::sync::Arc;

use super::{Cancellation, memory_in_use};

/// Lets that program stop the call, and keeps its own memory out of the limit. Clones share one
/// request to stop. The default has no memory of its own.
#[derive(Clone, Debug, Default)]
pub struct Host {
    pub(super) resident: usize,
    pub(super) cancellation: Arc<Cancellation>,
}

impl Host {
    /// The host of a call that starts now. All that the process holds so far is the host's.
    pub fn now() -> Self {
        Self {
            resident: memory_in_use().0,
            cancellation: Arc::default(),
        }
    }

    /// Makes the call fail soon. Whatever it then returns is to be dropped.
    pub fn interrupt(&self) {
        self.cancellation.ask();
    }
}
