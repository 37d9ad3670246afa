//! A built relation's figures, as text and as JSON.

use std::fmt::{self, Display, Formatter};
use std::time::Duration;

use num_bigint::BigUint;
use serde_json::{Map, Value, json};

use crate::mdd::Mdd;
use crate::options::{Engine, word};
use crate::relation::{Column, Relation};
use crate::report::{Verified, brief};

/// The most names or widths that the text shows.
const SHOWN: usize = 64;
/// A ratio of this many hundredths or more is shown without them.
const LARGE_RATIO: u32 = 100_000;

/// A relation with the story of its build. It displays as a block of text.
pub struct Figures {
    /// The relation.
    pub relation: Relation,
    /// `None` for a saved one.
    pub(super) engine: Option<Engine>,
    /// The name and the time of each stage.
    pub(super) stages: Vec<(&'static str, Duration)>,
    /// How far it was held against its predicate's body, if it has one and that was asked for.
    pub(super) verified: Option<Verified>,
    /// Why it was checked less than was asked for.
    pub warning: Option<String>,
}

/// The sizes of a relation, as a flat table and as a diagram.
struct Sizes {
    tuples: BigUint,
    table_cells: BigUint,
    edges: usize,
}

impl Sizes {
    fn of(mdd: &Mdd) -> Self {
        let tuples = mdd.count();
        Self {
            table_cells: &tuples * mdd.arity(),
            tuples,
            edges: mdd.edges(),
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
    /// The figures as a JSON object.
    pub fn to_json(&self) -> Value {
        let mdd = self.relation.mdd();
        let sizes = Sizes::of(mdd);
        let names: Vec<&str> = self.relation.columns().iter().map(Column::name).collect();
        let order: Vec<usize> = mdd.order().iter().map(|column| column + 1).collect();
        let mut seconds = Map::new();
        for &(stage, time) in &self.stages {
            seconds.insert(stage.into(), json!(time.as_micros() as f64 / 1e6));
        }
        json!({
            "predicate": self.relation.name(),
            "arity": mdd.arity(),
            "columns": names,
            "order": order,
            "tuples": sizes.tuples.to_string(),
            "nodes": mdd.nodes(),
            "edges": sizes.edges,
            "widths": mdd.widths(),
            "table_cells": sizes.table_cells.to_string(),
            "compression": sizes.compression(),
            "engine": self.engine,
            "verified": self.verified.unwrap_or(Verified::No),
            "seconds": seconds,
        })
    }

    fn write_columns(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let columns = self.relation.columns();
        let order = self.relation.mdd().order();
        write_line(out, "columns", shortened(columns.iter().map(Column::name)))?;
        if !order.is_sorted() {
            let names = order.iter().map(|&column| columns[column].name());
            write_line(out, "levels", shortened(names))?;
        }
        Ok(())
    }

    fn write_sizes(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let mdd = self.relation.mdd();
        let sizes = Sizes::of(mdd);
        let compression = format!(
            "{} cells of the flat table for each edge ({} cells)",
            sizes.compression(),
            brief(&sizes.table_cells)
        );
        write_line(out, "tuples", &sizes.tuples)?;
        write_line(out, "nodes", mdd.nodes())?;
        write_line(out, "edges", sizes.edges)?;
        write_line(out, "widths", shortened(mdd.widths().iter()))?;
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
        writeln!(out, "{}", self.relation.name())?;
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
