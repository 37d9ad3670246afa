//! The inputs that are one file and need no MiniZinc.

use std::path::Path;
use std::time::Instant;

use super::{Content, Goal, Subject, origin_of};
use crate::base::error::{Error, Result};
use crate::base::file::extension;
use crate::flatzinc::Flat;
use crate::inspect::dimacs;
use crate::options::Options;
use crate::relation::{Relation, Saved};
use crate::source::decode;
use crate::source::token::line_of;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::inspect) enum Format {
    FlatZinc,
    Dimacs,
    Saved,
    Table,
}

impl Format {
    /// The format that a file's name stands for.
    pub fn of_name(path: &Path) -> Option<Self> {
        match extension(path).as_str() {
            "fzn" => Some(Self::FlatZinc),
            "cnf" | "dimacs" => Some(Self::Dimacs),
            "json" => Some(Self::Saved),
            "csv" | "tsv" | "tab" | "psv" => Some(Self::Table),
            _ => None,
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
            None
        } else {
            Some(Self::Table)
        }
    }
}

/// Whether a line is more likely MiniZinc or FlatZinc than a row of a table.
fn is_minizinc_item(line: &str) -> bool {
    let starts = ["var ", "array", "constraint ", "solve ", "include "];
    starts.iter().any(|start| line.starts_with(start)) && line.trim_end().ends_with(';')
}

pub(super) fn read(path: &Path, options: &Options, warnings: &mut Vec<String>) -> Result<Subject> {
    let named = Format::of_name(path);
    if named.is_none() && !matches!(extension(path).as_str(), "" | "txt" | "dat") {
        return Err(unknown_format(path));
    }
    options
        .progress
        .enter(format!("reading {}", path.display()));
    let text = decode::read(path, warnings)?;
    let format = named.or_else(|| Format::of_text(&text));
    let format = format.ok_or_else(|| unknown_format(path))?;
    parse(path, &text, format, options, warnings)
}

fn unknown_format(path: &Path) -> Error {
    let message = "mddc cannot tell what this is; give a model (.mzn), FlatZinc (.fzn), DIMACS \
                   (.cnf), a saved relation (.json) or a table (.csv), not packed or compressed";
    Error::in_file(path, message)
}

pub(in crate::inspect) fn parse(
    path: &Path,
    text: &str,
    format: Format,
    options: &Options,
    warnings: &mut Vec<String>,
) -> Result<Subject> {
    let start = Instant::now();
    let mut origin = origin_of(path);
    let content = match format {
        Format::FlatZinc => match Goal::of_outputs(read_flatzinc(path, text, warnings)?) {
            Ok(goal) => goal.lower(&origin, options),
            Err(stop) => Content::Missing(stop),
        },
        Format::Dimacs => dimacs::read(path, text, warnings)?.lower(&origin, options),
        Format::Saved => match Saved::read(text).map_err(|it| Error::in_file(path, it))? {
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
    Ok(Subject::new(origin, content).after("read", start.elapsed()))
}

fn read_flatzinc(path: &Path, text: &str, warnings: &mut Vec<String>) -> Result<Flat> {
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
