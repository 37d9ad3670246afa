//! The form that a relation is posted in, and what it costs the solver.

use serde::{Deserialize, Serialize};

use super::cluster::Origin;
use super::dialect::Dialect;
use crate::base::ranges::Ranges;
use crate::mdd::{Level, Mdd};

/// The most cells in one table.
const MAX_TABLE_CELLS: u64 = 100_000;
/// The most arcs in one diagram.
const MAX_ARCS: u64 = 150_000;
/// A row is one table only while that has at most this many cells for each arc of its diagram.
const CELLS_PER_ARC: u64 = 6;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Form {
    /// The columns are independent, so narrower domains say it all.
    Domains,
    Table,
    /// The diagram, as a table of the steps from each level to the next.
    Steps,
}

impl Form {
    /// Its name in the report.
    pub fn name(self) -> &'static str {
        match self {
            Self::Domains => "trivial",
            Self::Table => "table",
            Self::Steps => "mdd",
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Size {
    pub form: Form,
    /// The numbers that one call makes the solver read.
    pub cells: u64,
    /// About what it costs at a node of the search, in runs of a simple propagator.
    pub cost: f64,
}

impl Size {
    /// `None` if it is too large for any form.
    pub fn of(relation: &Mdd, origin: Origin, dialect: &Dialect) -> Option<Self> {
        if relation.widths().iter().all(|&width| width <= 1) {
            // A domain with holes is written value by value.
            let supports = relation.supports();
            let with_holes = supports.iter().filter(|values| values.ranges().len() > 1);
            let cells = with_holes.map(Ranges::size).sum();
            return (cells <= MAX_TABLE_CELLS).then_some(Self {
                form: Form::Domains,
                cells,
                cost: 0.0,
            });
        }
        let arcs: u64 = relation.levels().iter().map(arcs).sum();
        let rows = u64::try_from(relation.count()).unwrap_or(u64::MAX);
        let cells = rows.saturating_mul(relation.arity() as u64);
        let is_compact = origin == Origin::Row && cells > CELLS_PER_ARC * arcs;
        if cells <= MAX_TABLE_CELLS && !is_compact {
            return Some(Self::table(rows, &relation.supports(), dialect));
        }
        (origin == Origin::Row && arcs <= MAX_ARCS).then(|| Self::steps(relation, dialect))
    }

    fn table(rows: u64, supports: &[Ranges], dialect: &Dialect) -> Self {
        let cells = rows * supports.len() as u64;
        let values: u64 = supports.iter().map(Ranges::size).sum();
        if dialect.learns {
            // Each value between a column's bounds gets a literal, and each cell a clause.
            let spans = supports
                .iter()
                .map(Ranges::bounds)
                .map(|(lo, hi)| hi.abs_diff(lo) + 1);
            let spans: u64 = spans.sum();
            let clauses = if supports.len() == 2 {
                cells / 2
            } else {
                cells
            };
            return Self {
                form: Form::Table,
                cells: cells + spans,
                cost: 1.0 + clauses as f64 / 20.0 + spans as f64 / 200.0,
            };
        }
        // A compact table has a bit for each row and each value.
        let words = rows.div_ceil(64) * values;
        let cost = match dialect.table {
            Some(_) => 3.0 + values as f64 / 8.0 + words as f64 / 200.0,
            None => 2.0 * supports.len() as f64 + cells as f64 / 16.0,
        };
        Self {
            form: Form::Table,
            cells: cells + words / 4,
            cost,
        }
    }

    fn steps(relation: &Mdd, dialect: &Dialect) -> Self {
        let mut size = Self {
            form: Form::Steps,
            cells: 0,
            cost: 0.0,
        };
        for level in relation.levels() {
            let nodes = Ranges::range(1, level.width() as i64);
            let step = Self::table(
                arcs(level),
                &[nodes.clone(), level.support(), nodes],
                dialect,
            );
            size.cells += step.cells;
            size.cost += step.cost;
        }
        size
    }
}

/// A level's edges, each once for every value of its label.
fn arcs(level: &Level) -> u64 {
    level.branches().iter().map(|branch| branch.size()).sum()
}
