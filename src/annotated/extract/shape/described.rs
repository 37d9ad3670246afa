//! A value as `encodings/probe.mzn` describes it in JSON.

use serde::Deserialize;

use super::{Shape, Sort};
use crate::base::budget::Stop;
use crate::base::ranges::{INF, Ranges};
use crate::minizinc::flatzinc::INTRODUCED;
use crate::minizinc::source::token::quote;

/// Sets are the ends of their ranges.
#[derive(Deserialize)]
pub(in crate::annotated::extract) enum Described {
    Var(Sort, Vec<i64>),
    /// An integer variable without bounds, which its constraints may yet give it.
    Unbounded,
    /// An optional variable without bounds, which leaves no value to stand for its absence.
    Boundless,
    FloatVar,
    OptFloatVar,
    Int(i64),
    Bool(bool),
    Float(String),
    Text(String),
    Annotation(String),
    Set(Vec<i64>),
    Absent,
    /// A fixed array that is described elsewhere.
    Constant,
    Array(Vec<(i64, i64)>, Vec<Described>),
    Fields(Vec<Described>),
}

/// Some values, taken apart.
pub(in crate::annotated::extract) struct Values {
    pub shapes: Vec<Shape>,
    /// One for each variable in the shapes.
    pub domains: Vec<Ranges>,
}

/// What is gathered and what is used up while values are taken apart.
struct Gaps {
    domains: Vec<Ranges>,
    constants: std::vec::IntoIter<Shape>,
}

impl Described {
    /// Reads a list of values, whose fixed arrays are `constants`.
    pub fn read(json: &str, constants: Vec<Shape>) -> Result<Values, Stop> {
        let values: Vec<Self> = serde_json::from_str(json).map_err(|_| {
            Stop::unsupported("an argument has an infinite value or set; give it a finite one")
        })?;
        let mut gaps = Gaps {
            domains: Vec::new(),
            constants: constants.into_iter(),
        };
        Ok(Values {
            shapes: Self::shapes(values, &mut gaps),
            domains: gaps.domains,
        })
    }

    fn shapes(values: Vec<Self>, gaps: &mut Gaps) -> Vec<Shape> {
        values.into_iter().map(|value| value.shape(gaps)).collect()
    }

    fn shape(self, gaps: &mut Gaps) -> Shape {
        match self {
            Self::Var(sort, ends) => {
                gaps.domains.push(ranges(&ends));
                Shape::Var(sort)
            }
            Self::Unbounded => {
                gaps.domains.push(Ranges::all());
                Shape::Var(Sort::Int)
            }
            Self::Boundless => Shape::Untabled("has no finite domain; declare one"),
            Self::FloatVar => {
                gaps.domains.push(Ranges::all());
                Shape::Var(Sort::Float)
            }
            Self::OptFloatVar => Shape::Untabled(
                "is an optional float, whose values cannot be tabled; scale it to an integer",
            ),
            Self::Int(value) => Shape::Int(value),
            Self::Bool(value) => Shape::Literal(value.to_string()),
            Self::Float(digits) => match digits.trim().parse::<f64>() {
                Ok(value) if value.is_finite() => Shape::Literal(format!("{value:?}")),
                _ => Shape::Untabled("is an infinite float; give it a finite value"),
            },
            Self::Text(text) => Shape::Literal(quote(&text)),
            Self::Annotation(shown) if shown.contains(INTRODUCED) => {
                Shape::Untabled("is an annotation with variables in it; pass the variables instead")
            }
            Self::Annotation(shown) => Shape::Annotation(shown),
            Self::Set(ends) if ends.iter().any(|end| !(1 - INF..INF).contains(end)) => {
                Shape::Untabled("has a member past 2^62; leave that out")
            }
            Self::Set(ends) => Shape::Set(ranges(&ends)),
            Self::Constant => gaps.constants.next().expect("the marker has each array"),
            Self::Absent => Shape::Literal("<>".into()),
            Self::Array(index, items) => Shape::Array(index, Self::shapes(items, gaps)),
            Self::Fields(fields) => Shape::Fields(Self::shapes(fields, gaps)),
        }
    }
}

fn ranges(ends: &[i64]) -> Ranges {
    let pairs = ends.chunks_exact(2);
    pairs.map(|pair| (pair[0], pair[1])).collect()
}
