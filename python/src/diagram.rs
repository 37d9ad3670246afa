//! A built relation, with the operations that make others from it.

use std::path::PathBuf;
use std::sync::Arc;

use mddc::unstable::{Figures, View, columns_matching, export, write_atomically};
use mddc::{BigRational, Options, Relation};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::call::{call, exception, input_error};
use crate::settings::Settings;

/// Its clones share it. One with a cost on its arcs keeps that for as long as it can.
#[pyclass(frozen, module = "mddc._native")]
#[derive(Clone)]
pub struct Diagram(pub Arc<Figures>);

impl From<Relation> for Diagram {
    fn from(relation: Relation) -> Self {
        Self(Figures::of(relation).into())
    }
}

/// A level's column, and for each of its nodes the branches `(low, high, next)`.
type Level = (usize, Vec<Vec<(i64, i64, usize)>>);

/// Tuples as the machine's 64-bit integers, one after another.
#[derive(Default)]
pub struct Cells(Vec<u8>);

impl Cells {
    pub fn push(&mut self, tuple: &[i64]) {
        for value in tuple {
            self.0.extend_from_slice(&value.to_ne_bytes());
        }
    }

    pub fn to_bytes<'py>(&self, py: Python<'py>) -> Bound<'py, PyBytes> {
        PyBytes::new(py, &self.0)
    }
}

impl Diagram {
    /// Does `work` on the relation that has a level for each column.
    fn with_plain<T: Send>(
        &self,
        py: Python<'_>,
        settings: &Settings,
        work: impl FnOnce(Relation, &Options) -> mddc::Result<T> + Send,
    ) -> PyResult<T> {
        call(py, &settings.options, |options| {
            work(self.0.to_plain(options)?, options)
        })
    }

    fn changed(
        &self,
        py: Python<'_>,
        settings: &Settings,
        change: impl FnOnce(&mut Figures, &Options) -> mddc::Result<()> + Send,
    ) -> PyResult<Self> {
        call(py, &settings.options, |options| {
            let mut figures = Figures::clone(&self.0);
            change(&mut figures, options)?;
            Ok(Self(figures.into()))
        })
    }
}

#[pymethods]
impl Diagram {
    fn name(&self) -> &str {
        self.0.heading().name()
    }

    /// JSON as in a saved relation.
    fn columns(&self) -> PyResult<String> {
        serde_json::to_string(self.0.heading().columns()).map_err(input_error)
    }

    /// The positions of the columns that a name, an array's name or a slice stands for.
    fn matching(&self, pattern: &str) -> PyResult<Vec<usize>> {
        columns_matching(self.0.heading(), pattern).map_err(exception)
    }

    fn cost_column(&self) -> Option<usize> {
        self.0.cost_column()
    }

    fn multiplier(&self) -> BigRational {
        self.0.relation.multiplier()
    }

    fn is_empty(&self) -> bool {
        self.0.relation.mdd().is_empty()
    }

    fn contains(&self, tuple: Vec<i64>) -> bool {
        tuple.len() == self.0.heading().columns().len() && self.0.contains(&tuple)
    }

