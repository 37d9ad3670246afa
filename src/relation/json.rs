//! The file that stores a relation.

use std::fmt::Display;

use serde::{Deserialize, Serialize};

use super::{Column, CostRelation, Relation};
use crate::base::error::{Error, Result, counted};
use crate::base::ranges::{INF, Ranges};
use crate::mdd::{Mdd, Weighted};
use crate::options::Options;

const FORMAT: &str = "mddc-relation";
/// A relation gets the first version that can hold it, so that older programs read what they can.
const PLAIN: u32 = 1;
const WITH_COSTS: u32 = 2;

/// What a file holds.
pub(crate) enum Saved {
    Plain(Relation),
    Costs(CostRelation),
}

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
    /// With costs: the column of each pair of levels, and then the one that is the cost.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    steps: Vec<usize>,
    mdd: Diagram,
}

impl Saved {
    pub fn read(text: &str) -> Result<Self> {
        check_header(text)?;
        let mut stored: Stored<Mdd> = serde_json::from_str(text).map_err(damaged)?;
        // No tuple can have such a value, and no domain may.
        for column in &mut stored.columns {
            column
                .labels
                .retain(|&value, _| -INF < value && value < INF);
        }
        match stored.version {
            PLAIN => stored.into_plain().map(Self::Plain),
            _ => stored.into_costs().map(Self::Costs),
        }
    }
}

impl Stored<Mdd> {
    fn into_plain(self) -> Result<Relation> {
        if self.columns.len() != self.mdd.arity() {
            let columns = counted(self.columns.len(), "column");
            let levels = counted(self.mdd.arity(), "level");
            return Err(damaged(format!("it has {columns} for {levels}")));
        }
        Ok(Relation::new(self.name, self.columns, self.mdd.into()))
    }

    fn into_costs(self) -> Result<CostRelation> {
        let weighted = Weighted::new(self.mdd.into(), self.steps, Ranges::all());
        match weighted.filter(|it| it.arity() == self.columns.len()) {
            Some(weighted) => Ok(CostRelation::new(self.name, self.columns, weighted.into())),
            None => Err(damaged(
                "`steps` must name each column once, and each but the last needs a level for its \
                 values and one with a single weight for each node",
            )),
        }
    }
}

impl CostRelation {
    pub fn to_json(&self) -> String {
        let stored = Stored {
            format: FORMAT.into(),
            version: WITH_COSTS,
            name: self.heading.name.clone(),
            columns: self.heading.columns.clone(),
            steps: self.weighted.order().to_vec(),
            mdd: &**self.weighted.steps(),
        };
        stored.to_json()
    }
}

impl Stored<&Mdd> {
    fn to_json(&self) -> String {
        serde_json::to_string(self).expect("its keys are strings and integers") + "\n"
    }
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
    /// The text is damaged, or has a version that is newer than this library. Or it has costs on
    /// its arcs, and its plain diagram passes the default limits.
    pub fn from_json(text: &str) -> Result<Self> {
        match Saved::read(text)? {
            Saved::Plain(relation) => Ok(relation),
            Saved::Costs(costs) => costs.to_plain(&Options::default()),
        }
    }

    /// The relation as versioned JSON.
    pub fn to_json(&self) -> String {
        let stored = Stored {
            format: FORMAT.into(),
            version: PLAIN,
            name: self.name.clone(),
            columns: self.columns_to_store(),
            steps: Vec::new(),
            mdd: self.mdd(),
        };
        stored.to_json()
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
        (Some(FORMAT), Some(PLAIN | WITH_COSTS)) => Ok(()),
        (Some(FORMAT), Some(version)) => Err(Error::new(format!(
            "the format's version is {version}, and this mddc reads up to {WITH_COSTS}; \
             use a newer mddc"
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
