//! Writes a type as MiniZinc text.

use std::fmt::{self, Display, Formatter};

use super::{Field, Leaf, Type};

impl Display for Type {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Leaf(leaf) => leaf.fmt(f),
            Self::Array(index, element) => {
                let index: Vec<&str> = index.iter().map(|domain| &*domain.text).collect();
                write!(f, "array[{}] of {element}", index.join(", "))
            }
            Self::Fields(fields) => write_fields(f, fields),
            Self::Unknown => f.write_str("any"),
        }
    }
}

impl Display for Leaf {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let var = if self.is_var { "var " } else { "" };
        let opt = if self.is_opt { "opt " } else { "" };
        let set = if self.is_set { "set of " } else { "" };
        write!(f, "{var}{opt}{set}{}", self.domain.text)
    }
}

fn write_fields(f: &mut Formatter<'_>, fields: &[Field]) -> fmt::Result {
    let is_tuple = fields.first().is_some_and(|field| field.label == "1");
    let mut texts = Vec::new();
    for Field { label, declared } in fields {
        texts.push(if is_tuple {
            declared.to_string()
        } else {
            format!("{declared}: {label}")
        });
    }
    let keyword = if is_tuple { "tuple" } else { "record" };
    write!(f, "{keyword}({})", texts.join(", "))
}
