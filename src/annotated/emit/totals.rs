//! Writes a relation as running totals with linear steps. A solver that learns can then reason about
//! "at most 7 so far", where a diagram gives it only single nodes.

use super::library::{Library, Snippet};
use super::list::declare_rows;
use crate::base::budget::{Meter, Stop};
use crate::build::problem::windows::Windows;

/// Declares the data of the relation `name`, and returns the constraint on its columns `x`.
pub(super) fn write(
    windows: &Windows,
    name: &str,
    text: &mut String,
    library: &mut Library<'_>,
    meter: &mut Meter,
) -> Result<String, Stop> {
    let runs = windows.runs.iter();
    let runs = runs.map(|(run, (lo, hi))| vec![run.start as i64 + 1, run.end as i64, *lo, *hi]);
    declare_rows(
        text,
        &format!("{name}_steps"),
        windows.steps.iter().cloned(),
        meter,
    )?;
    declare_rows(text, &format!("{name}_runs"), runs, meter)?;
    let totals = library.name(Snippet::Totals, "totals");
    let shift = windows.first_value - 1;
    Ok(format!("{totals}(x, {shift}, {name}_steps, {name}_runs)"))
}
