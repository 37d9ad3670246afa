//! Counts an operation's work, and remembers how wide its diagram has grown.

use crate::base::budget::{Budget, Load, Meter, Stop, Widest};

pub(crate) struct Gauge {
    pub(super) meter: Meter,
    widest: Option<Widest>,
}

impl Gauge {
    pub fn new(budget: &Budget) -> Self {
        Self {
            meter: budget.meter(),
            widest: None,
        }
    }

    /// The widest level that has been worked on.
    pub fn widest(&self) -> Option<Widest> {
        self.widest
    }

    /// Counts `steps` of work on the level of `column`, which has `load.nodes` nodes so far.
    #[inline]
    pub(super) fn tick(&mut self, steps: usize, column: usize, load: Load) -> Result<(), Stop> {
        self.note_width(column, load.nodes);
        self.meter.tick_with(1 + steps, || load)
    }

    #[inline]
    pub(super) fn note_width(&mut self, column: usize, nodes: usize) {
        if self.widest.is_none_or(|widest| nodes > widest.nodes) {
            self.widest = Some(Widest {
                column,
                nodes,
                is_growing: None,
            });
        }
    }
}
