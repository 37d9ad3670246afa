//! The value of an argument at one call: its index sets and its fixed parts, with gaps for its
//! variables.

mod constant;
mod described;
mod literal;
mod part;

use serde::Deserialize;

use crate::base::ranges::Ranges;
pub(crate) use constant::Constant;
pub(super) use described::Described;
pub(crate) use literal::{Declared, Literal};
pub(crate) use part::Part;

/// What kind of variable a gap holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
pub(crate) enum Sort {
    Int,
    Bool,
    Set,
    OptInt,
    OptBool,
    /// It has no domain. Its column numbers the values that the body gives it.
    Float,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Var(Sort),
    Int(i64),
    Set(Ranges),
    /// Any other fixed value, as MiniZinc text.
    Literal(String),
    /// An annotation, as `show` gives it.
    Annotation(String),
    /// The ends of each index set, and the elements.
    Array(Vec<(i64, i64)>, Vec<Shape>),
    Fields(Vec<Shape>),
    Constant(Constant),
    /// A top-level variable that is not read, by its number among them all.
    StandIn(usize),
    /// A value that cannot be tabled, with the cause and the remedy.
    Untabled(&'static str),
}

impl Shape {
    /// Its parts that are no arrays and have no fields.
    pub fn leaves(&self) -> Vec<&Self> {
        match self {
            Self::Array(_, parts) | Self::Fields(parts) => {
                parts.iter().flat_map(Self::leaves).collect()
            }
            _ => vec![self],
        }
    }

    /// How many variables it has.
    pub fn variables(&self) -> usize {
        match self {
            Self::Var(_) => 1,
            Self::Array(_, parts) | Self::Fields(parts) => parts.iter().map(Self::variables).sum(),
            _ => 0,
        }
    }
}

/// The function that gives an array's index set in one dimension, counted from 1.
pub(crate) fn index_set(dimension: usize, dimensions: usize) -> String {
    if dimensions == 1 {
        "index_set".into()
    } else {
        format!("index_set_{dimension}of{dimensions}")
    }
}
