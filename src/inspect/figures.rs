//! A built relation's figures, as text and as JSON.

use std::fmt;
use std::time::Duration;

use num_bigint::BigUint;
use serde_json::{Map, Value, json};

use crate::options::{Engine, word};
use crate::relation::Relation;
use crate::report::brief;

/// The most names or widths that the text shows.
const SHOWN: usize = 64;

/// A relation with the story of its build. It displays as a block of text.
pub struct Figures {
    /// The relation.
    pub relation: Relation,
    /// `None` for a saved one.
    pub(super) engine: Option<Engine>,
    pub(super) stages: Vec<(&'static str, Duration)>,
}

impl Figures {
    /// The flat table's cells, and how many of them there are for each edge of the diagram, in hundredths.
    fn compression(&self) -> (BigUint, BigUint) {
        let mdd = self.relation.mdd();
        let cells = mdd.count() * mdd.arity();
        (cells.clone(), cells * 100_u8 / mdd.edges().max(1))
    }

    fn ratio(&self) -> String {
        match self.compression().1 {
            hundredths if hundredths < 100_000_u32.into() => {
                format!("{}.{:02}", &hundredths / 100_u8, &hundredths % 100_u8)
            }
            hundredths => brief(&(hundredths / 100_u8)),
        }
    }

    /// The figures as a JSON object.
    pub fn to_json(&self) -> Value {
        let Relation { name, columns, mdd } = &self.relation;
        let seconds: Map<String, Value> = self
            .stages
            .iter()
            .map(|(stage, time)| ((*stage).into(), json!(time.as_micros() as f64 / 1e6)))
            .collect();
        json!({
            "predicate": name,
            "arity": mdd.arity(),
            "columns": columns.iter().map(|column| column.name()).collect::<Vec<_>>(),
            "order": mdd.order().iter().map(|column| column + 1).collect::<Vec<_>>(),
            "tuples": mdd.count().to_string(),
            "nodes": mdd.nodes(),
            "edges": mdd.edges(),
            "widths": mdd.widths(),
            "table_cells": self.compression().0.to_string(),
            "compression": self.ratio(),
            "engine": self.engine,
            "seconds": seconds,
        })
    }
}

fn shortened(items: impl ExactSizeIterator<Item = String>) -> String {
    let more = if items.len() > SHOWN {
        format!(" … ({} in all; --json has them)", items.len())
    } else {
        String::new()
    };
    items.take(SHOWN).collect::<Vec<_>>().join(" ") + &more
}

impl fmt::Display for Figures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Relation { name, columns, mdd } = &self.relation;
        writeln!(f, "{name}")?;
        writeln!(
            f,
            "  columns      {}",
            shortened(columns.iter().map(|column| column.name.clone()))
        )?;
        if !mdd.order().is_sorted() {
            writeln!(
                f,
                "  levels       {}",
                shortened(
                    mdd.order()
                        .iter()
                        .map(|&column| columns[column].name.clone())
                )
            )?;
        }
        writeln!(
            f,
            "  tuples       {}\n  nodes        {}\n  edges        {}",
            mdd.count(),
            mdd.nodes(),
            mdd.edges()
        )?;
        writeln!(
            f,
            "  widths       {}",
            shortened(mdd.widths().iter().map(usize::to_string))
        )?;
        writeln!(
            f,
            "  compression  {} cells of the flat table for each edge ({} cells)",
            self.ratio(),
            brief(&self.compression().0)
        )?;
        let stages: Vec<String> = self
            .stages
            .iter()
            .map(|(stage, time)| format!("{stage} {:.3} s", time.as_secs_f64()))
            .collect();
        self.engine.map_or(Ok(()), |engine| {
            writeln!(f, "  time         {} ({})", stages.join(", "), word(engine))
        })
    }
}
