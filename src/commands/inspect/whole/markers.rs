//! Writes the constraints that call `encodings/whole.mzn`, and reads the markers that they leave.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::shown::Variable;
use crate::annotated::extract::shape::index_set;
use crate::base::budget::Stop;
use crate::base::ranges::Ranges;
use crate::commands::inspect::subjects::Goal;
use crate::diagram::relation::Column;
use crate::minizinc::flatzinc::{Constraint, Expr, Flat};
use crate::minizinc::source::types::{Field, Type};

/// A variable or a part of one, as three MiniZinc expressions.
struct Part {
    /// The value.
    path: String,
    /// The string that is its name.
    name: String,
    /// The integers that sort it among the columns, with commas between them.
    place: String,
    /// How many arrays it is in.
    depth: usize,
}

/// A constraint item for each variable.
pub(super) fn constraints(variables: &[Variable], prefix: &str) -> String {
    let mut text = String::new();
    for (number, variable) in variables.iter().enumerate() {
        let whole = Part {
            path: variable.identifier.clone(),
            name: string_literal(&variable.name),
            place: number.to_string(),
            depth: 0,
        };
        text += &format!("constraint {};\n", whole.marks(&variable.declared, prefix));
    }
    text
}

impl Part {
    /// The expression that marks each variable within it.
    fn marks(&self, declared: &Type, prefix: &str) -> String {
        match declared {
            Type::Array(index, element) => self.element_marks(index.len(), element, prefix),
            Type::Fields(fields) => {
                let marks: Vec<String> = (0..)
                    .zip(fields)
                    .filter(|(_, field)| field.declared.has_var())
                    .map(|(number, field)| self.field(number, field).marks(&field.declared, prefix))
                    .collect();
                format!("forall([{}])", marks.join(", "))
            }
            _ => format!(
                "{prefix}column([{}], {}, {})",
                self.place, self.name, self.path
            ),
        }
    }

    fn element_marks(&self, dimensions: usize, element: &Type, prefix: &str) -> String {
        let mut indices = Vec::new();
        let mut generators = Vec::new();
        let mut shown = Vec::new();
        for dimension in 1..=dimensions {
            let index = format!("{prefix}i{}_{dimension}", self.depth);
            let function = index_set(dimension, dimensions);
            generators.push(format!("{index} in {function}({})", self.path));
            shown.push(format!("\\({index})"));
            indices.push(index);
        }
        let indices = indices.join(", ");
        let part = Part {
            path: format!("{}[{indices}]", self.path),
            name: format!("{} ++ \"[{}]\"", self.name, shown.join(",")),
            place: format!("{}, {indices}", self.place),
            depth: self.depth + 1,
        };
        let marks = part.marks(element, prefix);
        format!("forall({})({marks})", generators.join(", "))
    }

    fn field(&self, number: usize, field: &Field) -> Self {
        let selector = string_literal(&format!(".{}", field.label));
        Self {
            path: format!("({}).{}", self.path, field.label),
            name: format!("{} ++ {selector}", self.name),
            place: format!("{}, {number}", self.place),
            depth: self.depth,
        }
    }
}

fn string_literal(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

/// A column as its marker describes it.
struct Marker {
    place: Vec<i64>,
    label: Column,
    value: Expr,
}

/// Turns the markers among the constraints into columns. `objective` has the names that it uses.
pub(super) fn take_columns(
    mut flat: Flat,
    prefix: &str,
    objective: &FxHashSet<&str>,
) -> Result<Goal, Stop> {
    let mut markers = Vec::new();
    for constraint in std::mem::take(&mut flat.constraints) {
        match constraint.name.strip_prefix(prefix) {
            Some(kind) if kind.ends_with("_column") => markers.push(Marker::read(&constraint)?),
            _ => flat.constraints.push(constraint),
        }
    }
    markers.sort_by(|left, right| left.place.cmp(&right.place));
    let mut goal = Goal::new(flat);
    for marker in markers {
        let variable = marker.label.name().split(['[', '.']).next();
        if variable.is_some_and(|name| objective.contains(name)) {
            goal.objective.extend(marker.value.as_var());
        }
        goal.add_column(marker.value, marker.label);
    }
    Ok(goal)
}

impl Marker {
    fn read(constraint: &Constraint) -> Result<Self, Stop> {
        match &constraint.args[..] {
            [Expr::Text(name)] => Err(Stop::unsupported(format!(
                "it outputs the optional float `{name}`, whose values cannot be counted; \
                 scale it to an integer, or leave it out of the output"
            ))),
            [place, Expr::Text(name), value] if constraint.name.ends_with("float_column") => Ok(
                Self::new(place, Column::new(name.to_string(), [].into()), value),
            ),
            [place, Expr::Text(name), value] => {
                Ok(Self::new(place, Column::boolean(name.to_string()), value))
            }
            [place, Expr::Text(name), domain, Expr::Text(labels), value] => {
                let labels: BTreeMap<i64, String> =
                    serde_json::from_str(labels).map_err(|_| unreadable())?;
                let domain = match domain {
                    Expr::Set(domain) => Ranges::clone(domain),
                    _ => Ranges::all(),
                };
                let label = Column::new(name.to_string(), labels).over(&domain);
                Ok(Self::new(place, label, value))
            }
            _ => Err(unreadable()),
        }
    }

    fn new(place: &Expr, label: Column, value: &Expr) -> Self {
        let numbers = place.items().iter().filter_map(|item| match item {
            Expr::Int(number) => Some(*number),
            _ => None,
        });
        Self {
            place: numbers.collect(),
            label,
            value: value.clone(),
        }
    }
}

fn unreadable() -> Stop {
    Stop::unsupported(
        "MiniZinc describes its variables in a way that mddc cannot read; \
         flatten it with `minizinc -c`, and give mddc the FlatZinc",
    )
}
