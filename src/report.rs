//! What became of each relation: the `--report` file and the summary lines.

use std::fmt;

use num_bigint::BigUint;
use serde::Serialize;

use crate::base::error::counted;
use crate::options::{Engine, Strategy, word};

/// The record of one compilation. It serialises to the JSON of `--report`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The version of the format.
    pub version: u32,
    /// One entry for each relation, and one for each predicate whose calls could not be found.
    pub relations: Vec<RelationReport>,
}

/// Whether a relation replaced its predicate's body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// It did.
    Tabled,
    /// The body stays.
    Kept,
}

/// One relation. It displays as its summary line. The figures of a kept relation are `None`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RelationReport {
    /// The predicate's name.
    pub predicate: String,
    /// Whether it was tabled.
    pub status: Status,
    /// Why it was kept, and what to do about that.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The strategy that was used.
    pub strategy: Strategy,
    /// The number of distinct calls that share it.
    pub calls: usize,
    /// The number of columns.
    pub arity: Option<usize>,
    /// The exact number of tuples that hold, in decimal.
    pub tuples: Option<String>,
    /// The nodes of its diagram, without the terminal.
    pub nodes: Option<usize>,
    /// The edges of its diagram.
    pub edges: Option<usize>,
    /// The engine that built it.
    pub engine: Option<Engine>,
    /// `table`, `mdd`, `regular` or `trivial`.
    pub emit: Option<&'static str>,
    /// Why it has that form.
    pub why: Option<String>,
    /// The column of each level of the diagram, counted from 1.
    pub order: Option<Vec<usize>>,
    /// Whether it came from the cache.
    pub cached: bool,
    /// The time to flatten its submodel and to build it.
    pub seconds: f64,
    /// The file that defines the predicate.
    pub file: String,
    /// The line on which the definition starts.
    pub line: usize,
}

impl Report {
    pub(crate) fn new(relations: Vec<RelationReport>) -> Self {
        Self {
            version: 1,
            relations,
        }
    }

    /// The report as JSON.
    pub fn to_json(&self) -> String {
        let entries: Vec<String> = self
            .relations
            .iter()
            .map(|entry| format!("\n  {}", serde_json::to_string(entry).unwrap_or_default()))
            .collect();
        format!(
            "{{\"version\": {}, \"relations\": [{}\n]}}\n",
            self.version,
            entries.join(",")
        )
    }
}

impl fmt::Display for RelationReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            predicate,
            calls,
            tuples: Some(tuples),
            nodes: Some(nodes),
            emit: Some(emit),
            why: Some(why),
            engine: Some(engine),
            ..
        } = self
        else {
            return write!(
                f,
                "{}: kept, {}",
                self.predicate,
                counted(self.calls, "call")
            );
        };
        let tuples = counted(
            tuples
                .parse()
                .map_or_else(|_| tuples.clone(), |count| brief(&count)),
            "tuple",
        );
        let from = if self.cached {
            "cache".to_owned()
        } else {
            word(*engine)
        };
        write!(
            f,
            "{predicate}: {tuples}, {}, {}, {emit} ({why}), {:.3} s ({from})",
            counted(nodes, "node"),
            counted(calls, "call"),
            self.seconds
        )
    }
}

/// A count in full, or cut to three digits if it is too long to read.
pub(crate) fn brief(count: &BigUint) -> String {
    match count.to_string() {
        digits if digits.len() <= 24 => digits,
        digits => format!("{}.{}e{}", &digits[..1], &digits[1..3], digits.len() - 1),
    }
}
