//! A diagram with the names of its columns and values: how to compute with it, store it and show
//! it.
//!
//! Invariant: a relation has one column for each level of its diagram.

mod build;
mod column;
mod combine;
mod costs;
pub(crate) mod csv;
mod decimals;
mod exact;
mod json;
pub(crate) mod limits;
mod narrow;
mod picture;
mod values;
mod weights;
mod wildcards;

use std::sync::Arc;

use crate::base::error::{Error, Result};
use crate::base::ranges::Ranges;
use crate::diagram::mdd::Mdd;
pub use build::from_described;
pub use column::Column;
pub(crate) use column::MOST_DECIMALS;
pub(crate) use costs::CostRelation;
pub(crate) use exact::Exact;
pub(crate) use json::Saved;
pub(crate) use narrow::first_columns;

/// The most names that a message lists.
const LISTED: usize = 12;

/// A set of tuples whose columns have names.
///
/// Operations find columns by name, and make new relations. Of their [`Options`](crate::Options)
/// they heed the limits on time and memory, past which they fail with
/// [`ErrorKind::Limit`](crate::ErrorKind::Limit). `==` compares names and diagrams as they are;
/// [`same_tuples`](Self::same_tuples) compares what they mean.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Relation {
    pub(crate) name: String,
    pub(crate) columns: Vec<Column>,
    pub(crate) mdd: Arc<Mdd>,
    /// It is never 1.
    pub(crate) multiplier: Option<Exact>,
}

impl Relation {
    pub(crate) fn new(name: String, columns: Vec<Column>, mdd: Arc<Mdd>) -> Self {
        debug_assert_eq!(columns.len(), mdd.arity());
        Self {
            name,
            columns,
            mdd,
            multiplier: None,
        }
    }

    /// A relation that has its name and its multiplier, and columns that mean the same as its own.
    fn with_tuples(&self, columns: Vec<Column>, mdd: Arc<Mdd>) -> Self {
        Self::new(self.name.clone(), columns, mdd).multiplied_by(self.multiplier.clone())
    }

    /// The name of the predicate or of the file that it came from.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The columns, in the order in which tuples have them.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The tuples.
    pub fn mdd(&self) -> &Mdd {
        &self.mdd
    }

    /// The position in a tuple of the column that has this name.
    ///
    /// ```
    /// # use mddc::{Options, Relation};
    /// let shifts = Relation::from_csv("shifts", "nurse,shift\nAnn,Day", &Options::default())?;
    /// assert_eq!(shifts.position("shift")?, 1);
    /// assert!(shifts.position("ward").is_err());
    /// # Ok::<(), mddc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// No column has the name, or several have.
    pub fn position(&self, name: &str) -> Result<usize> {
        let mut named = (0..self.columns.len()).filter(|&column| self.columns[column].name == name);
        match (named.next(), named.next()) {
            (Some(column), None) => Ok(column),
            (Some(_), Some(_)) => Err(self.ambiguous_column(name)),
            (None, _) => Err(self.no_such_column(name)),
        }
    }

    pub(crate) fn no_such_column(&self, name: &str) -> Error {
        Error::new(format!(
            "`{}` has no column `{name}`; choose from {}",
            self.name,
            listed(self.columns.iter().map(Column::name))
        ))
    }

    fn ambiguous_column(&self, name: &str) -> Error {
        Error::new(format!(
            "`{}` has two columns called `{name}`; rename one, giving its number",
            self.name
        ))
    }

    /// The values that each column may have.
    pub(crate) fn domains(&self) -> Vec<Ranges> {
        let supports = self.mdd.supports();
        let columns = self.columns.iter().zip(&supports);
        columns
            .map(|(column, support)| column.domain_around(support))
            .collect()
    }

    /// The columns, each with its domain spelt out, so that it outlasts the loss of tuples.
    fn columns_with_domains(&self) -> Vec<Column> {
        let columns = self.columns.iter().cloned().zip(self.domains());
        columns
            .map(|(column, domain)| column.over(&domain))
            .collect()
    }
}

/// The first few names, for a message.
pub(crate) fn listed<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let mut names = names.into_iter();
    let mut shown: Vec<String> = names.by_ref().take(LISTED).map(quoted).collect();
    match names.count() {
        0 if shown.is_empty() => shown.push("nothing".into()),
        0 => {}
        more => shown.push(format!("and {more} more")),
    }
    shown.join(", ")
}

/// A user's text within a message: on one line, and not too long.
pub(crate) fn quoted(text: &str) -> String {
    const MOST_CHARS: usize = 60;
    let mut shown: String = text.chars().take(MOST_CHARS).collect();
    if shown.len() < text.len() {
        shown.push('…');
    }
    format!("`{}`", shown.replace(char::is_control, " "))
}
