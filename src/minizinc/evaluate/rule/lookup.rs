//! Looking a value up in an array, and a tuple in a table.

use std::sync::Arc;

use crate::minizinc::evaluate::store::{Cell, Narrowed, Store, require};

/// An index with more values than this is left alone, as many constraints may share a long array.
const MOST_INDICES: i64 = 256;

/// `items[index] = result`, where the first item has the index `first`.
///
/// It does not watch the items from the start. It asks for one when the index is fixed.
pub(crate) struct Element {
    pub index: Cell,
    pub first: i64,
    pub items: Arc<[Cell]>,
    pub result: Cell,
}

impl Element {
    pub(super) fn enforce(&self, store: &mut Store<'_>) -> Narrowed {
        let last = self.first + self.items.len() as i64 - 1;
        store.narrow(self.index, self.first.into(), last.into())?;
        let (first, last) = store.bounds(self.index);
        if last - first >= MOST_INDICES {
            return Ok(());
        }
        store.steps += (last - first) as u64;
        let wanted = store.bounds(self.result);
        let (mut indices, mut values) = (Hull::EMPTY, Hull::EMPTY);
        for index in first..=last {
            let (lo, hi) = store.bounds(self.items[(index - self.first) as usize]);
            if lo <= wanted.1 && wanted.0 <= hi {
                indices.add(index, index);
                values.add(lo, hi);
            }
        }
        indices.impose(self.index, store)?;
        values.impose(self.result, store)?;
        let Some(item) = self.chosen(store) else {
            return Ok(());
        };
        let (lo, hi) = store.wide(self.result);
        store.narrow(item, lo, hi)
    }

    pub(super) fn truth(&self, store: &mut Store<'_>) -> Option<bool> {
        store.value(self.index)?;
        let Some(item) = self.chosen(store) else {
            return Some(false);
        };
        Some(store.value(item)? == store.value(self.result)?)
    }

    /// The item at the index, if that is fixed and within the array. It is watched from now on.
    fn chosen(&self, store: &mut Store<'_>) -> Option<Cell> {
        let position = store.value(self.index)?.checked_sub(self.first)?;
        let item = *self.items.get(usize::try_from(position).ok()?)?;
        if store.value(item).is_none() {
            store.wanted = Some(item);
        }
        Some(item)
    }
}

/// Invariant: there is a cell, and `rows` holds whole rows.
pub(crate) struct Table {
    pub cells: Arc<[Cell]>,
    pub rows: Arc<[i64]>,
}

impl Table {
    pub(super) fn enforce(&self, store: &mut Store<'_>) -> Narrowed {
        if let Some(holds) = self.truth(store) {
            return require(holds);
        }
        let mut hulls = vec![Hull::EMPTY; self.cells.len()];
        for row in self.possible_rows(store) {
            for (hull, &value) in hulls.iter_mut().zip(row) {
                hull.add(value, value);
            }
        }
        for (hull, &cell) in hulls.iter().zip(self.cells.iter()) {
            hull.impose(cell, store)?;
        }
        Ok(())
    }

    pub(super) fn truth(&self, store: &Store<'_>) -> Option<bool> {
        let is_fixed = self.cells.iter().all(|&cell| store.value(cell).is_some());
        is_fixed.then(|| self.possible_rows(store).next().is_some())
    }

    fn possible_rows<'a>(&'a self, store: &'a Store<'_>) -> impl Iterator<Item = &'a [i64]> {
        self.rows.chunks_exact(self.cells.len()).filter(|row| {
            let mut pairs = self.cells.iter().zip(*row);
            pairs.all(|(&cell, &value)| store.allows(cell, value))
        })
    }
}

/// The least range around some others.
#[derive(Clone, Copy)]
struct Hull(i64, i64);

impl Hull {
    const EMPTY: Self = Self(i64::MAX, i64::MIN);

    fn add(&mut self, lo: i64, hi: i64) {
        *self = Self(self.0.min(lo), self.1.max(hi));
    }

    fn impose(self, cell: Cell, store: &mut Store<'_>) -> Narrowed {
        require(self.0 <= self.1)?;
        store.narrow(cell, self.0.into(), self.1.into())
    }
}
