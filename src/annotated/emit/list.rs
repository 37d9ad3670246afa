//! Long lists, broken into lines.

use std::fmt::Write;

use crate::base::budget::{Meter, Stop};
use crate::base::ranges::Ranges;

/// A line is broken after the item that takes it past this.
const WIDTH: usize = 100;
/// What starts each further line of a list.
const INDENT: &str = "    ";
/// About the width of a number in a row, with its comma.
const CELL_WIDTH: usize = 3;

/// What a list can have. This is several times faster than `Display` on millions of numbers.
pub(super) trait Element {
    fn append_to(&self, text: &mut String);
}

macro_rules! integer_elements {
    ($($integer:ty),*) => {$(
        impl Element for $integer {
            fn append_to(&self, text: &mut String) {
                text.push_str(itoa::Buffer::new().format(*self));
            }
        }
    )*};
}

integer_elements!(u32, usize, i64);

impl Element for Ranges {
    fn append_to(&self, text: &mut String) {
        _ = self.write_to(text);
    }
}

impl Element for String {
    fn append_to(&self, text: &mut String) {
        text.push_str(self);
    }
}

impl<T: Element> Element for &T {
    fn append_to(&self, text: &mut String) {
        T::append_to(self, text);
    }
}

/// Appends `[a, b, …]`, with `separator` between the items of a line.
pub(super) fn write_list(
    text: &mut String,
    items: impl IntoIterator<Item = impl Element>,
    separator: &str,
) {
    let mut line_start = text.rfind('\n').map_or(0, |at| at + 1);
    text.push('[');
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 && text.len() - line_start > WIDTH {
            text.push_str(",\n");
            line_start = text.len();
            text.push_str(INDENT);
        } else if index > 0 {
            text.push_str(separator);
        }
        item.append_to(text);
    }
    text.push(']');
}

/// `[a, b, …]`.
pub(super) fn list(items: impl IntoIterator<Item = impl Element>) -> String {
    let mut text = String::new();
    write_list(&mut text, items, ", ");
    text
}

/// Declares an array of `element`s. Being data, it has no spaces.
pub(super) fn declare(
    text: &mut String,
    element: &str,
    name: &str,
    items: impl IntoIterator<Item = impl Element>,
) {
    _ = write!(text, "array[int] of {element}: {name} = ");
    write_list(text, items, ",");
    text.push_str(";\n");
}

/// As [`declare`], for an array that may take long to write.
pub(super) fn declare_long(
    text: &mut String,
    element: &str,
    name: &str,
    items: impl IntoIterator<Item = impl Element>,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let mut verdict = Ok(());
    let items = items.into_iter().take_while(|_| {
        verdict = meter.tick(1);
        verdict.is_ok()
    });
    declare(text, element, name, items);
    verdict
}

/// Declares a two-dimensional array of integers, whose rows are not empty. Short rows share lines.
pub(super) fn declare_rows(
    text: &mut String,
    name: &str,
    rows: impl Iterator<Item = Vec<i64>>,
    meter: &mut Meter,
) -> Result<(), Stop> {
    _ = write!(text, "array[int, int] of int: {name} = [|");
    let mut line_start = 0;
    for row in rows {
        debug_assert!(!row.is_empty());
        meter.tick(row.len())?;
        if text.len() - line_start + CELL_WIDTH * row.len() > WIDTH {
            text.push('\n');
            text.push_str(INDENT);
            line_start = text.len();
        }
        for value in row {
            value.append_to(text);
            text.push(',');
        }
        text.pop();
        text.push('|');
    }
    text.push_str("];\n");
    Ok(())
}
