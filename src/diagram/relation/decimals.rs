//! Gives a column more decimals, so that its values can be held against another's.

use std::collections::BTreeMap;

use super::limits::Work;
use super::{Column, Relation, quoted};
use crate::base::error::{Error, Result};
use crate::base::ranges::{INF, Ranges};

/// A range of values falls apart when it gets more decimals, so each is moved by itself.
const MOST_VALUES: u64 = 1_000_000;

impl Relation {
    /// The same tuples, with no fewer decimals in a column than `other` has in that of its name.
    pub(super) fn with_decimals_of(&self, other: &Self, work: &Work) -> Result<Self> {
        let mut columns = self.columns_with_domains();
        let mut moves = vec![BTreeMap::new(); columns.len()];
        for (column, moves) in columns.iter_mut().zip(&mut moves) {
            let namesake = other.columns.iter().find(|it| it.name == column.name);
            if let Some(wanted) = namesake.filter(|it| it.decimals > column.decimals) {
                let moved = column.widen(wanted.decimals);
                *moves = moved.ok_or_else(|| unfit(self, other, column))?;
            }
        }
        let mdd = work.step(&columns, |gauge| self.mdd.relabel(&moves, gauge))?;
        Ok(self.with_tuples(columns, mdd))
    }
}

impl Column {
    /// Gives it `decimals`, and returns the new number of each value in its domain.
    fn widen(&mut self, decimals: u32) -> Option<BTreeMap<i64, i64>> {
        let values = self.domain.union(self.labelled().ranges());
        // The numbers of an enum's members are no quantities.
        let has_enum = self.has_names() && self.labelled() != self.arbitrary;
        if values.size() > MOST_VALUES || has_enum {
            return None;
        }
        let factor = 10_i64.pow(decimals - self.decimals);
        let scaled = |value: i64| value.checked_mul(factor).filter(|it| it.abs() < INF);
        let moves = values.values().map(|value| Some((value, scaled(value)?)));
        let moves: BTreeMap<i64, i64> = moves.collect::<Option<_>>()?;
        let moved = |set: &Ranges| set.values().filter_map(scaled).collect();
        self.domain = moved(&self.domain);
        self.arbitrary = moved(&self.arbitrary.intersect(values.ranges()));
        let labels = std::mem::take(&mut self.labels).into_iter();
        self.labels = labels.map(|(value, name)| (moves[&value], name)).collect();
        self.decimals = decimals;
        Some(moves)
    }
}

fn unfit(relation: &Relation, other: &Relation, column: &Column) -> Error {
    Error::new(format!(
        "column {} has decimals in `{}`, and its values in `{}` are names, too many or too large \
         to get them; scale the decimals up to integers",
        quoted(&column.name),
        other.name,
        relation.name
    ))
}
