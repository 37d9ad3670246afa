//! The outline of a declared type: its arrays and fields, and what can be told of its leaves from the text alone.

use std::ops::Range;

use super::item::ItemKind;
use super::{File, Source};
use crate::base::ranges::Ranges;

/// The deepest nesting of arrays, fields and aliases that is followed.
const MAX_DEPTH: usize = 32;

#[derive(Clone, Debug)]
pub(crate) enum Type {
    Leaf(Leaf),
    /// The index sets, and the elements.
    Array(Vec<Domain>, Box<Type>),
    /// A tuple's or a record's fields, each with what follows the dot to select it.
    Fields(Vec<(String, Type)>),
    /// `any`, or something that is not understood.
    Unknown,
}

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
    /// Whether the values may be an enum's. Some that are not say so too.
    pub may_be_enum: bool,
}

impl Domain {
    /// The expression for its values, if it has one.
    pub fn set(&self) -> Option<&str> {
        let is_open = self.text.starts_with('$')
            || ["int", "bool", "float", "string", "ann", "_"].contains(&&*self.text);
        (!is_open).then_some(&self.text)
    }

    /// Whether, as an index, it stands for any number of dimensions.
    pub fn is_any_index(&self) -> bool {
        self.text.starts_with('$') && !self.text.starts_with("$$")
    }

    /// The integers `values` as a set of this type.
    pub fn values(&self, values: &Ranges) -> String {
        if !self.may_be_enum || self.set().is_none() || values.is_empty() || !values.is_finite() {
            return values.to_string();
        }
        let range = |&(lo, hi): &(i64, i64)| format!("{}..{}", self.value(lo), self.value(hi));
        values
            .ranges()
            .iter()
            .map(range)
            .collect::<Vec<_>>()
            .join(" union ")
    }

    /// The integer `value` as a value of this type.
    pub fn value(&self, value: i64) -> String {
        match self.set().filter(|_| self.may_be_enum) {
            Some(set) => format!("to_enum(enum_of({set}), {value})"),
            None => value.to_string(),
        }
    }
}

impl Type {
    pub fn read(source: &Source, file: usize, tokens: Range<usize>) -> Self {
        read(source, &source.files[file], tokens, false, &mut 10_000, 0)
    }

    /// Whether some part of it passes `test`.
    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self)
            || match self {
                Self::Array(_, element) => element.any(test),
                Self::Fields(fields) => fields.iter().any(|field| field.1.any(test)),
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
            Self::Leaf(leaf) => leaf.domain.text.starts_with('$'),
            Self::Array(index, _) => index.iter().any(|domain| domain.text.starts_with('$')),
            Self::Fields(_) | Self::Unknown => false,
        })
    }

    pub fn has_unknown(&self) -> bool {
        self.any(&|part| matches!(part, Self::Unknown))
    }
}

/// `fuel` bounds the number of parts, as aliases of aliases can double it at each step.
fn read(
    source: &Source,
    file: &File,
    mut tokens: Range<usize>,
    mut is_var: bool,
    fuel: &mut usize,
    depth: usize,
) -> Type {
    let (mut is_opt, mut is_set) = (false, false);
    while !tokens.is_empty() {
        match file.word(tokens.start) {
            "var" => is_var = true,
            "opt" => is_opt = true,
            "set" => is_set = true,
            "par" | "of" => {}
            _ => break,
        }
        tokens.start += 1;
    }
    *fuel = fuel.saturating_sub(1);
    if tokens.is_empty() || depth > MAX_DEPTH || *fuel == 0 {
        return Type::Unknown;
    }
    let mut part = |file: &File, tokens| read(source, file, tokens, is_var, fuel, depth + 1);
    let Range { start, end } = tokens;
    let is_bracket = start + 1 < end && matches!(file.word(start + 1), "(" | "[");
    let close = if is_bracket {
        file.partner(start + 1)
    } else {
        start
    };
    match file.word(start) {
        "any" => Type::Unknown,
        "list" => Type::Array(
            vec![Domain {
                text: "int".into(),
                may_be_enum: false,
            }],
            part(file, start + 1..end).into(),
        ),
        "array" if is_bracket => {
            let index = file
                .split(start + 2..close, ",")
                .into_iter()
                .map(|tokens| domain(source, file, tokens));
            Type::Array(index.collect(), part(file, close + 1..end).into())
        }
        "tuple" | "record" if is_bracket && close + 1 == end => {
            let field =
                |(tokens, number): (Range<usize>, usize)| match file.find(tokens.clone(), ":") {
                    Some(colon) => (
                        file.word(colon + 1).to_owned(),
                        part(file, tokens.start..colon),
                    ),
                    None => (number.to_string(), part(file, tokens)),
                };
            Type::Fields(
                file.split(start + 2..close, ",")
                    .into_iter()
                    .zip(1..)
                    .map(field)
                    .collect(),
            )
        }
        _ if file.find(tokens.clone(), "++").is_some() => Type::Unknown,
        _ => match alias(source, file, &tokens).map(|(file, tokens)| part(file, tokens)) {
            Some(Type::Leaf(leaf)) => Type::Leaf(Leaf {
                is_opt: is_opt || leaf.is_opt,
                is_set: is_set || leaf.is_set,
                ..leaf
            }),
            Some(other) => other,
            None => Type::Leaf(Leaf {
                is_var,
                is_opt,
                is_set,
                domain: domain(source, file, tokens),
            }),
        },
    }
}

/// The definition of the alias that `tokens` name.
fn alias<'a>(
    source: &'a Source,
    file: &File,
    tokens: &Range<usize>,
) -> Option<(&'a File, Range<usize>)> {
    source
        .named(file.name(tokens.start).filter(|_| tokens.len() == 1)?)
        .iter()
        .find_map(|&item| match &source.items[item].kind {
            ItemKind::Alias(definition) => Some((source.file(item), definition.clone())),
            _ => None,
        })
}

fn domain(source: &Source, file: &File, tokens: Range<usize>) -> Domain {
    let (file, tokens) = alias(source, file, &tokens).unwrap_or((file, tokens));
    let text = file.spell(tokens.clone());
    Domain {
        may_be_enum: text.starts_with("$$") || source.may_be_enum(file.names(tokens)),
        text,
    }
}

/// The indices of the element at `position` of an array with these index ranges, as `[i,j]`.
pub(crate) fn subscript(index: &[(i64, i64)], position: usize) -> String {
    format!(
        "[{}]",
        indices(index, position)
            .iter()
            .map(i64::to_string)
            .collect::<Vec<_>>()
            .join(",")
    )
}

pub(crate) fn indices(index: &[(i64, i64)], mut position: usize) -> Vec<i64> {
    let mut indices = vec![0; index.len()];
    for (slot, &(lo, hi)) in indices.iter_mut().zip(index).rev() {
        let length = (hi.abs_diff(lo) as usize).saturating_add(1);
        *slot = lo.saturating_add((position % length) as i64);
        position /= length;
    }
    indices
}
