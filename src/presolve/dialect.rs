//! What the flat route has to know of a solver.

use std::fmt;

use serde::{Deserialize, Serialize};

/// One of the solver's own constraints.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Native {
    pub name: String,
    /// Its `predicate` item, as MiniZinc writes it. It may be empty.
    pub declaration: String,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Dialect {
    /// Its table, which takes the variables and the cells row by row.
    pub table: Option<Native>,
    /// Whether it learns clauses.
    pub learns: bool,
    /// Whether it takes linear constraints only.
    pub is_mip: bool,
}

/// What follows the solver's name in a sentence.
impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.table {
            _ if self.is_mip => return f.write_str("takes linear constraints only"),
            Some(table) => write!(f, "has `{}`", table.name)?,
            None => f.write_str("has no table of its own")?,
        }
        f.write_str(if self.learns {
            ", and learns clauses"
        } else {
            ""
        })
    }
}
