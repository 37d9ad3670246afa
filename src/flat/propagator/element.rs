//! Array lookups, tables and `all_different`.

use super::rule::Operand;
use super::store::{Propagation, Store};
use crate::base::ranges::Ranges;

/// `items[index] = result`, propagated by domain.
pub(super) struct Element {
    pub index: Operand,
    pub items: Vec<Operand>,
    pub result: Operand,
}

impl Element {
    pub fn propagate(&self, store: &mut Store) -> Propagation {
        store.keep_between(self.index, 1, self.items.len() as i64)?;
        let result = store.values(self.result).into_owned();
        let mut indices = Ranges::default();
        let mut results = Vec::new();
        for index in store.values(self.index).values() {
            let shared = store.values(self.item(index)).intersect(result.ranges());
            if !shared.is_empty() {
                indices.push(index, index);
                results.extend_from_slice(shared.ranges());
            }
        }
        store.keep(self.index, &indices)?;
        store.keep(self.result, &results.into_iter().collect())?;
        match store.value(self.index) {
            Some(index) => store.keep(self.item(index), &result),
            None => Ok(()),
        }
    }

    fn item(&self, index: i64) -> Operand {
        self.items[index as usize - 1]
    }
}

/// Takes the value of each fixed item from the others, which is what solvers do by default.
pub(super) fn all_different(store: &mut Store, items: &[Operand]) -> Propagation {
    for (position, &item) in items.iter().enumerate() {
        let Some(value) = store.value(item) else {
            continue;
        };
        let others = Ranges::single(value).complement();
        for &other in items[..position].iter().chain(&items[position + 1..]) {
            store.keep(other, &others)?;
        }
    }
    Ok(())
}

/// Keeps the values that some possible row has.
pub(super) fn table(store: &mut Store, items: &[Operand], rows: &[i64]) -> Propagation {
    let mut supports = vec![Vec::new(); items.len()];
    for row in rows.chunks(items.len()) {
        let mut cells = items.iter().zip(row);
        if cells.all(|(&item, &value)| store.values(item).contains(value)) {
            for (support, &value) in supports.iter_mut().zip(row) {
                support.push(value);
            }
        }
    }
    for (&item, support) in items.iter().zip(supports) {
        store.keep(item, &support.into_iter().collect())?;
    }
    Ok(())
}
