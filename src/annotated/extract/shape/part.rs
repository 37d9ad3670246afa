//! Walks an operand's type and its shape together, down to the leaves.

use super::Shape;
use crate::base::budget::Stop;
use crate::minizinc::source::types::{Domain, Field, Leaf, Type, indices, subscript};

/// An operand, or an element or a field of one.
///
/// Invariant: the shape follows the type, with an array for an array and fields for fields.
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
    /// Its elements or fields, without stand-ins. `prefix` starts the names that are safe to bind.
    pub fn children(&self, prefix: &str) -> Vec<Self> {
        let mut children = Vec::new();
        match (self.declared, self.shape) {
            (Type::Array(domains, declared), Shape::Array(index, items)) => {
                debug_assert_eq!(domains.len(), index.len());
                for (position, shape) in items.iter().enumerate() {
                    if matches!(shape, Shape::StandIn(_)) {
                        continue;
                    }
                    children.push(Self {
                        name: self.name.clone() + &subscript(index, position),
                        path: self.element_path(domains, index, position, prefix),
                        declared,
                        shape,
                    });
                }
            }
            (Type::Fields(fields), Shape::Fields(shapes)) => {
                debug_assert_eq!(fields.len(), shapes.len());
                for (Field { label, declared }, shape) in fields.iter().zip(shapes) {
                    children.push(Self {
                        name: format!("{}.{label}", self.name),
                        path: format!("({}).{label}", self.path),
                        declared,
                        shape,
                    });
                }
            }
            _ => {}
        }
        children
    }

    fn element_path(
        &self,
        domains: &[Domain],
        index: &[(i64, i64)],
        position: usize,
        prefix: &str,
    ) -> String {
        let array = &self.path;
        // An index of an unknown type cannot be written, so the element is found by its position.
        if domains.iter().any(|each| each.text.starts_with(['$', '_'])) {
            return format!(
                "[{prefix}e | {prefix}e in {}][{}]",
                self.elements(),
                position + 1
            );
        }
        let values: Vec<String> = domains
            .iter()
            .zip(indices(index, position))
            .map(|(domain, value)| domain.value(value))
            .collect();
        format!("{array}[{}]", values.join(", "))
    }

    /// What a generator runs over, for an array. MiniZinc takes an element of another array there
    /// only through `array1d`.
    pub fn elements(&self) -> String {
        if self.path.ends_with(']') {
            format!("array1d({})", self.path)
        } else {
            self.path.clone()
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

    /// Fails if it is itself a value that cannot be tabled.
    pub fn check(&self) -> Result<(), Stop> {
        match self.shape {
            Shape::Untabled(cause) => Err(Stop::unsupported(format!("`{}` {cause}", self.name))),
            _ => Ok(()),
        }
    }
}
