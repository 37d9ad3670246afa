//! Operations that make a diagram from other diagrams, or from rows.
//!
//! They know columns by their numbers only. Each counts its work on a [`Gauge`], and so stops at
//! the limits.

mod draft;
mod function;
mod gauge;
mod product;
mod project;
mod relabel;
mod reorder;
mod rows;
mod spread;
mod total;

pub(crate) use draft::Draft;
pub(crate) use function::Coverage;
pub(crate) use gauge::Gauge;
pub(crate) use product::{Connective, Operand};
pub(crate) use rows::Rows;
pub(crate) use spread::Wildcard;
pub(crate) use total::Comparison;
