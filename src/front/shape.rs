//! The value of an argument at one call: its index sets and its fixed parts, with gaps for its variables.

use serde::Deserialize;

use crate::base::budget::Stop;
use crate::base::ranges::Ranges;
use crate::source::token::quote;
use crate::source::types::{Domain, Field, Leaf, Type, indices, subscript};

/// What kind of variable a gap holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
pub(crate) enum Sort {
    Int,
    Bool,
    Set,
    OptInt,
    OptBool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Var(Sort),
    Int(i64),
    Set(Ranges),
    /// Any other fixed value, as MiniZinc text.
    Literal(String),
    Array(Vec<(i64, i64)>, Vec<Shape>),
    Fields(Vec<Shape>),
    /// A top-level variable that is not read, by its number among them all.
    StandIn(usize),
    /// A variable that has no finite set of values.
    Untabled(&'static str),
}

/// An argument as `encodings/probe.mzn` describes it. Sets are the ends of their ranges.
#[derive(Deserialize)]
pub(super) enum Described {
    Var(Sort, Vec<i64>),
    Unbounded,
    Boundless,
    FloatVar,
    Int(i64),
    Bool(bool),
    Float(String),
    Text(String),
    Set(Vec<i64>),
    Absent,
    Array(Vec<(i64, i64)>, Vec<Described>),
    Fields(Vec<Described>),
}

impl Described {
    /// The shape. The domain of each variable is added to `domains`.
    pub fn split(self, domains: &mut Vec<Ranges>) -> Shape {
        let ranges = |ends: Vec<i64>| {
            ends.chunks_exact(2)
                .map(|pair| (pair[0], pair[1]))
                .collect::<Ranges>()
        };
        let mut var = |sort, domain| {
            domains.push(domain);
            Shape::Var(sort)
        };
        match self {
            Self::Var(sort, ends) => var(sort, ranges(ends)),
            Self::Unbounded => var(Sort::Int, Ranges::all()),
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
            Self::Set(ends) => Shape::Set(ranges(ends)),
            Self::Absent => Shape::Literal("<>".into()),
            Self::Array(index, items) => Shape::Array(
                index,
                items.into_iter().map(|item| item.split(domains)).collect(),
            ),
            Self::Fields(fields) => Shape::Fields(
                fields
                    .into_iter()
                    .map(|field| field.split(domains))
                    .collect(),
            ),
        }
    }
}

/// A part of an operand.
#[derive(Clone)]
pub(crate) struct Part<'a> {
    /// For people, such as `x[2,1].cost`.
    pub name: String,
    /// The MiniZinc expression for it.
    pub path: String,
    pub declared: &'a Type,
    pub shape: &'a Shape,
}

impl<'a> Part<'a> {
    /// Its elements or fields. `prefix` starts the names that are safe to bind.
    pub fn children(&self, prefix: &str) -> Vec<Self> {
        match (self.declared, self.shape) {
            (Type::Array(domains, declared), Shape::Array(index, items)) => {
                let path = |at: usize| {
                    if domains
                        .iter()
                        .any(|domain| domain.text.starts_with(['$', '_']))
                    {
                        return format!("[{prefix}e | {prefix}e in {}][{}]", self.path, at + 1);
                    }
                    let values: Vec<String> = domains
                        .iter()
                        .zip(indices(index, at))
                        .map(|(domain, i)| domain.value(i))
                        .collect();
                    format!("{}[{}]", self.path, values.join(", "))
                };
                let element = |(at, shape)| Self {
                    name: self.name.clone() + &subscript(index, at),
                    path: path(at),
                    declared,
                    shape,
                };
                items
                    .iter()
                    .enumerate()
                    .filter(|item| !matches!(item.1, Shape::StandIn(_)))
                    .map(element)
                    .collect()
            }
            (Type::Fields(fields), Shape::Fields(shapes)) => {
                let field = |(Field { label, declared }, shape): (&'a Field, _)| Self {
                    name: format!("{}.{label}", self.name),
                    path: format!("({}).{label}", self.path),
                    declared,
                    shape,
                };
                fields.iter().zip(shapes).map(field).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Its leaves, in the order of their domains.
    pub fn leaves(&self, prefix: &str) -> Vec<Self> {
        match self.shape {
            Shape::Array(..) | Shape::Fields(_) => self
                .children(prefix)
                .iter()
                .flat_map(|child| child.leaves(prefix))
                .collect(),
            _ => vec![self.clone()],
        }
    }

    /// The declaration of a leaf.
    pub fn leaf(&self) -> &'a Leaf {
        let Type::Leaf(leaf) = self.declared else {
            unreachable!("a shape follows its type")
        };
        leaf
    }

    pub fn check(&self) -> Result<(), Stop> {
        if let Shape::Untabled(cause) = self.shape {
            Err(Stop::unsupported(format!("`{}` {cause}", self.name)))
        } else {
            Ok(())
        }
    }
}

/// MiniZinc text for a value of this type and shape, with the next of `variables` in each gap.
/// `stand_in` starts the names of the stand-ins.
pub(super) fn literal(
    declared: &Type,
    shape: &Shape,
    variables: &mut dyn Iterator<Item = String>,
    stand_in: &str,
) -> String {
    match (declared, shape) {
        (Type::Leaf(leaf), Shape::Int(value)) => leaf.domain.value(*value),
        (Type::Leaf(leaf), Shape::Set(values)) => leaf.domain.values(values),
        (Type::Array(domains, element), Shape::Array(index, items)) => {
            let range =
                |(domain, &(lo, hi)): (&Domain, &(i64, i64))| domain.values(&Ranges::range(lo, hi));
            let sets: Vec<String> = domains.iter().zip(index).map(range).collect();
            let items: Vec<String> = items
                .iter()
                .map(|item| literal(element, item, variables, stand_in))
                .collect();
            format!(
                "array{}d({}, [{}])",
                sets.len(),
                sets.join(", "),
                items.join(", ")
            )
        }
        (Type::Fields(fields), Shape::Fields(shapes)) => {
            let field = |(Field { label, declared }, shape): (&Field, _)| {
                let label = if label.starts_with(|c: char| c.is_ascii_digit()) {
                    String::new()
                } else {
                    format!("{label}: ")
                };
                format!("{label}{},", literal(declared, shape, variables, stand_in))
            };
            format!(
                "({})",
                fields.iter().zip(shapes).map(field).collect::<String>()
            )
        }
        (_, Shape::Literal(text)) => text.clone(),
        (_, Shape::StandIn(number)) => format!("{stand_in}{number}"),
        _ => variables.next().unwrap_or_default(),
    }
}

/// The function that gives an array's index set in one dimension, counted from 1.
pub(crate) fn index_set(dimension: usize, dimensions: usize) -> String {
    if dimensions == 1 {
        "index_set".into()
    } else {
        format!("index_set_{dimension}of{dimensions}")
    }
}
