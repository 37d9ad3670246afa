//! What can be asked of a diagram's tuples.

use mddc::unstable::{Goal, Inquiry, parse_value_weights, parse_weights};
use mddc::{BigRational, BigUint, Optimum, Options, Relation, ValueWeights, Weights};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::call::call;
use crate::diagram::{Cells, Diagram};
use crate::settings::Settings;

/// Weights in the words of the command line, or else each with its column and, unless it is a
/// factor, its value.
#[derive(FromPyObject)]
enum Stated {
    Text(String),
    Listed(Vec<(usize, Option<i64>, BigRational)>),
}

impl Stated {
    /// They come on top of those of the relation's file.
    fn for_products(self, relation: &Relation) -> mddc::Result<ValueWeights> {
        let listed = match self {
            Self::Text(text) => return parse_value_weights(relation, &[text]),
            Self::Listed(listed) => listed,
        };
        let mut weights = relation.weights();
        for (column, value, weight) in listed {
            value
                .into_iter()
                .for_each(|value| weights.set(column, value, weight.clone()));
        }
        Ok(weights)
    }

    fn for_sums(self, relation: &Relation) -> mddc::Result<Weights> {
        let listed = match self {
            Self::Text(text) => return parse_weights(relation, "costs", &text),
            Self::Listed(listed) => listed,
        };
        let mut weights = Weights::default();
        for (column, value, weight) in listed {
            match value {
                Some(value) => weights.add_exact_for_value(column, value, &weight),
                None => weights.add_exact_factor(column, &weight),
            }
        }
        Ok(weights)
    }
}

/// The number of some tuples, and their cells.
type Rows<'py> = (usize, Bound<'py, PyBytes>);
/// A column, the ends of a range of values, and the amount and the probability of each value.
type Share = (usize, i64, i64, BigRational, f64);
/// A tuple with its total.
type Best = (Vec<i64>, BigRational);

/// A diagram with the limits that each question to it has.
#[pyclass(frozen, module = "mddc._native")]
pub struct Questions {
    diagram: Diagram,
    options: Options,
}

impl Questions {
    fn ask<T: Send>(
        &self,
        py: Python<'_>,
        question: impl FnOnce(&Inquiry<'_>, &Relation) -> mddc::Result<T> + Send,
    ) -> PyResult<T> {
        let figures = &self.diagram.0;
        call(py, &self.options, |options| {
            question(&figures.ask_afresh(options), figures.heading())
        })
    }

    fn rows<'py>(
        &self,
        py: Python<'py>,
        list: impl FnOnce(
            &Inquiry<'_>,
            &Relation,
            &mut dyn FnMut(Vec<i64>) -> mddc::Result<()>,
        ) -> mddc::Result<()>
        + Send,
    ) -> PyResult<Rows<'py>> {
        let (mut count, mut cells) = (0, Cells::default());
        self.ask(py, |inquiry, heading| {
            list(inquiry, heading, &mut |tuple| {
                count += 1;
                cells.push(&tuple);
                Ok(())
            })
        })?;
        Ok((count, cells.to_bytes(py)))
    }
}

fn ranked(best: Vec<Optimum>) -> Vec<Best> {
    Vec::from_iter(
        best.into_iter()
            .map(|it| (it.tuple.clone(), it.exact_total())),
    )
}

#[pymethods]
impl Questions {
    #[new]
    fn new(diagram: &Diagram, settings: &Settings) -> Self {
        Self {
            diagram: diagram.clone(),
            options: settings.options.clone(),
        }
    }

    fn count(&self, py: Python<'_>) -> PyResult<BigUint> {
        self.ask(py, |inquiry, _| inquiry.count())
    }

    fn tuples_in_all(&self, py: Python<'_>) -> PyResult<BigUint> {
        self.ask(py, |inquiry, _| inquiry.tuples_in_all())
    }

    fn weighted_count(&self, py: Python<'_>, weights: Stated) -> PyResult<BigRational> {
        self.ask(py, |inquiry, heading| {
            inquiry.weighted_count(&weights.for_products(heading)?)
        })
    }

    fn tuples<'py>(&self, py: Python<'py>, count: usize) -> PyResult<Rows<'py>> {
        self.rows(py, |inquiry, _, take| inquiry.tuples(count, take))
    }

    fn samples<'py>(
        &self,
        py: Python<'py>,
        count: usize,
        seed: u64,
        weights: Option<Stated>,
    ) -> PyResult<Rows<'py>> {
        self.rows(py, |inquiry, heading, take| {
            let weights = weights.map(|it| it.for_products(heading)).transpose()?;
            inquiry.samples(count, seed, weights.as_ref(), take)
        })
    }

    fn shares(
        &self,
        py: Python<'_>,
        columns: Vec<usize>,
        weights: Option<Stated>,
    ) -> PyResult<Vec<Share>> {
        self.ask(py, |inquiry, heading| {
            let weights = weights.map(|it| it.for_products(heading)).transpose()?;
            let mut shares = Vec::new();
            inquiry.shares::<mddc::Error>(&columns, weights.as_ref(), &mut |share| {
                let (lo, hi) = share.values.into_inner();
                shares.push((
                    share.column,
                    lo,
                    hi,
                    share.amount.clone(),
                    share.probability,
                ));
                Ok(())
            })?;
            Ok(shares)
        })
    }

    fn best(
        &self,
        py: Python<'_>,
        costs: Stated,
        is_least: bool,
        count: usize,
    ) -> PyResult<Vec<Best>> {
        let goal = if is_least {
            Goal::Least
        } else {
            Goal::Greatest
        };
        self.ask(py, |inquiry, heading| {
            inquiry
                .best(&costs.for_sums(heading)?, goal, count)
                .map(ranked)
        })
    }

    fn likeliest(&self, py: Python<'_>, weights: Stated, count: usize) -> PyResult<Vec<Best>> {
        self.ask(py, |inquiry, heading| {
            inquiry
                .likeliest(&weights.for_products(heading)?, count)
                .map(ranked)
        })
    }
}
