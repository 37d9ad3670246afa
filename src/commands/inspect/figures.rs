//! A built relation's figures, as text and as JSON.

use std::fmt::{self, Display, Formatter};
use std::time::Duration;

use num_bigint::BigUint;
use serde_json::{Map, Value, json};

use super::subjects::Arguments;
use crate::base::error::Result;
use crate::base::fraction::exactly;
use crate::base::options::{Engine, Options, word};
use crate::base::report::{Verified, brief};
use crate::build::pool::Costed;
use crate::diagram::mdd::Span;
use crate::diagram::relation::{Column, CostRelation, Relation};

/// The most names or widths that the text shows.
const SHOWN: usize = 64;
/// A ratio of this many hundredths or more is shown without them.
const LARGE_RATIO: u32 = 100_000;

/// A relation with the story of its build. It displays as a block of text.
#[derive(Clone)]
pub struct Figures {
    /// The relation. If it has a cost on its arcs, this is that of its other columns.
    pub relation: Relation,
    /// The fixed arguments of its predicate.
    pub arguments: Arguments,
    pub(super) costs: Option<CostRelation>,
    /// The build of `costs`, for their check.
    pub(super) costed: Option<Costed>,
    /// `None` for a saved one.
    pub(super) engine: Option<Engine>,
    /// The name and the time of each stage.
    pub(super) stages: Vec<(&'static str, Duration)>,
    /// The part of the time limit that has gone on it.
    pub(super) spent: Duration,
    /// How far it was held against its predicate's body.
    pub(super) verified: Verified,
    /// Why it was checked less than was asked for.
    pub warning: Option<String>,
}

/// The sizes of a relation, as a flat table and as a diagram.
struct Sizes {
    tuples: BigUint,
    table_cells: BigUint,
    nodes: usize,
    edges: usize,
    widths: Vec<usize>,
}

impl Sizes {
    fn of(figures: &Figures) -> Self {
        let mdd = figures.relation.mdd();
        let tuples = mdd.count();
        let (widths, edges) = match &figures.costs {
            Some(costs) => (costs.weighted.widths(), costs.weighted.edges()),
            None => (mdd.widths(), mdd.edges()),
        };
        Self {
            table_cells: &tuples * figures.heading().columns().len(),
            tuples,
            nodes: widths.iter().sum(),
            edges,
            widths,
        }
    }

    /// The cells of the table for each edge of the diagram.
    fn compression(&self) -> String {
        let hundredths = &self.table_cells * 100_u8 / self.edges.max(1);
        let whole = &hundredths / 100_u8;
        if hundredths < LARGE_RATIO.into() {
            format!("{whole}.{:02}", hundredths % 100_u8)
        } else {
            brief(&whole)
        }
    }
}

impl Figures {
    /// The figures of a relation that no engine has built in this run.
    pub fn of(relation: Relation) -> Self {
        Self {
            relation,
            arguments: Arguments::default(),
            costs: None,
            costed: None,
            engine: None,
            stages: Vec::new(),
            spent: Duration::ZERO,
            verified: Verified::No,
            warning: None,
        }
    }

    pub(super) fn of_costs(costs: CostRelation, options: &Options) -> Result<Self> {
        let figures = Self::of(costs.without_cost(options)?);
        let costs = Some(costs);
        Ok(Self { costs, ..figures })
    }

    /// The figures as a JSON object.
    pub fn to_json(&self) -> Value {
        let mdd = self.heading().mdd();
        let sizes = Sizes::of(self);
        let names: Vec<&str> = self.heading().columns().iter().map(Column::name).collect();
        let order: Vec<usize> = mdd.order().iter().map(|column| column + 1).collect();
        let mut seconds = Map::new();
        for &(stage, time) in &self.stages {
            seconds.insert(stage.into(), json!(time.as_micros() as f64 / 1e6));
        }
        let mut object = json!({
            "predicate": self.relation.name(),
            "arity": mdd.arity(),
            "columns": names,
            "order": order,
            "tuples": sizes.tuples.to_string(),
            "nodes": sizes.nodes,
            "edges": sizes.edges,
            "widths": sizes.widths,
            "table_cells": sizes.table_cells.to_string(),
            "compression": sizes.compression(),
            "engine": self.engine,
            "verified": self.verified,
            "seconds": seconds,
        });
        if !self.arguments.0.is_empty() {
            object["arguments"] = self.arguments.0.iter().cloned().collect();
        }
        if let Some(multiplier) = &self.relation.multiplier {
            object["multiplier"] = exactly(&multiplier.0).into();
        }
        if let Some(costs) = &self.costs {
            let span = costs.weighted.span();
            let column = costs.cost().name();
            object["cost"] =
                json!({"column": column, "least": span.cheapest, "most": span.dearest});
        }
        object
    }

    fn write_columns(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let columns = self.heading().columns();
        let order = self.heading().mdd().order();
        write_line(out, "columns", shortened(columns.iter().map(Column::name)))?;
        if !order.is_sorted() {
            let names = order.iter().map(|&column| columns[column].name());
            write_line(out, "levels", shortened(names))?;
        }
        if let Some(costs) = &self.costs {
            let Span { cheapest, dearest } = costs.weighted.span();
            let name = costs.cost().name();
            write_line(
                out,
                "cost",
                format!("{name}, on the arcs, from {cheapest} to {dearest}"),
            )?;
        }
        Ok(())
    }

    fn write_sizes(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let sizes = Sizes::of(self);
        let compression = format!(
            "{} cells of the flat table for each edge ({} cells)",
            sizes.compression(),
            brief(&sizes.table_cells)
        );
        write_line(out, "tuples", &sizes.tuples)?;
        if let Some(multiplier) = &self.relation.multiplier {
            write_line(out, "multiplier", exactly(&multiplier.0))?;
        }
        write_line(out, "nodes", sizes.nodes)?;
        write_line(out, "edges", sizes.edges)?;
        write_line(out, "widths", shortened(sizes.widths.iter()))?;
        write_line(out, "compression", compression)
    }

    fn write_times(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Some(engine) = self.engine else {
            return Ok(());
        };
        let stages: Vec<String> = self
            .stages
            .iter()
            .map(|(stage, time)| format!("{stage} {:.3} s", time.as_secs_f64()))
            .collect();
        let times = format!("{} ({})", stages.join(", "), word(engine));
        write_line(out, "time", times)
    }
}

impl Display for Figures {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}", self.arguments.after(self.relation.name()))?;
        self.write_columns(out)?;
        self.write_sizes(out)?;
        self.write_times(out)
    }
}

fn write_line(out: &mut Formatter<'_>, heading: &str, content: impl Display) -> fmt::Result {
    writeln!(out, "  {heading:13}{content}")
}

/// The first items, with spaces between them.
fn shortened(items: impl ExactSizeIterator<Item = impl Display>) -> String {
    let count = items.len();
    let shown: Vec<String> = items.take(SHOWN).map(|item| item.to_string()).collect();
    let mut text = shown.join(" ");
    if count > SHOWN {
        text += &format!(" … ({count} in all; --json has them)");
    }
    text
}
