//! Finds the values of a column that a word on the command line stands for.

use crate::base::error::{Error, Result};
use crate::base::fraction;
use crate::base::ranges::Ranges;
use crate::diagram::mdd::algebra::Comparison;
use crate::diagram::relation::{Column, Relation, listed, quoted};

pub(super) fn require_own_numbers(column: &Column) -> Result<()> {
    if column.arbitrary().is_empty() {
        return Ok(());
    }
    Err(Error::new(format!(
        "column {} has names from a table, whose numbers mean nothing; use the names",
        quoted(column.name())
    )))
}

/// As [`require_own_numbers`], but it may have `<>`.
pub(super) fn require_numbers_or_absent(column: &Column) -> Result<()> {
    let mut made_up = column.arbitrary().values();
    match made_up.all(|value| Some(value) == column.absent()) {
        true => Ok(()),
        false => require_own_numbers(column),
    }
}

/// The values in `5`, `1..9` or `0.5..2`.
fn number_range(column: &Column, text: &str) -> Option<Ranges> {
    let (lo, hi) = text.split_once("..").unwrap_or((text, text));
    let side = |end, comparison: Comparison| {
        Some(
            comparison
                .integers(&(fraction::parse(end)? / column.unit()))
                .values(),
        )
    };
    Some(side(lo, Comparison::AtLeast)?.intersect(side(hi, Comparison::AtMost)?.ranges()))
}

/// The values in a list of numbers and ranges. `None` if it has names, as codes are.
pub(super) fn numbers(column: &Column, list: &[&str]) -> Option<Ranges> {
    let mut ranges = list.iter().map(|text| number_range(column, text));
    let all = ranges.try_fold(Ranges::default(), |all, own| Some(all.union(own?.ranges())));
    all.filter(|_| !column.has_codes())
}

/// The values that a name, a number or a range of either stands for in a column.
pub(super) fn values_of(relation: &Relation, position: usize, text: &str) -> Result<Ranges> {
    let column = &relation.columns()[position];
    if let Some(value) = column.value_named(text) {
        return Ok(Ranges::single(value));
    }
    if let Some(numbers) = numbers(column, &[text]) {
        return Ok(column.arbitrary().complement().intersect(numbers.ranges()));
    }
    if let Some((first, last)) = text.split_once("..")
        && let Some(lo) = column.value_named(first.trim())
        && let Some(hi) = column.value_named(last.trim())
    {
        return Ok(Ranges::range(lo, hi));
    }
    // A name that another column has is no slip of the pen, and just does not occur in this one.
    let mut columns = relation.columns().iter();
    if !column.labels.is_empty() && columns.any(|other| other.value_named(text).is_some()) {
        return Ok(Ranges::default());
    }
    let choices = match (column.labels.len(), column.decimals()) {
        (0, 0) => "give an integer, or a range such as 1..9".to_owned(),
        (0, _) => "give a number, or a range such as 0.5..9".to_owned(),
        _ => format!(
            "choose from {}",
            listed(column.labels.values().map(String::as_str))
        ),
    };
    Err(Error::new(format!(
        "{} is no value of column {}; {choices}",
        quoted(text),
        quoted(column.name())
    )))
}
