//! The file that stores a relation.

use std::fmt::Display;

use serde::{Deserialize, Serialize};

use super::{Column, Relation};
use crate::base::error::{Error, Result, counted};
use crate::mdd::Mdd;

const FORMAT: &str = "mddc-relation";
const VERSION: u32 = 1;

/// What every version has, so that it can be read before anything else is.
#[derive(Deserialize)]
struct Header {
    format: Option<String>,
    version: Option<u32>,
}

/// The file. It borrows its parts to be written, and owns them once it is read.
#[derive(Serialize, Deserialize)]
struct Stored<Columns, Diagram> {
    format: String,
    version: u32,
    name: String,
    columns: Columns,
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
        let stored: Stored<Vec<Column>, Mdd> = serde_json::from_str(text).map_err(damaged)?;
        if stored.columns.len() != stored.mdd.arity() {
            let columns = counted(stored.columns.len(), "column");
            let levels = counted(stored.mdd.arity(), "level");
            return Err(damaged(format!("it has {columns} for {levels}")));
        }
        Ok(Self::new(stored.name, stored.columns, stored.mdd.into()))
    }

    /// The relation as versioned JSON.
    pub fn to_json(&self) -> String {
        let stored = Stored {
            format: FORMAT.into(),
            version: VERSION,
            name: self.name.clone(),
            columns: &self.columns,
            mdd: self.mdd(),
        };
        serde_json::to_string(&stored).expect("its keys are strings and integers") + "\n"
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
