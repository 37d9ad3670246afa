//! The form that a relation is posted in, and what it costs the solver.

use serde::{Deserialize, Serialize};

use super::cluster::Origin;
use super::thresholds::{CELLS_PER_ARC, MAX_ARCS, MAX_TABLE_CELLS};
use crate::base::ranges::Ranges;
use crate::diagram::mdd::{Level, Mdd};
use crate::minizinc::estimate::{Burden, Tables, spans};
use crate::minizinc::target::{Fault, Target};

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
    /// What it would cost a solver that has a propagator for tables.
    pub native_cost: f64,
}

impl Size {
    /// `None` if it is too large for any form.
    pub fn of(relation: &Mdd, origin: Origin, target: &Target) -> Option<Self> {
        if relation.widths().iter().all(|&width| width <= 1) {
            // A domain with holes is written value by value.
            let mut with_holes = relation.supports();
            with_holes.retain(|values| values.ranges().len() > 1);
            let cells = match target.has(Fault::ExpandsDomains) {
                true => spans(&with_holes),
                false => with_holes.iter().map(Ranges::size).sum(),
            };
            return (cells <= MAX_TABLE_CELLS).then_some(Self {
                form: Form::Domains,
                cells,
                cost: 0.0,
                native_cost: 0.0,
            });
        }
        let arcs: u64 = relation.levels().iter().map(arcs).sum();
        let rows = u64::try_from(relation.count()).unwrap_or(u64::MAX);
        let cells = rows.saturating_mul(relation.arity() as u64);
        let is_compact = origin == Origin::Row && cells > CELLS_PER_ARC * arcs;
        if cells <= MAX_TABLE_CELLS && !is_compact {
            return Some(Self::table(rows, &relation.supports(), target));
        }
        (origin == Origin::Row && arcs <= MAX_ARCS).then(|| Self::steps(relation, target))
    }

    fn table(rows: u64, supports: &[Ranges], target: &Target) -> Self {
        let tables = Tables::of(target.learns, target.table.is_some());
        let burden = Burden::of_table(rows, supports, tables);
        Self {
            form: Form::Table,
            cells: burden.cells,
            cost: burden.effort,
            native_cost: Burden::of_table(rows, supports, Tables::Compact).effort,
        }
    }

    pub fn steps(relation: &Mdd, target: &Target) -> Self {
        let mut size = Self {
            form: Form::Steps,
            cells: 0,
            cost: 0.0,
            native_cost: 0.0,
        };
        for level in relation.levels() {
            let nodes = Ranges::range(1, level.width() as i64);
            let step = Self::table(
                arcs(level),
                &[nodes.clone(), level.support(), nodes],
                target,
            );
            size.cells += step.cells;
            size.cost += step.cost;
            size.native_cost += step.native_cost;
        }
        size
    }
}

/// A level's edges, each once for every value of its label.
fn arcs(level: &Level) -> u64 {
    level.branches().iter().map(|branch| branch.size()).sum()
}
