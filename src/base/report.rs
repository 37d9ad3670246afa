//! What became of each relation: the `--report` file and the summary lines.

mod summary;

use std::fmt;

use num_bigint::BigUint;
use serde::Serialize;

use crate::base::error::counted;
use crate::base::options::{Engine, Strategy, word};
pub use summary::summary_lines;

/// The version of the report's format.
const VERSION: u32 = 1;
/// A count with more digits is shown with an exponent.
const READABLE_DIGITS: usize = 24;

/// The record of one compilation. It serialises to the JSON of `--report`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The version of the format.
    pub version: u32,
    /// One entry for each relation, and one for each predicate whose calls could not be found.
    pub relations: Vec<RelationReport>,
    /// The blocks and links that `solve --auto` has found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) optimiser: Option<serde_json::Value>,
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

/// How far a relation was held against its predicate's body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verified {
    /// They agree on every tuple.
    Full,
    /// They agree on a sample of members and non-members.
    Sample,
    /// The check was turned off or could not be made, or there is no relation.
    No,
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
    /// For what was found without an annotation: how many of the model's constraints were tabled.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub constraints: Option<usize>,
    /// The number of columns.
    pub arity: Option<usize>,
    /// The exact number of tuples that hold, in decimal. Bounds on a cost can make it unknown.
    pub tuples: Option<String>,
    /// The nodes of its diagram, without the terminal.
    pub nodes: Option<usize>,
    /// The edges of its diagram.
    pub edges: Option<usize>,
    /// The engine that built it.
    pub engine: Option<Engine>,
    /// `table`, `element`, `mdd`, `regular`, `cost_mdd`, `cost_regular`, `totals` or `trivial`.
    pub emit: Option<&'static str>,
    /// Why it has that form.
    pub why: Option<String>,
    /// The column of each level of the diagram, counted from 1.
    pub order: Option<Vec<usize>>,
    /// The name of the column that is a cost on the diagram's arcs, if one is.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<String>,
    /// Its diagrams, if it is too large for one. `nodes` and `edges` are then their totals.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<PartReport>,
    /// The rules that fit none of the `parts`. The body stays beside them, to enforce those.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub left_out: Option<String>,
    /// What the summary says of the parts.
    #[serde(skip)]
    pub(crate) notes: Vec<String>,
    /// Whether it came from the cache.
    pub cached: bool,
    /// How far it was held against the body.
    pub verified: Verified,
    /// The time to flatten its submodel and to build it.
    pub seconds: f64,
    /// The file that defines the predicate.
    pub file: String,
    /// The line on which the definition starts.
    pub line: usize,
}

/// One diagram of a relation that is tabled in parts.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PartReport {
    /// The rules that only this part has, such as "the counts on line 8".
    pub rules: String,
    /// Their lines.
    pub lines: Vec<usize>,
    /// The cheap rules that it has too, as other parts may.
    pub shared: Option<String>,
    /// How many times as wide it is as the shared rules alone.
    pub factor: f64,
    /// The nodes of its diagram.
    pub nodes: usize,
    /// The edges of its diagram.
    pub edges: usize,
    /// Its form, as in [`RelationReport::emit`].
    pub emit: &'static str,
}

impl Report {
    pub(crate) fn new(relations: Vec<RelationReport>) -> Self {
        Self {
            version: VERSION,
            relations,
            optimiser: None,
        }
    }

    /// The report as JSON, with a line for each relation.
    pub fn to_json(&self) -> String {
        let lines: Vec<String> = self.relations.iter().map(json_line).collect();
        let version = self.version;
        let relations = lines.join(",");
        let optimiser = self.optimiser.iter();
        let optimiser = String::from_iter(optimiser.map(|it| format!(", \"optimiser\": {it}")));
        format!("{{\"version\": {version}, \"relations\": [{relations}\n]{optimiser}}}\n")
    }
}

fn json_line(entry: &RelationReport) -> String {
    let object = serde_json::to_string(entry).expect("its keys are strings");
    format!("\n  {object}")
}

impl RelationReport {
    /// The figures in the summary line. A kept relation has none.
    fn figures(&self) -> Option<String> {
        let tuples = match &self.tuples {
            Some(digits) => counted(brief_digits(digits), "tuple"),
            None if !self.parts.is_empty() => format!("in {}", counted(self.parts.len(), "part")),
            None => "tuples not counted".to_owned(),
        };
        let nodes = counted(self.nodes?, "node");
        let calls = counted(self.calls, "call");
        let form = format!("{} ({})", self.emit?, self.why.as_ref()?);
        let engine = word(self.engine?);
        let origin = if self.cached { "cache" } else { &engine };
        let time = format!("{:.3} s ({origin})", self.seconds);
        Some([tuples, nodes, calls, form, time].join(", "))
    }
}

impl fmt::Display for RelationReport {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let predicate = &self.predicate;
        match self.figures() {
            Some(figures) => write!(out, "{predicate}: {figures}"),
            None => write!(out, "{predicate}: kept, {}", counted(self.calls, "call")),
        }
    }
}

/// A factor to two digits, as in `1.5` and `1,300`.
pub(crate) fn rounded(factor: f64) -> String {
    if factor < 9.95 {
        return format!("{factor:.1}").trim_end_matches(".0").to_owned();
    }
    if factor >= 1e12 {
        return format!("{factor:.1e}");
    }
    let unit = 10_f64.powf(factor.log10().floor() - 1.0);
    let mut digits = format!("{:.0}", (factor / unit).round() * unit);
    for position in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(position, ',');
    }
    digits
}

/// A count in full, or cut to three digits if it is too long to read.
pub(crate) fn brief(count: &BigUint) -> String {
    brief_digits(&count.to_string())
}

fn brief_digits(digits: &str) -> String {
    // The report's fields are public, so the text may be anything.
    if digits.len() <= READABLE_DIGITS || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return digits.to_owned();
    }
    let exponent = digits.len() - 1;
    format!("{}.{}e{exponent}", &digits[..1], &digits[1..3])
}
