//! The file that stores a relation.

use std::fmt::Display;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Column, CostRelation, Exact, MOST_DECIMALS, Relation};
use crate::base::budget::{Budget, Stop};
use crate::base::error::{Error, Result, counted};
use crate::base::options::Options;
use crate::base::ranges::{INF, Ranges};
use crate::diagram::mdd::{Mdd, Weighted, json};

const FORMAT: &str = "mddc-relation";
/// A relation gets the first version that can hold it, so that older programs read what they can.
const PLAIN: u32 = 1;
const WITH_COSTS: u32 = 2;
/// It has decimals or a multiplier, which an older program would overlook.
const SCALED: u32 = 3;
/// About the most memory that reading takes for each byte of the text.
const BYTES_PER_CHARACTER: usize = 3;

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
    #[serde(default, skip_serializing_if = "Option::is_none")]
    multiplier: Option<Exact>,
    mdd: Diagram,
}

impl Saved {
    /// Whether `text` starts as the files do that mddc saves. That spares a reading of all of it.
    pub fn is_marked(text: &str) -> bool {
        let start = text.bytes().filter(|byte| !byte.is_ascii_whitespace());
        let mark = format!("{{\"format\":\"{FORMAT}\"");
        start.take(mark.len()).eq(mark.bytes())
    }

    pub fn read(text: &str, budget: &Budget) -> Result<Self> {
        let mut stored = Stored::read(text, budget)?;
        // No tuple can have such a value, and no domain may.
        for column in &mut stored.columns {
            column
                .labels
                .retain(|&value, _| -INF < value && value < INF);
            if column.decimals > MOST_DECIMALS {
                let fault = format!("a column has more than {MOST_DECIMALS} decimals");
                return Err(damaged(fault));
            }
        }
        match stored.version {
            PLAIN => stored.into_plain().map(Self::Plain),
            SCALED if stored.steps.is_empty() => stored.into_plain().map(Self::Plain),
            _ => stored.into_costs().map(Self::Costs),
        }
    }
}

impl Stored<Mdd> {
    fn read(text: &str, budget: &Budget) -> Result<Self> {
        let stopped = |stop: Stop| stop.during("reading it");
        budget
            .check(text.len() * BYTES_PER_CHARACTER)
            .map_err(stopped)?;
        let read: Stored<json::Stored> = serde_json::from_str(text).or_else(|error| {
            // Another format or a later version explains the fault better.
            serde_json::from_str::<Header>(text)
                .map_err(damaged)?
                .check()?;
            Err(damaged(error))
        })?;
        let header = Header {
            format: Some(read.format.clone()),
            version: Some(read.version),
        };
        header.check()?;
        let mdd = read.mdd.into_mdd(budget).map_err(stopped)?;
        Ok(Self {
            format: read.format,
            version: read.version,
            name: read.name,
            columns: read.columns,
            steps: read.steps,
            multiplier: read.multiplier,
            mdd: mdd.map_err(damaged)?,
        })
    }

    fn into_plain(self) -> Result<Relation> {
        if self.columns.len() != self.mdd.arity() {
            let columns = counted(self.columns.len(), "column");
            let levels = counted(self.mdd.arity(), "level");
            return Err(damaged(format!("it has {columns} for {levels}")));
        }
        Ok(Relation::new(self.name, self.columns, self.mdd.into()).multiplied_by(self.multiplier))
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
            version: self.heading.version().max(WITH_COSTS),
            name: self.heading.name.clone(),
            columns: self.heading.columns.clone(),
            steps: self.weighted.order().to_vec(),
            multiplier: None,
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
        match Saved::read(text, &Budget::new(Duration::MAX, u64::MAX))? {
            Saved::Plain(relation) => Ok(relation),
            Saved::Costs(costs) => costs.to_plain(&Options::default()),
        }
    }

    /// The relation as versioned JSON.
    pub fn to_json(&self) -> String {
        let stored = Stored {
            format: FORMAT.into(),
            version: self.version(),
            name: self.name.clone(),
            columns: self.columns_to_store(),
            steps: Vec::new(),
            multiplier: self.multiplier.clone(),
            mdd: self.mdd(),
        };
        stored.to_json()
    }

    fn version(&self) -> u32 {
        let has_decimals = self.columns.iter().any(|column| column.decimals > 0);
        if has_decimals || self.multiplier.is_some() {
            SCALED
        } else {
            PLAIN
        }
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

impl Header {
    fn check(&self) -> Result<()> {
        match (self.format.as_deref(), self.version) {
            (Some(FORMAT), Some(PLAIN..=SCALED)) => Ok(()),
            (Some(FORMAT), Some(version)) => Err(Error::new(format!(
                "the format's version is {version}, and this mddc reads up to {SCALED}; \
                 use a newer mddc"
            ))),
            _ => Err(Error::new(
                "this is not a saved relation; \
                 give a model with its data, or a file from `mddc inspect --save`",
            )),
        }
    }
}

fn damaged(cause: impl Display) -> Error {
    Error::new(format!(
        "{cause}; save the relation again with `mddc inspect --save`"
    ))
}
