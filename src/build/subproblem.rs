//! What is to be tabled, wherever it came from. A subproblem knows no source text, and building,
//! caching and the choice of a form take nothing else.

mod body;

use std::fmt;
use std::path::PathBuf;

use crate::base::error::Error;
use crate::base::ranges::Ranges;
use crate::build::problem::Problem;
use crate::diagram::relation::Column;
pub(crate) use body::Body;

/// Constraints over some columns, with all that is known about their use.
///
/// Invariant: `columns[i]` describes the variable `problem.columns[i]`.
#[derive(Clone)]
pub(crate) struct Subproblem {
    pub origin: Origin,
    pub columns: Vec<ColumnSpec>,
    /// The lowered constraints.
    pub problem: Problem,
    pub usage: Usage,
    /// What the constraints cost a solver as they are.
    pub body: Body,
}

/// One column of a subproblem.
#[derive(Clone)]
pub(crate) struct ColumnSpec {
    /// Its name, and the names of its values.
    pub label: Column,
    /// The values for which the relation says what holds.
    pub universe: Ranges,
}

/// How a model uses a subproblem.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Usage {
    /// How often it occurs.
    pub calls: usize,
    /// Whether it has to hold somewhere.
    pub has_root_call: bool,
    /// Whether its truth is a variable somewhere.
    pub has_reified_call: bool,
    /// Whether some occurrence has a variable of the objective.
    pub touches_objective: bool,
}

/// What messages call a subproblem, and where they send the user. It displays as `file:line`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    pub name: String,
    pub file: PathBuf,
    pub line: Option<usize>,
}

impl Subproblem {
    /// The columns as a [`Relation`](crate::Relation) has them.
    pub fn labels(&self) -> Vec<Column> {
        let columns = self.columns.iter();
        columns.map(|column| column.label.clone()).collect()
    }
}

impl Origin {
    /// An error at this place.
    pub fn error(&self, message: impl fmt::Display) -> Error {
        Error::new(format!("{self}: {message}"))
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.file.display())?;
        match self.line {
            Some(line) => write!(f, ":{line}"),
            None => Ok(()),
        }
    }
}
