//! Gives the values of two columns common numbers.
//!
//! A value without a name is its number, and keeps it. A value with a name is that name: it keeps
//! its number if no other value needs it, and numbers from a model go before made-up ones.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::error::{Error, Result};
use crate::base::ranges::{INF, Ranges};
use crate::diagram::relation::column::{ABSENT, unquoted};
use crate::diagram::relation::{Column, quoted};

/// The new number of each value that gets one.
pub(super) type Moves = BTreeMap<i64, i64>;

/// The column that two columns become, and how the values of each get there.
pub(super) struct Merged {
    pub column: Column,
    pub left: Moves,
    pub right: Moves,
}

/// Merges two columns whose domains are spelt out.
pub(super) fn merge(left: &Column, right: &Column) -> Result<Merged> {
    require_no_lost_zeros(left, right)?;
    require_no_lost_zeros(right, left)?;
    let mut merged = merge_values(left, right)?;
    merged.column.decimals = left.decimals;
    merged.column.weights = right.weights.clone();
    merged.column.weights.extend(left.weights.clone());
    Ok(merged)
}

/// A table's `007` is a code beside `7`, and otherwise the number 7, which could be either code.
fn require_no_lost_zeros(column: &Column, other: &Column) -> Result<()> {
    let numbers = other.plain_numbers();
    match column.codes().find(|&(number, _)| numbers.contains(number)) {
        Some((number, code)) => Err(Error::new(format!(
            "column {} has the code {} in one, and the number {number} in the other; \
             in that table, put a `'` before a code with a leading zero, or make both numbers",
            quoted(column.name()),
            quoted(code)
        ))),
        None => Ok(()),
    }
}

fn merge_values(left: &Column, right: &Column) -> Result<Merged> {
    if left.labels == right.labels {
        let mut column = left.clone();
        column.domain = left.domain.union(right.domain.ranges());
        column.arbitrary = left.arbitrary.intersect(right.arbitrary.ranges());
        return Ok(Merged {
            column,
            left: Moves::new(),
            right: Moves::new(),
        });
    }
    left.require_distinct_labels()?;
    right.require_distinct_labels()?;

    let sides = [&named_like(left, right)?, &named_like(right, left)?];
    let mut column = numbered_together(sides);
    let numbers: FxHashMap<&str, i64> = column
        .labels
        .iter()
        .map(|(&value, label)| (unquoted(label), value))
        .collect();
    let moves = sides.map(|side| moves_to(&numbers, side));
    let right_domain = moved(&right.domain, &moves[1]);
    column.domain = moved(&left.domain, &moves[0]).union(right_domain.ranges());
    let [left, right] = moves;
    Ok(Merged {
        column,
        left,
        right,
    })
}

/// A column of plain numbers takes the names that `other` has for them, as 1 is `true` and the
/// first member of an enum. Numbers that mddc has made up say nothing about it.
fn named_like(column: &Column, other: &Column) -> Result<Column> {
    let mut named = column.clone();
    if column.has_names() || !other.has_names() {
        return Ok(named);
    }
    for (&value, label) in &other.labels {
        if label != ABSENT && !other.arbitrary.contains(value) {
            named.labels.entry(value).or_insert_with(|| label.clone());
        }
    }
    let has_nothing_in_common = !named.has_names() && other.plain_numbers().is_empty();
    if has_nothing_in_common && !column.plain_numbers().is_empty() {
        return Err(Error::new(format!(
            "column {} has numbers in one and names in the other; say with --values in which \
             order the names are numbered",
            quoted(column.name())
        )));
    }
    Ok(named)
}

/// One name of one side.
struct Claim<'a> {
    label: &'a str,
    value: i64,
    is_arbitrary: bool,
}

/// A column without a domain that has each name of either side once.
fn numbered_together(sides: [&Column; 2]) -> Column {
    let plain = sides[0]
        .plain_numbers()
        .union(sides[1].plain_numbers().ranges());
    let mut labels = BTreeMap::new();
    let mut arbitrary = Vec::new();
    let mut displaced = Vec::new();
    for claim in claims(sides) {
        if plain.contains(claim.value) || labels.contains_key(&claim.value) {
            displaced.push(claim.label);
            continue;
        }
        labels.insert(claim.value, claim.label.to_owned());
        if claim.is_arbitrary {
            arbitrary.push(claim.value);
        }
    }

    let mut column = Column::new(sides[0].name.clone(), labels);
    let free = column.labelled().union(plain.ranges()).complement();
    let positive = free.intersect(&[(1, INF - 1)]);
    let others = free.intersect(&[(1 - INF, 0)]);
    for (value, label) in positive.values().chain(others.values()).zip(displaced) {
        column.labels.insert(value, label.to_owned());
        arbitrary.push(value);
    }
    column.arbitrary = arbitrary.into_iter().collect();
    column
}

/// The strongest claim of each name to a number, the strongest first.
fn claims(sides: [&Column; 2]) -> Vec<Claim<'_>> {
    let mut claims = Vec::new();
    for side in sides {
        claims.extend(side.labels.iter().map(|(&value, label)| Claim {
            label,
            value,
            is_arbitrary: side.arbitrary.contains(value),
        }));
    }
    claims.sort_by_key(|claim| claim.is_arbitrary || claim.label == ABSENT);
    let mut seen = FxHashSet::default();
    claims.retain(|claim| seen.insert(unquoted(claim.label)));
    claims
}

fn moves_to(numbers: &FxHashMap<&str, i64>, side: &Column) -> Moves {
    side.labels
        .iter()
        .map(|(&old, label)| (old, numbers[unquoted(label)]))
        .filter(|(old, new)| old != new)
        .collect()
}

fn moved(domain: &Ranges, moves: &Moves) -> Ranges {
    let leaving: Ranges = moves.keys().copied().collect();
    let arriving: Ranges = moves
        .iter()
        .filter_map(|(&old, &new)| domain.contains(old).then_some(new))
        .collect();
    let staying = leaving.complement().intersect(domain.ranges());
    staying.union(arriving.ranges())
}
