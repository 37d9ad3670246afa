//! Tells whether the first line of a table names its columns, or is a row that would be lost.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;

use super::cell::{Cell, classify, without_text_mark};
use super::names::{Seen, boolean_value};
use crate::diagram::relation::quoted;

const YEARS: RangeInclusive<i64> = 1900..=2100;
const REMEDY: &str = "if the table has no header, add one or give --no-header";

/// What speaks against a header.
pub(super) enum Doubt {
    /// The table is refused.
    Strong(String),
    /// The table is read with a warning.
    Slight(String),
}

/// Fails if `names` cannot be the header. `is_certain` if the user has said that it is.
pub(super) fn check(names: &[Cow<'_, str>], is_certain: bool) -> Result<(), String> {
    let names = names.iter().filter(|name| !name.is_empty());
    let is_name = |name: &Cow<'_, str>| matches!(classify(name), Ok(Cell::Name(_)));
    if !is_certain && !names.clone().any(is_name) {
        return Err(format!("the header has only numbers; {REMEDY}"));
    }
    let mut seen = FxHashSet::default();
    for name in names {
        if !seen.insert(without_text_mark(name)) {
            let name = quoted(name);
            let remedy = "the first line has to give each its own name";
            return Err(format!("two columns are called {name}; {remedy}; {REMEDY}"));
        }
    }
    Ok(())
}

/// Holds the name of each column against what was found below it.
pub(super) fn doubt(columns: &[Seen]) -> Option<Doubt> {
    let like_value = columns.iter().find(|it| is_like_its_values(it));
    let suspect = like_value.or_else(|| columns.iter().find(|it| is_like_its_names(it)))?;
    let message = format!(
        "the first line is read as the header, but {} looks like a value of its column; {REMEDY}, \
         and if it has one, give --header",
        quoted(&suspect.name)
    );
    Some(if like_value.is_some() && !has_scale(columns) {
        Doubt::Strong(message)
    } else {
        Doubt::Slight(message)
    })
}

/// Whether it is called by a number above numbers, by a truth above truths, or by `*`.
fn is_like_its_values(column: &Seen) -> bool {
    match classify(&column.name) {
        Ok(Cell::Number(year)) if YEARS.contains(&year) => column
            .greatest()
            .is_some_and(|greatest| YEARS.contains(&greatest)),
        Ok(Cell::Number(_) | Cell::Decimal(_)) => column.greatest().is_some(),
        Ok(Cell::Name(name)) => {
            name == "*" || (column.is_boolean() && boolean_value(name).is_some())
        }
        Err(_) => false,
    }
}

/// Whether its name comes again below, or has the pattern of a date or of a code below.
fn is_like_its_names(column: &Seen) -> bool {
    let pattern = |name: &str| name.replace(|it: char| it.is_ascii_digit(), "0");
    let own = pattern(&column.name);
    let has_digits = own.matches('0').count() > 1;
    column.known(&column.name).is_some()
        || (has_digits && column.names().any(|(_, name)| pattern(name) == own))
}

/// Whether the header has ascending numbers, as that of a table by size or by month has.
fn has_scale(columns: &[Seen]) -> bool {
    let numbers = columns.iter().filter_map(|it| it.name.parse::<f64>().ok());
    let numbers: Vec<f64> = numbers.collect();
    numbers.len() > 1 && numbers.is_sorted_by(|left, right| left < right)
}
