//! From files, models and cells to diagrams. What reads a file also returns its warnings.

use std::path::PathBuf;

use mddc::unstable::{Figures, Subjects, View, from_described};
use mddc::{Column, Input};
use pyo3::prelude::*;

use crate::call::{call, input_error};
use crate::diagram::Diagram;
use crate::settings::Settings;

#[derive(FromPyObject)]
pub struct Files {
    files: Vec<PathBuf>,
    assignments: Vec<String>,
    json: Vec<String>,
    include_dirs: Vec<PathBuf>,
}

impl Files {
    fn input(self) -> Input {
        let mut input = Input::new(self.files);
        input.assignments = self.assignments;
        input.json = self.json;
        input.include_dirs = self.include_dirs;
        input
    }
}

type Warned<T> = PyResult<(T, Vec<String>)>;

/// `values` are arguments of `--values`.
#[pyfunction]
pub fn read(
    py: Python<'_>,
    files: Files,
    values: Vec<String>,
    settings: &Settings,
) -> Warned<Diagram> {
    call(py, &settings.options, |options| {
        let view = View {
            values,
            ..View::default()
        };
        let subjects = Subjects::whole(&files.input(), &view, options)?;
        let mut figures = subjects.build_one(options)?;
        figures.narrow(&view, options)?;
        Ok((Diagram(figures.into()), subjects.warnings))
    })
}

/// Each diagram comes after its predicate's name with its fixed arguments.
#[pyfunction]
pub fn predicates(
    py: Python<'_>,
    files: Files,
    settings: &Settings,
) -> Warned<Vec<(String, Diagram)>> {
    call(py, &settings.options, |options| {
        let subjects = Subjects::of(&files.input(), &View::default(), options)?;
        let mut warnings = subjects.warnings.clone();
        let mut diagrams = Vec::new();
        for (subject, figures) in subjects.all.iter().zip(subjects.build(options)?) {
            let figures = figures?;
            warnings.extend(figures.warning.clone());
            diagrams.push((subject.title(), Diagram(figures.into())));
        }
        Ok((diagrams, warnings))
    })
}

/// The model, and the report as JSON.
#[pyfunction]
pub fn compile(py: Python<'_>, files: Files, settings: &Settings) -> Warned<(String, String)> {
    call(py, &settings.options, |options| {
        let compiled = mddc::compile(&files.input(), options)?;
        Ok((
            (compiled.model, compiled.report.to_json()),
            compiled.warnings,
        ))
    })
}

/// `columns` is JSON as in a saved relation, and `cells` has the machine's 64-bit integers, row
/// after row.
#[pyfunction]
pub fn from_cells(
    py: Python<'_>,
    name: &str,
    columns: &str,
    cells: &[u8],
    settings: &Settings,
) -> PyResult<Diagram> {
    let columns: Vec<Column> = serde_json::from_str(columns).map_err(input_error)?;
    if columns.is_empty() {
        return Err(input_error(
            "a relation from rows needs at least one column",
        ));
    }
    call(py, &settings.options, |options| {
        let rows = cells.chunks(size_of::<i64>() * columns.len());
        let rows = rows
            .map(|row| Vec::from_iter(row.as_chunks().0.iter().copied().map(i64::from_ne_bytes)));
        Ok(from_described(name, columns, rows, options)?.into())
    })
}

#[pyfunction]
pub fn from_json(py: Python<'_>, text: &str, settings: &Settings) -> PyResult<Diagram> {
    call(py, &settings.options, |options| {
        Ok(Diagram(Figures::from_saved(text, options)?.into()))
    })
}
