//! A value as `encodings/probe.mzn` describes it in JSON.

use serde::Deserialize;

use super::{Shape, Sort};
use crate::base::ranges::Ranges;
use crate::source::token::quote;

/// Sets are the ends of their ranges.
#[derive(Deserialize)]
pub(in crate::front) enum Described {
    Var(Sort, Vec<i64>),
    /// An integer variable without bounds, which its constraints may yet give it.
    Unbounded,
    /// An optional variable without bounds, which leaves no value to stand for its absence.
    Boundless,
    FloatVar,
    Int(i64),
    Bool(bool),
    Float(String),
    Text(String),
    Annotation(String),
    Set(Vec<i64>),
    Absent,
    Array(Vec<(i64, i64)>, Vec<Described>),
    Fields(Vec<Described>),
}

impl Described {
    /// The shape of each value. The domain of each variable is added to `domains`.
    pub fn shapes(values: Vec<Self>, domains: &mut Vec<Ranges>) -> Vec<Shape> {
        let values = values.into_iter();
        values.map(|value| value.shape(domains)).collect()
    }

    fn shape(self, domains: &mut Vec<Ranges>) -> Shape {
        match self {
            Self::Var(sort, ends) => {
                domains.push(ranges(&ends));
                Shape::Var(sort)
            }
            Self::Unbounded => {
                domains.push(Ranges::all());
                Shape::Var(Sort::Int)
            }
            Self::Boundless => Shape::Untabled("has no finite domain; declare one"),
            Self::FloatVar => Shape::Untabled(
                "is a float variable, whose values cannot be tabled; scale it to an integer",
            ),
            Self::Int(value) => Shape::Int(value),
            Self::Bool(value) => Shape::Literal(value.to_string()),
            Self::Float(digits) => match digits.trim().parse::<f64>() {
                Ok(value) if value.is_finite() => Shape::Literal(format!("{value:?}")),
                _ => Shape::Untabled("is an infinite float; give it a finite value"),
            },
            Self::Text(text) => Shape::Literal(quote(&text)),
            Self::Annotation(shown) => Shape::Annotation(shown),
            Self::Set(ends) => Shape::Set(ranges(&ends)),
            Self::Absent => Shape::Literal("<>".into()),
            Self::Array(index, items) => Shape::Array(index, Self::shapes(items, domains)),
            Self::Fields(fields) => Shape::Fields(Self::shapes(fields, domains)),
        }
    }
}

fn ranges(ends: &[i64]) -> Ranges {
    let pairs = ends.chunks_exact(2);
    pairs.map(|pair| (pair[0], pair[1])).collect()
}
