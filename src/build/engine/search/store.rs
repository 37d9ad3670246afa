//! The cells, the rules that wait on them, and the trail by which changes are undone.

use std::ops::Index;

use index_vec::IndexVec;

use super::agenda::{Agenda, RuleId, Urgency};
use super::domain::Domain;
use crate::base::ranges::Ranges;
use crate::build::problem::interval::Interval;

index_vec::define_index_type! {
    /// The place where a term's remaining values are kept.
    pub(super) struct Cell = u32;
}

/// A rule that takes more work than this waits until all others are done.
const COSTLY: usize = 32;

/// A cell has no value left.
pub(super) struct Wipeout;

pub(super) type Outcome = Result<(), Wipeout>;

/// A change to a cell. Each is also a change of the kinds before it.
#[derive(Clone, Copy)]
pub(super) enum Event {
    Values,
    Bounds,
    Fixed,
}

/// The length of the trail at some time.
#[derive(Clone, Copy)]
pub(in crate::build::engine) struct Mark(usize);

struct Change {
    cell: Cell,
    before: Domain,
}

#[derive(Default)]
pub(super) struct Store {
    domains: IndexVec<Cell, Domain>,
    /// For each cell and event, the rules that it wakes.
    watchers: IndexVec<Cell, [Vec<RuleId>; 3]>,
    trail: Vec<Change>,
    agenda: Agenda,
}

impl Index<Cell> for Store {
    type Output = Domain;

    #[inline]
    fn index(&self, cell: Cell) -> &Domain {
        &self.domains[cell]
    }
}

impl Store {
    pub fn add_cell(&mut self, domain: Domain) -> Cell {
        self.watchers.push(Default::default());
        self.domains.push(domain)
    }

    /// Queues the next rule, and has it woken by `event` on any of `cells`.
    pub fn add_rule(&mut self, cells: Vec<Cell>, event: Event, cost: usize) -> RuleId {
        let id = self.agenda.add(match event {
            _ if cost > COSTLY => Urgency::Last,
            Event::Fixed => Urgency::First,
            Event::Values | Event::Bounds => Urgency::InTurn,
        });
        for cell in cells {
            self.watchers[cell][event as usize].push(id);
        }
        id
    }

    /// How many rules watch `cell`.
    pub fn degree(&self, cell: Cell) -> usize {
        self.watchers[cell].iter().map(Vec::len).sum()
    }

    #[inline]
    pub fn next_rule(&mut self) -> Option<RuleId> {
        self.agenda.pop()
    }

    pub fn clear_queue(&mut self) {
        while self.next_rule().is_some() {}
    }

    pub fn mark(&self) -> Mark {
        Mark(self.trail.len())
    }

    pub fn undo(&mut self, Mark(length): Mark) {
        for change in self.trail.drain(length..).rev() {
            self.domains[change.cell] = change.before;
        }
    }

    /// Gives `cell` a part of its values.
    #[inline]
    pub fn set(&mut self, cell: Cell, part: Option<Domain>) -> Outcome {
        let after = part.ok_or(Wipeout)?;
        let before = self.domains[cell];
        if after != before {
            debug_assert_eq!(before.intersect(after), Some(after));
            self.trail.push(Change { cell, before });
            self.domains[cell] = after;
            self.wake(cell, before, after);
        }
        Ok(())
    }

    #[inline]
    fn wake(&mut self, cell: Cell, before: Domain, after: Domain) {
        let [on_values, on_bounds, on_fixed] = &self.watchers[cell];
        self.agenda.push_all(on_values);
        if after.bounds() != before.bounds() {
            self.agenda.push_all(on_bounds);
        }
        if after.is_fixed() {
            self.agenda.push_all(on_fixed);
        }
    }

    #[inline]
    pub fn keep(&mut self, cell: Cell, values: Domain) -> Outcome {
        self.set(cell, self[cell].intersect(values))
    }

    #[inline]
    pub fn keep_between(&mut self, cell: Cell, (lo, hi): Interval) -> Outcome {
        let domain = self[cell];
        let lo = lo.max(domain.lo);
        let hi = hi.min(domain.hi);
        if lo > hi {
            return Err(Wipeout);
        }
        if (lo, hi) == domain.bounds() {
            return Ok(());
        }
        self.keep(cell, Domain::range((lo, hi)))
    }

    /// Keeps the values in `set`, or in a wide cell those between its first and its last.
    pub fn keep_among(&mut self, cell: Cell, set: &Ranges) -> Outcome {
        let inside = set.intersect(&[self[cell].bounds()]);
        self.keep(cell, Domain::around(&inside).ok_or(Wipeout)?)
    }

    #[inline]
    pub fn remove(&mut self, cell: Cell, value: i64) -> Outcome {
        let domain = self[cell];
        if !domain.contains(value) {
            return Ok(());
        }
        self.set(cell, domain.without(value))
    }
}