    /// The number of up to `count` tuples after the place `last`, their cells, and the next place.
    fn page<'py>(
        &self,
        py: Python<'py>,
        last: Option<Vec<i64>>,
        count: usize,
    ) -> (usize, Bound<'py, PyBytes>, Option<Vec<i64>>) {
        let (tuples, last) = self.0.page(last, count);
        let mut cells = Cells::default();
        tuples.iter().for_each(|tuple| cells.push(tuple));
        (tuples.len(), cells.to_bytes(py), last)
    }

    fn keep(
        &self,
        py: Python<'_>,
        conditions: Vec<(usize, Vec<(i64, i64)>)>,
        settings: &Settings,
    ) -> PyResult<Self> {
        self.changed(py, settings, |figures, options| {
            figures.keep(&conditions, options)
        })
    }

    /// Each list has the arguments of the flag of its name.
    #[pyo3(signature = (settings, *, values = Vec::new(), given = Vec::new(), rename = Vec::new()))]
    fn view(
        &self,
        py: Python<'_>,
        settings: &Settings,
        values: Vec<String>,
        given: Vec<String>,
        rename: Vec<String>,
    ) -> PyResult<Self> {
        let view = View {
            values,
            given,
            rename,
            ..View::default()
        };
        self.changed(py, settings, |figures, options| {
            figures.narrow(&view, options)
        })
    }

    fn project(&self, py: Python<'_>, columns: Vec<usize>, settings: &Settings) -> PyResult<Self> {
        self.changed(py, settings, |figures, options| {
            figures.project(&columns, options)
        })
    }

    fn reorder(&self, py: Python<'_>, first: Vec<String>, settings: &Settings) -> PyResult<Self> {
        let first = Vec::from_iter(first.iter().map(String::as_str));
        self.with_plain(py, settings, |plain, options| {
            Ok(plain.reorder(&first, options)?.into())
        })
    }

    fn complement(&self, py: Python<'_>, settings: &Settings) -> PyResult<Self> {
        self.with_plain(py, settings, |plain, options| {
            Ok(plain.complement(options)?.into())
        })
    }

    /// `operation` is `join`, `union` or `difference`.
    fn combine(
        &self,
        py: Python<'_>,
        operation: &str,
        other: &Self,
        settings: &Settings,
    ) -> PyResult<Self> {
        let operation = match operation {
            "join" => Relation::join,
            "union" => Relation::union,
            "difference" => Relation::difference,
            _ => return Err(input_error(format!("there is no operation `{operation}`"))),
        };
        self.with_plain(py, settings, |plain, options| {
            Ok(operation(&plain, &other.0.to_plain(options)?, options)?.into())
        })
    }

    fn same_tuples(&self, py: Python<'_>, other: &Self, settings: &Settings) -> PyResult<bool> {
        self.with_plain(py, settings, |plain, options| {
            plain.same_tuples(&other.0.to_plain(options)?, options)
        })
    }

    fn levels(&self, py: Python<'_>, settings: &Settings) -> PyResult<Vec<Level>> {
        self.with_plain(py, settings, |plain, _| {
            let branches = |node: mddc::Node<'_>| {
                let branches = node.branches();
                Vec::from_iter(
                    branches.map(|(values, to)| (*values.start(), *values.end(), to.index())),
                )
            };
            let level =
                |(depth, &column)| (column, plain.mdd().nodes_on(depth).map(branches).collect());
            Ok(plain.mdd().order().iter().enumerate().map(level).collect())
        })
    }

    /// `format` is `figures`, `summary`, `json`, `svg`, `dot` or `dimacs`.
    fn text(&self, py: Python<'_>, format: &str, settings: &Settings) -> PyResult<String> {
        let figures = &self.0;
        call(py, &settings.options, |options| {
            if !matches!(format, "json" | "dimacs") {
                // These show the count, which is worked out here within the limits.
                figures.ask_afresh(options).tuples_in_all()?;
            }
            Ok(match format {
                "json" => figures.to_saved(),
                "dimacs" => figures.to_plain(options)?.to_dimacs(options)?,
                "svg" => figures.relation.to_svg(),
                "dot" => figures.relation.to_dot(),
                "summary" => mddc::unstable::summary(&figures.relation),
                _ => figures.to_json().to_string(),
            })
        })
    }

    /// The include file, and its warnings.
    fn to_minizinc(
        &self,
        py: Python<'_>,
        name: &str,
        settings: &Settings,
    ) -> PyResult<(String, Vec<String>)> {
        self.with_plain(py, settings, |plain, options| {
            export(&plain, name, options).map(|file| (file.text, file.warnings))
        })
    }

    fn save(&self, py: Python<'_>, path: PathBuf, settings: &Settings) -> PyResult<()> {
        call(py, &settings.options, |_| {
            write_atomically(&path, self.0.to_saved().as_bytes())
        })
    }
}
