//! The outline of a declared type: its arrays and fields, and what the text alone tells of its
//! leaves.

mod read;
mod write;

use crate::base::ranges::Ranges;

/// The words that stand for all values of a kind, and so name no set.
const OPEN_DOMAINS: [&str; 6] = ["int", "bool", "float", "string", "ann", "_"];

#[derive(Clone, Debug)]
pub(crate) enum Type {
    Leaf(Leaf),
    /// The index sets, and the elements.
    Array(Vec<Domain>, Box<Type>),
    /// A tuple or a record.
    Fields(Vec<Field>),
    /// `any`, or something that is not understood.
    Unknown,
}

/// A part of a tuple or of a record.
#[derive(Clone, Debug)]
pub(crate) struct Field {
    /// What follows the dot to select it: a name, or in a tuple a number from 1.
    pub label: String,
    pub declared: Type,
}

/// A single value or a set.
#[derive(Clone, Debug)]
pub(crate) struct Leaf {
    pub is_var: bool,
    pub is_opt: bool,
    pub is_set: bool,
    pub domain: Domain,
}

/// What a type says of its values or of an index set.
#[derive(Clone, Debug)]
pub(crate) struct Domain {
    /// A keyword such as `int`, a type variable such as `$$E`, or an expression.
    pub text: String,
    /// Whether the values may be an enum's. It can be true of plain integers too.
    pub may_be_enum: bool,
}

impl Domain {
    /// `int`.
    fn integers() -> Self {
        Self {
            text: "int".into(),
            may_be_enum: false,
        }
    }

    /// The expression for its values, if it has one.
    pub fn set(&self) -> Option<&str> {
        let is_open = self.is_type_variable() || OPEN_DOMAINS.contains(&self.text.as_str());
        (!is_open).then_some(&self.text)
    }

    fn is_type_variable(&self) -> bool {
        self.text.starts_with('$')
    }

    /// Whether, as an index, it stands for any number of dimensions: `$X` does, and `$$E` does not.
    pub fn is_any_index(&self) -> bool {
        self.is_type_variable() && !self.text.starts_with("$$")
    }

    /// The integers `values` as a set of this type.
    pub fn values(&self, values: &Ranges) -> String {
        let needs_names = self.may_be_enum && self.set().is_some();
        if !needs_names || values.is_empty() || !values.is_finite() {
            return values.to_string();
        }
        let ranges: Vec<String> = values
            .ranges()
            .iter()
            .map(|&(lo, hi)| format!("{}..{}", self.value(lo), self.value(hi)))
            .collect();
        ranges.join(" union ")
    }

    /// The integer `value` as a value of this type.
    pub fn value(&self, value: i64) -> String {
        self.typed(&value.to_string())
    }

    /// An expression for an integer or for a set of them, as one of this type.
    pub fn typed(&self, integer: &str) -> String {
        match self.set() {
            Some(set) if self.may_be_enum => format!("to_enum(enum_of({set}), {integer})"),
            _ => integer.to_owned(),
        }
    }
}

impl Type {
    /// Whether it, or some part of it, passes `test`.
    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        if test(self) {
            return true;
        }
        match self {
            Self::Array(_, element) => element.any(test),
            Self::Fields(fields) => fields.iter().any(|field| field.declared.any(test)),
            Self::Leaf(_) | Self::Unknown => false,
        }
    }

    pub fn has_leaf(&self, test: impl Fn(&Leaf) -> bool) -> bool {
        self.any(&|part| matches!(part, Self::Leaf(leaf) if test(leaf)))
    }

    pub fn has_var(&self) -> bool {
        self.has_leaf(|leaf| leaf.is_var)
    }

    /// Whether it has a type variable.
    pub fn is_generic(&self) -> bool {
        self.any(&|part| match part {
            Self::Leaf(leaf) => leaf.domain.is_type_variable(),
            Self::Array(index, _) => index.iter().any(Domain::is_type_variable),
            Self::Fields(_) | Self::Unknown => false,
        })
    }

    pub fn has_unknown(&self) -> bool {
        self.any(&|part| matches!(part, Self::Unknown))
    }
}

/// The [`indices`] of an element, as `[i,j]`.
pub(crate) fn subscript(index: &[(i64, i64)], position: usize) -> String {
    let indices = indices(index, position);
    let indices: Vec<String> = indices.iter().map(i64::to_string).collect();
    format!("[{}]", indices.join(","))
}

/// The indices of the element at `position`, counted from 0 row by row, in an array whose index
/// sets are the ranges `index`.
pub(crate) fn indices(index: &[(i64, i64)], mut position: usize) -> Vec<i64> {
    let mut indices = vec![0; index.len()];
    for (slot, &(lo, hi)) in indices.iter_mut().zip(index).rev() {
        let length = (hi.abs_diff(lo) as usize).saturating_add(1);
        *slot = lo.saturating_add((position % length) as i64);
        position /= length;
    }
    indices
}
