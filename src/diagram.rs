//! Decision diagrams and their algebra: [`mdd`] over numbered columns, and [`relation`] with names.

pub(crate) mod mdd;
pub(crate) mod relation;
