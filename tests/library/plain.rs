//! Relations as plain sets of tuples, which the diagrams are held against.

use std::collections::{BTreeMap, BTreeSet};

use mddc::{Options, Relation};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::subsequence;

pub const NAMES: [&str; 5] = ["a", "b", "c", "d", "e"];
/// Runs of neighbours and gaps, so that branches are cut and joined.
pub const VALUES: [i64; 5] = [-1, 0, 1, 2, 7];

/// A tuple, with its values by the names of their columns.
pub type Row = BTreeMap<String, i64>;

#[derive(Clone, Debug)]
pub struct Plain {
    pub columns: Vec<&'static str>,
    /// The order of the diagram's levels.
    pub levels: Vec<&'static str>,
    /// The relation is their union. Each has the values of each column.
    boxes: Vec<Vec<Vec<i64>>>,
}

/// Any columns in any order.
pub fn columns() -> impl Strategy<Value = Vec<&'static str>> {
    subsequence(&NAMES[..], 0..=4).prop_shuffle()
}

/// A relation that has these columns, in some order.
pub fn over(columns: Vec<&'static str>) -> impl Strategy<Value = Plain> {
    let sides = vec(subsequence(&VALUES[..], 1..=4), columns.len());
    let shuffled = Just(columns).prop_shuffle();
    (shuffled.clone(), shuffled, vec(sides, 0..6)).prop_map(|(columns, levels, boxes)| Plain {
        columns,
        levels,
        boxes,
    })
}

pub fn any_relation() -> impl Strategy<Value = Plain> {
    columns().prop_flat_map(over)
}

/// All tuples that have one of `sides[i]` in column `i`.
pub fn product(sides: &[Vec<i64>]) -> Vec<Vec<i64>> {
    let mut tuples = vec![Vec::new()];
    for side in sides {
        let shorter = std::mem::take(&mut tuples);
        for tuple in shorter {
            tuples.extend(side.iter().map(|&value| [&tuple[..], &[value]].concat()));
        }
    }
    tuples
}

impl Plain {
    /// With repeats, and in no order.
    pub fn tuples(&self) -> Vec<Vec<i64>> {
        self.boxes.iter().flat_map(|sides| product(sides)).collect()
    }

    pub fn rows(&self) -> BTreeSet<Row> {
        let tuples = self.tuples().into_iter();
        tuples.map(|tuple| row(&self.columns, &tuple)).collect()
    }

    pub fn relation(&self) -> Relation {
        let mut options = Options::default();
        let levels = self.levels.iter().map(|name| self.position(name));
        options.order = mddc::Order::Columns(levels.collect());
        Relation::from_tuples("plain", &self.columns, self.tuples(), &options).unwrap()
    }

    pub fn position(&self, name: &str) -> usize {
        self.columns.iter().position(|&it| it == name).unwrap()
    }
}

pub fn row(columns: &[&str], tuple: &[i64]) -> Row {
    let names = columns.iter().map(|&name| name.to_owned());
    names.zip(tuple.iter().copied()).collect()
}

/// Whether two rows have the same values in the columns that they share.
pub fn agree(left: &Row, right: &Row) -> bool {
    let mut values = left.iter();
    values.all(|(name, value)| right.get(name).is_none_or(|other| other == value))
}

/// Whether `relation` has exactly these rows, and the one diagram that they have in its order.
pub fn has_rows(relation: &Relation, expected: &BTreeSet<Row>) -> bool {
    let names: Vec<&str> = relation.columns().iter().map(|it| it.name()).collect();
    let mdd = relation.mdd();
    let rows: BTreeSet<Row> = mdd.tuples().map(|tuple| row(&names, &tuple)).collect();
    // Reading a saved relation reduces it afresh, by other code than the operations'.
    let reduced = Relation::from_json(&relation.to_json()).unwrap();
    rows == *expected && mdd.count() == expected.len().into() && reduced == *relation
}
