//! How far a build is, for whoever wants to show it.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A notice board that the build writes to. Clones share it.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<Board>);

#[derive(Debug, Default)]
struct Board {
    notes: Mutex<Notes>,
    nodes: AtomicUsize,
}

#[derive(Debug, Default)]
struct Notes {
    stage: String,
    relations_done: usize,
    relations: usize,
    /// The most nodes on a level of the diagram in hand.
    width: usize,
    is_growing: bool,
}

impl Progress {
    /// What is being done, such as `building row`.
    pub fn stage(&self) -> String {
        self.notes().stage.clone()
    }

    /// The nodes that this stage has made so far.
    pub fn nodes(&self) -> usize {
        self.0.nodes.load(Relaxed)
    }

    /// How far this stage is, in a few phrases.
    pub fn figures(&self) -> Vec<String> {
        let notes = self.notes();
        let mut figures = Vec::new();
        if notes.relations > 1 {
            figures.push(format!(
                "{} of {} done",
                notes.relations_done, notes.relations
            ));
        }
        match (notes.width, self.nodes()) {
            (0, 0) => {}
            (0, nodes) => figures.push(format!("{nodes} nodes")),
            (width, _) if notes.is_growing => {
                figures.push(format!("{width} nodes wide and growing"))
            }
            (width, _) => figures.push(format!("{width} nodes wide and steady")),
        }
        figures
    }

    pub(crate) fn enter(&self, stage: impl Into<String>) {
        *self.notes() = Notes {
            stage: stage.into(),
            ..Notes::default()
        };
        self.set_nodes(0);
    }

    /// Says that `done` of the stage's `relations` are finished.
    pub(crate) fn set_relations(&self, done: usize, relations: usize) {
        let mut notes = self.notes();
        notes.relations_done = done;
        notes.relations = relations;
        notes.width = 0;
    }

    pub(crate) fn set_nodes(&self, nodes: usize) {
        self.0.nodes.store(nodes, Relaxed);
    }

    pub(crate) fn set_width(&self, width: usize, is_growing: bool) {
        let mut notes = self.notes();
        notes.width = width;
        notes.is_growing = is_growing;
    }

    fn notes(&self) -> MutexGuard<'_, Notes> {
        self.0.notes.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
