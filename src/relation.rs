//! A diagram with the names of its columns and values, and the file that stores it.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::base::error::{Error, Result, counted};
use crate::inspect::Subjects;
use crate::mdd::Mdd;
use crate::options::{Input, Options};

const FORMAT: &str = "mddc-relation";
const VERSION: u32 = 1;

/// One column of a [`Relation`]. Its values are integers, some of which may have names.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Column {
    pub(crate) name: String,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) labels: BTreeMap<i64, String>,
}

impl Column {
    pub(crate) fn boolean(name: String) -> Self {
        Self {
            name,
            labels: [(0, "false".into()), (1, "true".into())].into(),
        }
    }

    /// The argument that it stands for, such as `x[2]`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// A value as the model shows it: an enum's member, `true`, `false`, `<>` or a number.
    pub fn show(&self, value: i64) -> String {
        self.labels
            .get(&value)
            .cloned()
            .unwrap_or_else(|| value.to_string())
    }

    /// The value that has this name or number.
    pub fn parse(&self, text: &str) -> Option<i64> {
        let is_named =
            |label: &(&i64, &String)| label.1.trim_matches('\'') == text.trim_matches('\'');
        self.labels
            .iter()
            .find(is_named)
            .map(|label| *label.0)
            .or_else(|| text.parse().ok())
    }
}

/// The relation of a predicate or of a FlatZinc problem.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Relation {
    pub(crate) name: String,
    pub(crate) columns: Vec<Column>,
    pub(crate) mdd: Arc<Mdd>,
}

#[derive(Serialize, Deserialize)]
struct Stored<Columns, Diagram> {
    format: String,
    version: u32,
    name: String,
    columns: Columns,
    mdd: Diagram,
}

impl Relation {
    /// The relations of a model's annotated predicates, in the order of the text. This runs MiniZinc.
    ///
    /// # Errors
    ///
    /// The input has a fault, or a relation cannot be built within the limits.
    pub fn from_model(input: &Input, options: &Options) -> Result<Vec<Self>> {
        let subjects = Subjects::of_model(input, options)?;
        subjects
            .build(options)?
            .into_iter()
            .map(|figures| figures.map(|figures| figures.relation))
            .collect()
    }

    /// The values of a FlatZinc problem's output variables over all its solutions. This needs no MiniZinc.
    ///
    /// ```
    /// let flatzinc = "var 2..9: p; var 2..9: q; var 1..12: n :: output_var;
    ///     constraint int_times(p, q, n); solve satisfy;";
    /// let composite = mddc::Relation::from_flatzinc(flatzinc, &mddc::Options::default())?;
    /// assert_eq!(composite.mdd().tuples().flatten().collect::<Vec<_>>(), [4, 6, 8, 9, 10, 12]);
    /// # Ok::<(), mddc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The text has a fault or an unknown constraint, or the relation cannot be built within the limits.
    pub fn from_flatzinc(text: &str, options: &Options) -> Result<Self> {
        let subjects = Subjects::of_flatzinc(Path::new("FlatZinc"), text, options)?;
        subjects
            .build(options)?
            .swap_remove(0)
            .map(|figures| figures.relation)
    }

    /// Reads what [`to_json`](Self::to_json) wrote.
    ///
    /// ```
    /// use mddc::{Options, Relation};
    /// let relation = Relation::from_flatzinc("var bool: b :: output_var; solve satisfy;", &Options::default())?;
    /// assert_eq!(Relation::from_json(&relation.to_json())?, relation);
    /// # Ok::<(), mddc::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The text is damaged, or has a version that is newer than this library.
    pub fn from_json(text: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct Header {
            format: Option<String>,
            version: Option<u32>,
        }
        let damaged = |cause: &dyn std::fmt::Display| {
            Error::new(format!(
                "{cause}; save the relation again with `mddc inspect --save`"
            ))
        };
        let header: Header = serde_json::from_str(text).map_err(|error| damaged(&error))?;
        match (header.format.as_deref(), header.version) {
            (Some(FORMAT), Some(VERSION)) => {}
            (Some(FORMAT), Some(version)) => {
                return Err(Error::new(format!(
                    "the format's version is {version}, and this mddc reads {VERSION}; use a newer mddc"
                )));
            }
            _ => {
                return Err(Error::new(
                    "this is not a saved relation; give a model with its data, or a file from `mddc inspect --save`",
                ));
            }
        }
        let Stored::<Vec<Column>, Mdd> {
            name, columns, mdd, ..
        } = serde_json::from_str(text).map_err(|error| damaged(&error))?;
        if columns.len() != mdd.arity() {
            return Err(damaged(&format!(
                "it has {} for {}",
                counted(columns.len(), "column"),
                counted(mdd.arity(), "level")
            )));
        }
        Ok(Self {
            name,
            columns,
            mdd: mdd.into(),
        })
    }

    /// The relation as versioned JSON.
    pub fn to_json(&self) -> String {
        let stored = Stored {
            format: FORMAT.into(),
            version: VERSION,
            name: self.name.clone(),
            columns: &self.columns,
            mdd: &*self.mdd,
        };
        serde_json::to_string(&stored).expect("its keys are strings and integers") + "\n"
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
