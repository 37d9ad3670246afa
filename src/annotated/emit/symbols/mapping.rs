//! How a value becomes a symbol, in MiniZinc.

use std::fmt::Write;

use crate::annotated::emit::library::{Library, Snippet};
use crate::annotated::emit::list::{declare, write_list};
use crate::base::ranges::Ranges;

/// A value that no tuple has becomes 0, or stays outside the alphabet.
#[derive(Clone, PartialEq)]
pub(in crate::annotated::emit) enum Mapping {
    /// Adds this to the value.
    Shift(i64),
    /// Has the symbol of each value from `first` on.
    Lookup { first: i64, symbols: Vec<usize> },
    /// Has the values of each symbol, and the symbol of all other values.
    Classes { classes: Vec<Ranges>, other: usize },
}

impl Mapping {
    pub const IDENTITY: Self = Self::Shift(0);

    /// The expression for the symbol of `value`. `data` is the name that
    /// [`declare`](Self::declare) is given.
    pub fn apply(&self, value: &str, data: &str, library: &mut Library<'_>) -> String {
        match self {
            Self::Shift(0) => value.to_owned(),
            Self::Shift(by @ ..0) => format!("({value} - {}) :: domain", by.abs()),
            Self::Shift(by) => format!("({value} + {by}) :: domain"),
            Self::Lookup { .. } => format!("{data}[{value}]"),
            Self::Classes { other, .. } => {
                let symbol = library.name(Snippet::Symbol, "symbol");
                format!("{symbol}({value}, {data}, {other})")
            }
        }
    }

    /// Writes its data, if it has any.
    pub fn declare(&self, text: &mut String, name: &str) {
        match self {
            Self::Shift(_) => {}
            Self::Lookup { first, symbols } => {
                let last = first + symbols.len() as i64 - 1;
                _ = write!(
                    text,
                    "array[int] of int: {name} = array1d({first}..{last}, "
                );
                write_list(text, symbols, ",");
                text.push_str(");\n");
            }
            Self::Classes { classes, .. } => declare(text, "set of int", name, classes),
        }
    }
}
