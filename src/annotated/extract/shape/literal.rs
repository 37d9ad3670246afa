//! Writes a shape back as a MiniZinc value.

use rustc_hash::FxHashSet;

use super::{Constant, Shape};
use crate::base::ranges::Ranges;
use crate::minizinc::source::types::{Domain, Field, Type};

/// Writes values, and fills their gaps from a list of variables.
pub(crate) struct Literal<'a> {
    /// The names for the gaps that are still to come.
    pub variables: std::slice::Iter<'a, String>,
    /// What the names of the stand-ins start with.
    pub stand_in: &'a str,
    pub constants: &'a mut Declared,
}

/// The large arrays that values have named so far.
pub(crate) struct Declared {
    /// What their names start with.
    stem: String,
    numbers: FxHashSet<usize>,
    /// Their declarations, which the model has to have.
    pub text: String,
}

impl Declared {
    pub fn new(prefix: &str) -> Self {
        Self {
            stem: format!("{prefix}constant_"),
            numbers: FxHashSet::default(),
            text: String::new(),
        }
    }
}

impl Literal<'_> {
    pub fn write(&mut self, declared: &Type, shape: &Shape) -> String {
        match (declared, shape) {
            (Type::Leaf(leaf), Shape::Int(value)) => leaf.domain.value(*value),
            (Type::Leaf(leaf), Shape::Set(values)) => leaf.domain.values(values),
            (Type::Array(domains, element), Shape::Array(index, items)) => {
                let items: Vec<String> =
                    items.iter().map(|item| self.inner(element, item)).collect();
                array(domains, index, &items)
            }
            (Type::Fields(fields), Shape::Fields(shapes)) => self.fields(fields, shapes),
            (_, Shape::Literal(text) | Shape::Annotation(text)) => text.clone(),
            (_, Shape::Constant(constant)) => self.constant(declared, constant),
            (_, Shape::StandIn(number)) => format!("{}{number}", self.stand_in),
            _ => self.variables.next().cloned().unwrap_or_default(),
        }
    }

    /// A value within another. An empty array there needs its type, to be like its neighbours.
    fn inner(&mut self, declared: &Type, shape: &Shape) -> String {
        let value = self.write(declared, shape);
        match shape {
            Shape::Array(_, items) if items.is_empty() && !declared.is_generic() => {
                let name = format!("{}empty", self.constants.stem);
                format!("(let {{ {declared}: {name} = {value} }} in {name})")
            }
            _ => value,
        }
    }

    fn constant(&mut self, declared: &Type, constant: &Constant) -> String {
        let name = format!("{}{}", self.constants.stem, constant.number);
        if self.constants.numbers.insert(constant.number) {
            let value = self.write(declared, &constant.shape);
            self.constants.text += &format!("any: {name} = {value};\n");
        }
        name
    }

    fn fields(&mut self, fields: &[Field], shapes: &[Shape]) -> String {
        let mut text = String::from("(");
        for (Field { label, declared }, shape) in fields.iter().zip(shapes) {
            let is_record = !label.starts_with(|first: char| first.is_ascii_digit());
            if is_record {
                text += &format!("{label}: ");
            }
            text += &self.inner(declared, shape);
            text.push(',');
        }
        text + ")"
    }
}

fn array(domains: &[Domain], index: &[(i64, i64)], items: &[String]) -> String {
    let sets: Vec<String> = domains
        .iter()
        .zip(index)
        .map(|(domain, &(lo, hi))| domain.values(&Ranges::range(lo, hi)))
        .collect();
    let dimensions = sets.len();
    format!(
        "array{dimensions}d({}, [{}])",
        sets.join(", "),
        items.join(", ")
    )
}
