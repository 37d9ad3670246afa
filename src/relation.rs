//! A diagram with the names of its columns and values, and the ways to store and to show it.
//!
//! Invariant: a relation has one column for each level of its diagram.

mod column;
pub(crate) mod csv;
mod json;
pub mod picture;

use std::sync::Arc;

use crate::mdd::Mdd;
pub use column::Column;

/// The relation of a predicate or of a FlatZinc problem.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Relation {
    pub(crate) name: String,
    pub(crate) columns: Vec<Column>,
    pub(crate) mdd: Arc<Mdd>,
}

impl Relation {
    pub(crate) fn new(name: String, columns: Vec<Column>, mdd: Arc<Mdd>) -> Self {
        debug_assert_eq!(columns.len(), mdd.arity());
        Self { name, columns, mdd }
    }

    /// The name of the predicate, or of the FlatZinc file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The columns, in argument order.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The tuples.
    pub fn mdd(&self) -> &Mdd {
        &self.mdd
    }
}
