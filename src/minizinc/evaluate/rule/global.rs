//! Global constraints. Most wait until their inputs are fixed, and then compute their outputs.

use std::sync::Arc;

use crate::minizinc::evaluate::store::{Cell, Conflict, Narrowed, Store, require};

/// What a global makes of the values of its inputs.
pub(crate) enum Answer {
    /// It holds if its outputs have these values.
    Gives(Vec<i128>),
    Fails,
    /// Solvers differ on this case.
    Disputed,
}

impl From<bool> for Answer {
    fn from(holds: bool) -> Self {
        match holds {
            true => Self::Gives(Vec::new()),
            false => Self::Fails,
        }
    }
}

/// It gets the values of each array of inputs.
pub(crate) type Meaning = Box<dyn Fn(&[Vec<i64>]) -> Answer + Send + Sync>;

pub(crate) struct Global {
    pub inputs: Vec<Arc<[Cell]>>,
    pub outputs: Arc<[Cell]>,
    pub meaning: Meaning,
}

impl Global {
    pub(super) fn cells(&self) -> impl Iterator<Item = Cell> {
        let arrays = self.inputs.iter().chain([&self.outputs]);
        arrays.flat_map(|array| array.iter().copied())
    }

    pub(super) fn enforce(&self, store: &mut Store<'_>) -> Narrowed {
        match self.answer(store) {
            Some(Answer::Gives(values)) => {
                let mut pairs = self.outputs.iter().zip(values);
                pairs.try_for_each(|(&cell, value)| store.fix(cell, value))
            }
            Some(Answer::Fails) => Err(Conflict),
            Some(Answer::Disputed) | None => Ok(()),
        }
    }

    pub(super) fn truth(&self, store: &mut Store<'_>) -> Option<bool> {
        match self.answer(store)? {
            Answer::Gives(values) => {
                let outputs = values_of(&self.outputs, store)?;
                Some(outputs.into_iter().map(i128::from).eq(values))
            }
            Answer::Fails => Some(false),
            Answer::Disputed => None,
        }
    }

    fn answer(&self, store: &mut Store<'_>) -> Option<Answer> {
        let inputs = self.inputs.iter().map(|cells| values_of(cells, store));
        let answer = (self.meaning)(&inputs.collect::<Option<Vec<_>>>()?);
        store.is_unsure |= matches!(answer, Answer::Disputed);
        Some(answer)
    }
}

fn values_of(cells: &[Cell], store: &Store<'_>) -> Option<Vec<i64>> {
    cells.iter().map(|&cell| store.value(cell)).collect()
}

/// `all_different`, which is so often over hidden variables that it does not wait for them all.
pub(crate) struct Different(pub Arc<[Cell]>);

impl Different {
    pub(super) fn enforce(&self, store: &mut Store<'_>) -> Narrowed {
        let taken = self.taken(store);
        require(are_distinct(&taken))?;
        let open = self.0.iter().filter(|&&cell| store.value(cell).is_none());
        for cell in Vec::from_iter(open.copied()) {
            while let Some(value) = taken_bound(store.bounds(cell), &taken) {
                store.exclude(cell, value.into())?;
            }
        }
        Ok(())
    }

    pub(super) fn truth(&self, store: &Store<'_>) -> Option<bool> {
        let taken = self.taken(store);
        (taken.len() == self.0.len()).then(|| are_distinct(&taken))
    }

    /// The values of the fixed cells, in order.
    fn taken(&self, store: &Store<'_>) -> Vec<i64> {
        let mut taken = Vec::from_iter(self.0.iter().filter_map(|&cell| store.value(cell)));
        taken.sort_unstable();
        taken
    }
}

fn are_distinct(sorted: &[i64]) -> bool {
    sorted.windows(2).all(|pair| pair[0] != pair[1])
}

fn taken_bound((lo, hi): (i64, i64), taken: &[i64]) -> Option<i64> {
    let mut bounds = [lo, hi].into_iter();
    bounds.find(|bound| taken.binary_search(bound).is_ok())
}
