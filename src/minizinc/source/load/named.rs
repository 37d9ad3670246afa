//! The files and the data that the user has named.

use std::path::{Path, PathBuf};

use tracing::debug;

use crate::base::error::{Error, Result};
use crate::base::file::extension;
use crate::base::options::Input;
use crate::minizinc::source::{Data, Format, decode};

/// What MiniZinc takes a file for, by its name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum FileKind {
    Model,
    Data(Format),
    FlatZinc,
    /// A model that checks another's solutions.
    Checker,
    /// Flags for MiniZinc, in JSON.
    Parameters,
}

impl FileKind {
    pub fn of(path: &Path) -> Option<Self> {
        Some(match extension(path).as_str() {
            "mzn" if extension(&path.with_extension("")) == "mzc" => Self::Checker,
            "mzn" => Self::Model,
            "dzn" => Self::Data(Format::Assignments),
            "json" => Self::Data(Format::Json),
            "fzn" => Self::FlatZinc,
            "mzc" => Self::Checker,
            "mpc" => Self::Parameters,
            _ => return None,
        })
    }
}

#[derive(Default)]
pub(super) struct Named {
    /// At least one.
    pub models: Vec<PathBuf>,
    pub data: Vec<PathBuf>,
}

impl Named {
    pub fn sort(paths: &[PathBuf]) -> Result<Self> {
        let mut named = Self::default();
        for path in paths {
            match FileKind::of(path) {
                Some(FileKind::Model) => named.models.push(path.clone()),
                Some(FileKind::Data(_)) => named.data.push(path.clone()),
                other => return Err(Error::in_file(path, why_unfit(other))),
            }
        }
        if named.models.is_empty() {
            return Err(Error::new("no model is given; name a .mzn file"));
        }
        Ok(named)
    }
}

fn why_unfit(kind: Option<FileKind>) -> &'static str {
    match kind {
        Some(FileKind::FlatZinc) => {
            "FlatZinc has no predicates to table; give it to `mddc inspect`, alone"
        }
        Some(FileKind::Checker) => {
            "a solution checker is no part of a model; give it to `mddc solve`"
        }
        Some(FileKind::Parameters) => "a parameter file is for solving; give it to `mddc solve`",
        _ => "a model's name must end in .mzn, and a data file's in .dzn or .json",
    }
}

/// The data in the files `paths`, and then that which `input` has as text.
pub(super) fn read_data(
    paths: &[PathBuf],
    input: &Input,
    warnings: &mut Vec<String>,
) -> Result<Vec<Data>> {
    let mut data = Vec::new();
    for path in paths {
        debug!("reading the data {}", path.display());
        let format = match FileKind::of(path) {
            Some(FileKind::Data(format)) => format,
            _ => Format::Assignments,
        };
        data.push(Data {
            path: path.clone(),
            text: decode::read(path, warnings)?,
            format,
        });
    }
    data.extend(from_flag("-D", &input.assignments, Format::Assignments));
    data.extend(from_flag("--cmdline-json-data", &input.json, Format::Json));
    Ok(data)
}

fn from_flag(flag: &str, texts: &[String], format: Format) -> impl Iterator<Item = Data> {
    texts.iter().map(move |text| Data {
        path: flag.into(),
        text: text.clone(),
        format,
    })
}
