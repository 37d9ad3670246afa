//! The file that stores a relation.

use std::fmt::Display;

use serde::{Deserialize, Serialize};

use super::{Column, Relation};
use crate::base::error::{Error, Result, counted};
use crate::base::ranges::{INF, Ranges};
use crate::mdd::Mdd;

const FORMAT: &str = "mddc-relation";
const VERSION: u32 = 1;

/// What every version has, so that it can be read before anything else is.
#[derive(Deserialize)]
struct Header {
    format: Option<String>,
    version: Option<u32>,
}

/// The file. It borrows its diagram to be written, and owns it once it is read.
#[derive(Serialize, Deserialize)]
struct Stored<Diagram> {
    format: String,
    version: u32,
    name: String,
    columns: Vec<Column>,
    mdd: Diagram,
}

impl Relation {
    /// Reads what [`to_json`](Self::to_json) wrote.
    ///
    /// ```
    /// use mddc::{Options, Relation};
    ///
    /// let flatzinc = "var bool: b :: output_var; solve satisfy;";
    /// let relation = Relation::from_flatzinc(flatzinc, &Options::default())?;
    /// assert_eq!(Relation::from_json(&relation.to_json())?, relation);
    /// # Ok::<(), mddc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The text is damaged, or has a version that is newer than this library.
    pub fn from_json(text: &str) -> Result<Self> {
        check_header(text)?;
        let stored: Stored<Mdd> = serde_json::from_str(text).map_err(damaged)?;
        if stored.columns.len() != stored.mdd.arity() {
            let columns = counted(stored.columns.len(), "column");
            let levels = counted(stored.mdd.arity(), "level");
            return Err(damaged(format!("it has {columns} for {levels}")));
        }
        let mut columns = stored.columns;
        // No tuple can have such a value, and no domain may.
        for column in &mut columns {
            column
                .labels
                .retain(|&value, _| -INF < value && value < INF);
        }
        Ok(Self::new(stored.name, columns, stored.mdd.into()))
    }

    /// The relation as versioned JSON.
    pub fn to_json(&self) -> String {
        let stored = Stored {
            format: FORMAT.into(),
            version: VERSION,
            name: self.name.clone(),
            columns: self.columns_to_store(),
            mdd: self.mdd(),
        };
        serde_json::to_string(&stored).expect("its keys are strings and integers") + "\n"
    }

    /// The columns, without the domains that a reader presumes anyway.
    fn columns_to_store(&self) -> Vec<Column> {
        let mut columns = self.columns.clone();
        for (column, support) in columns.iter_mut().zip(self.mdd.supports()) {
            if column.domain_around(&support) == column.presumed_domain(&support) {
                column.domain = Ranges::default();
            }
        }
        columns
    }
}

fn check_header(text: &str) -> Result<()> {
    let header: Header = serde_json::from_str(text).map_err(damaged)?;
    match (header.format.as_deref(), header.version) {
        (Some(FORMAT), Some(VERSION)) => Ok(()),
        (Some(FORMAT), Some(version)) => Err(Error::new(format!(
            "the format's version is {version}, and this mddc reads {VERSION}; use a newer mddc"
        ))),
        _ => Err(Error::new(
            "this is not a saved relation; \
             give a model with its data, or a file from `mddc inspect --save`",
        )),
    }
}

fn damaged(cause: impl Display) -> Error {
    Error::new(format!(
        "{cause}; save the relation again with `mddc inspect --save`"
    ))
}
