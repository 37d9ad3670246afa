//! The values that are still possible during one evaluation.
//!
//! Invariant: both bounds of a cell are values of its declared domain.

use rustc_hash::FxHashMap;

use crate::base::ranges::{INF, Ranges};
use crate::minizinc::flatzinc::FlatVar;

index_vec::define_index_type! {
    /// An integer: a variable, a constant, a member of a set variable, or a step between them.
    pub(super) struct Cell = u32;
}

impl Cell {
    pub(super) fn of(var: FlatVar) -> Self {
        Self::new(var.index())
    }
}

/// No value is left.
pub(super) struct Conflict;

pub(super) type Narrowed = Result<(), Conflict>;

/// Fails unless `holds`.
pub(super) fn require(holds: bool) -> Narrowed {
    if holds { Ok(()) } else { Err(Conflict) }
}

pub(super) struct Store<'a> {
    bounds: Vec<(i64, i64)>,
    /// The declared domains that are more than one range.
    holed: &'a FxHashMap<Cell, Ranges>,
    /// Each change, with the bounds before it.
    trail: Vec<(Cell, (i64, i64))>,
    /// The cells whose rules have yet to hear of a change.
    pub changed: Vec<Cell>,
    /// A cell that the running rule wants to hear of from now on.
    pub wanted: Option<Cell>,
    /// The work so far, in looks at a cell.
    pub steps: u64,
    /// Whether a conflict came of a number that is too large for a cell, and so proves nothing.
    pub has_overflowed: bool,
    /// Whether a rule has met a case on which solvers differ, and has let it pass.
    pub is_unsure: bool,
}

impl<'a> Store<'a> {
    pub fn new(bounds: &[(i64, i64)], holed: &'a FxHashMap<Cell, Ranges>) -> Self {
        Self {
            bounds: bounds.to_vec(),
            holed,
            trail: Vec::new(),
            changed: Vec::new(),
            wanted: None,
            steps: bounds.len() as u64,
            has_overflowed: false,
            is_unsure: false,
        }
    }

    pub fn bounds(&self, cell: Cell) -> (i64, i64) {
        self.bounds[cell.index()]
    }

    /// The bounds in a type in which their products fit.
    pub fn wide(&self, cell: Cell) -> (i128, i128) {
        let (lo, hi) = self.bounds(cell);
        (lo.into(), hi.into())
    }

    pub fn value(&self, cell: Cell) -> Option<i64> {
        let (lo, hi) = self.bounds(cell);
        (lo == hi).then_some(lo)
    }

    pub fn allows(&self, cell: Cell, value: i64) -> bool {
        let (lo, hi) = self.bounds(cell);
        lo <= value && value <= hi
    }

    /// The least value of each cell.
    pub fn values(&self) -> Vec<i64> {
        self.bounds.iter().map(|&(lo, _)| lo).collect()
    }

    pub fn fix(&mut self, cell: Cell, value: i128) -> Narrowed {
        self.narrow(cell, value, value)
    }

    pub fn at_least(&mut self, cell: Cell, lo: i128) -> Narrowed {
        self.narrow(cell, lo, i128::MAX)
    }

    pub fn at_most(&mut self, cell: Cell, hi: i128) -> Narrowed {
        self.narrow(cell, i128::MIN, hi)
    }

    /// Takes a value away, if it is a bound.
    pub fn exclude(&mut self, cell: Cell, value: i128) -> Narrowed {
        match self.wide(cell) {
            (lo, _) if lo == value => self.at_least(cell, value + 1),
            (_, hi) if hi == value => self.at_most(cell, value - 1),
            _ => Ok(()),
        }
    }

    pub fn narrow(&mut self, cell: Cell, lo: i128, hi: i128) -> Narrowed {
        let before = self.bounds(cell);
        let (lo, hi) = (lo.max(before.0.into()), hi.min(before.1.into()));
        if lo > hi {
            self.has_overflowed |=
                (before.1 == INF && lo > INF.into()) || (before.0 == -INF && hi < (-INF).into());
            return Err(Conflict);
        }
        let mut after = (lo as i64, hi as i64);
        if after == before {
            return Ok(());
        }
        if let Some(domain) = self.holed.get(&cell) {
            after = bounds_within(domain, after).ok_or(Conflict)?;
        }
        self.trail.push((cell, before));
        self.changed.push(cell);
        self.bounds[cell.index()] = after;
        Ok(())
    }

    /// A moment to come back to with [`undo`](Self::undo).
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for (cell, before) in self.trail.drain(mark..).rev() {
            self.bounds[cell.index()] = before;
        }
        self.changed.clear();
    }

    /// Frees the record of the changes so far, which can then not be undone.
    pub fn forget(&mut self) {
        self.trail.clear();
    }
}

/// The least and the greatest member of `set` between two bounds.
pub(super) fn bounds_within(set: &Ranges, (lo, hi): (i64, i64)) -> Option<(i64, i64)> {
    let ranges = set.ranges();
    let first = ranges.partition_point(|range| range.1 < lo);
    let end = ranges.partition_point(|range| range.0 <= hi);
    (first < end).then(|| (ranges[first].0.max(lo), ranges[end - 1].1.min(hi)))
}
