//! The tests that a call has the index sets and the fixed values that a relation was built for.

use std::fmt;

use super::Constants;
use crate::annotated::emit::library::{Library, Snippet};
use crate::annotated::emit::list::list;
use crate::annotated::extract::shape::{Part, Shape, index_set};
use crate::minizinc::source::token::quote;
use crate::minizinc::source::types::{Domain, Type};

/// A conjunction that MiniZinc can evaluate while it flattens a call.
#[derive(Default)]
pub(super) struct Guard {
    tests: Vec<String>,
}

impl fmt::Display for Guard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.tests.is_empty() {
            f.write_str("true")
        } else {
            f.write_str(&self.tests.join(" /\\ "))
        }
    }
}

impl Guard {
    pub fn add(&mut self, test: String) {
        self.tests.push(test);
    }

    /// Adds the tests that an argument has the shape of `part`.
    pub fn add_shape(
        &mut self,
        part: &Part<'_>,
        constants: &mut Constants,
        library: &mut Library<'_>,
    ) {
        if let Shape::Constant(constant) = part.shape {
            return self.add(constants.test(part, constant, library));
        }
        if let Type::Array(domains, element) = part.declared
            && let Shape::Array(index, items) = part.shape
        {
            if items.is_empty() || domains.iter().any(Domain::is_any_index) {
                self.add(format!("length({}) = {}", part.path, items.len()));
            }
            self.add_index_sets(&part.path, domains, index);
            match &**element {
                Type::Leaf(leaf) if leaf.is_var => return,
                Type::Leaf(leaf) if !leaf.is_opt && !items.is_empty() => {
                    return self.add_fixed_array(part, library);
                }
                _ => {}
            }
        }
        if let Some(value) = fixed_value(part.shape) {
            let actual = comparable(&part.path, part, library);
            self.add(match value.as_str() {
                "<>" => format!("absent({actual})"),
                _ => format!("{actual} = {value}"),
            });
        }
        for child in part.children(library.prefix()) {
            self.add_shape(&child, constants, library);
        }
    }

    fn add_index_sets(&mut self, path: &str, domains: &[Domain], index: &[(i64, i64)]) {
        for (dimension, (domain, (lo, hi))) in (1..).zip(domains.iter().zip(index)) {
            // MiniZinc has checked a declared index set already.
            if domain.set().is_none() && !domain.is_any_index() {
                let function = index_set(dimension, index.len());
                self.add(format!("{function}({path}) = {lo}..{hi}"));
            }
        }
    }

    /// One test for all elements of an array of fixed values, which is not empty.
    fn add_fixed_array(&mut self, array: &Part<'_>, library: &mut Library<'_>) {
        let each = format!("{}e", library.prefix());
        let elements = array.children(library.prefix());
        let actual = comparable(&each, &elements[0], library);
        let values = list(elements.iter().filter_map(|it| fixed_value(it.shape)));
        self.add(format!(
            "[{actual} | {each} in {}] = {values}",
            array.elements()
        ));
    }
}

/// The MiniZinc text of a single fixed value, with an enum's members as integers.
fn fixed_value(shape: &Shape) -> Option<String> {
    match shape {
        Shape::Int(value) => Some(value.to_string()),
        Shape::Set(values) => Some(values.to_string()),
        Shape::Literal(text) => Some(text.clone()),
        Shape::Annotation(shown) => Some(quote(shown)),
        _ => None,
    }
}

/// The expression `path`, which has the type of the fixed leaf `part`, as one to compare with its
/// [`fixed_value`]: an enum's members become integers, and an annotation a string.
fn comparable(path: &str, part: &Part<'_>, library: &mut Library<'_>) -> String {
    let stem = match part.shape {
        Shape::Int(_) if part.leaf().is_opt => "int_opt",
        Shape::Int(_) => "int",
        Shape::Set(_) => "int_set",
        Shape::Annotation(_) => return format!("show({path})"),
        _ => return path.to_owned(),
    };
    if part.leaf().domain.may_be_enum {
        format!("{}({path})", library.name(Snippet::Enum, stem))
    } else {
        path.to_owned()
    }
}
