//! A request to stop, which reaches all work that was started under it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

#[derive(Debug, Default)]
pub(super) struct Cancellation {
    is_asked: AtomicBool,
    outer: Option<Arc<Cancellation>>,
}

impl Cancellation {
    pub fn under(outer: &Arc<Self>) -> Arc<Self> {
        Arc::new(Self {
            is_asked: AtomicBool::new(false),
            outer: Some(Arc::clone(outer)),
        })
    }

    pub fn ask(&self) {
        self.is_asked.store(true, Relaxed);
    }

    pub fn is_asked(&self) -> bool {
        self.is_asked.load(Relaxed) || self.outer.as_ref().is_some_and(|outer| outer.is_asked())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_reaches_inwards_only() {
        let outer = Arc::default();
        let middle = Cancellation::under(&outer);
        let inner = Cancellation::under(&middle);
        middle.ask();
        assert!(inner.is_asked() && !outer.is_asked());
    }
}
