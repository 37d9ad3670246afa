//! The inputs that are one file and need no MiniZinc.

use std::path::Path;
use std::time::Instant;

use super::stream::{inner_name, stopped};
use super::{Content, Goal, Subject, origin_of};
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::base::file::extension;
use crate::base::options::Options;
use crate::commands::inspect::dimacs;
use crate::diagram::relation::{Relation, Saved};
use crate::minizinc::flatzinc::{Flat, json};
use crate::minizinc::source::token::line_of;

/// About the memory that reading FlatZinc takes for each byte of its text.
const BYTES_PER_CHARACTER: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::commands::inspect) enum Format {
    FlatZinc,
    Dimacs,
    Saved,
    Table,
}

impl Format {
    /// The format that a file's name stands for.
    pub fn of_name(path: &Path) -> Option<Self> {
        match extension(&inner_name(path)).as_str() {
            "fzn" => Some(Self::FlatZinc),
            "cnf" | "dimacs" | "wcnf" | "pcnf" => Some(Self::Dimacs),
            "json" => Some(Self::Saved),
            "csv" | "tsv" | "tab" | "psv" => Some(Self::Table),
            _ => None,
        }
    }

    /// The format of a text whose name stands for `named`. `None` if it is MiniZinc.
    pub fn of(named: Option<Self>, text: &str) -> Option<Self> {
        match named.or_else(|| Self::of_text(text))? {
            Self::Saved if !Saved::is_marked(text) && json::is_flatzinc(text) => {
                Some(Self::FlatZinc)
            }
            format => Some(format),
        }
    }

    /// The format of a text whose name says nothing, as that of a pipe does.
    fn of_text(text: &str) -> Option<Self> {
        let mut lines = text.lines().map(str::trim_start);
        if text.trim_start().starts_with('{') {
            Some(Self::Saved)
        } else if lines.clone().any(dimacs::is_header) {
            Some(Self::Dimacs)
        } else if lines.any(is_minizinc_item) {
            // What marks no output is a model, whose variables are all shown.
            let has_marks = text.contains("output_var") || text.contains("output_array");
            has_marks.then_some(Self::FlatZinc)
        } else {
            Some(Self::Table)
        }
    }
}

/// Whether a line is more likely MiniZinc or FlatZinc than a row of a table.
fn is_minizinc_item(line: &str) -> bool {
    let starts = ["var ", "array", "constraint ", "solve ", "include "];
    let code = line.split('%').next().unwrap_or_default().trim_end();
    let has_variable = code.contains("; var ") || code.contains(" of var ");
    (has_variable || starts.iter().any(|start| code.starts_with(start))) && code.ends_with(';')
}

/// The format that a file's name stands for. `None` if its text has to tell.
pub(super) fn named_format(path: &Path) -> Result<Option<Format>> {
    let named = Format::of_name(path);
    let is_plain = matches!(extension(&inner_name(path)).as_str(), "" | "txt" | "dat");
    let is_packed = matches!(extension(path).as_str(), "xz" | "bz2" | "zst" | "zip");
    if named.is_none() && !is_plain && !is_packed {
        return Err(unknown_format(path));
    }
    Ok(named)
}

pub(super) fn unknown_format(path: &Path) -> Error {
    let message = "mddc cannot tell what this is; give a model (.mzn), FlatZinc (.fzn), DIMACS \
                   (.cnf), a saved relation (.json) or a table (.csv), plain or packed with gzip";
    Error::in_file(path, message)
}

pub(in crate::commands::inspect) fn parse(
    path: &Path,
    text: &str,
    format: Format,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<Subject> {
    let start = Instant::now();
    let budget = &options.budget();
    let mut origin = origin_of(path);
    let mut multiplier = None;
    let content = match format {
        Format::FlatZinc => {
            match Goal::of_outputs(read_flatzinc(path, text, budget, warnings)?, budget) {
                Ok(goal) => goal.lower(&origin, budget, warnings),
                Err(stop) => Content::Missing(stop),
            }
        }
        Format::Dimacs => {
            let goal;
            (goal, multiplier) = dimacs::read(path, text, budget, warnings)?;
            goal.lower(&origin, budget, warnings)
        }
        Format::Saved => match Saved::read(text, budget)
            .map_err(|it| Error::in_file(path, &it).of_kind(it.kind()))?
        {
            Saved::Plain(relation) => {
                origin.name = relation.name().to_owned();
                Content::Ready(relation)
            }
            Saved::Costs(costs) => {
                origin.name = costs.heading.name().to_owned();
                Content::Costs(costs)
            }
        },
        Format::Table => {
            let name = &origin.name;
            Content::Ready(Relation::from_table(name, path, text, options, warnings)?)
        }
    };
    let spent = start.elapsed();
    let subject = Subject::new(origin, content).after("read", spent);
    Ok(Subject {
        spent,
        multiplier,
        ..subject
    })
}

fn read_flatzinc(
    path: &Path,
    text: &str,
    budget: &Budget,
    warnings: &mut Vec<String>,
) -> Result<Flat> {
    let room = budget.check(text.len() * BYTES_PER_CHARACTER);
    room.map_err(|stop| stopped(path, &stop))?;
    let text = &json::as_text(path, text)?;
    let flat = Flat::read(text);
    let flat = flat.map_err(|fault| Error::at(path, line_of(text, fault.at), fault.message))?;
    if flat.outputs.is_empty() && !flat.is_failed() {
        warnings.push(format!(
            "{}: no variable is marked for output, so all solutions count as one; \
             mark them `:: output_var`",
            path.display()
        ));
    }
    Ok(flat)
}
