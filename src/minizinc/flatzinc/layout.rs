//! Where each part of a FlatZinc model stands in its text.
//!
//! With this, a model can be changed by cutting and inserting text, so that all else keeps its
//! bytes: floats, sets, search and annotations that mddc does not know.

use std::ops::Range;
use std::sync::Arc;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::{Expr, FlatVar};

/// Some bytes of a text of less than 4 GiB.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn bytes(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A constraint item.
#[derive(Clone, Copy)]
pub(crate) struct ConstraintText {
    /// From its keyword up to the next item.
    pub item: Span,
    /// Where its annotations start, or its semicolon if it has none.
    pub annotations: u32,
    /// Whether an annotation asks for domain propagation.
    pub asks_for_domain: bool,
}

/// The declaration of a variable, and what else the text says of it.
#[derive(Clone, Copy, Default)]
pub(crate) struct VariableText {
    /// From its keyword up to the next item.
    pub item: Span,
    pub name: Span,
    /// Its `:: is_defined_var`, if it has one.
    pub defined_mark: Option<Span>,
    /// Whether the flattener made it, or a `let` did.
    pub is_introduced: bool,
    /// Whether it is an element of an array that the user has declared.
    pub is_in_users_array: bool,
    /// Whether something other than a constraint's arguments names it: the output, the solve item,
    /// an annotation or an alias. It then has to stay.
    pub is_pinned: bool,
    /// Whether an annotation names it, as a search does.
    pub is_searched: bool,
}

/// The declaration of an array of variables.
pub(crate) struct ArrayText {
    pub item: Span,
    pub items: Arc<[Expr]>,
}

#[derive(Default)]
pub(crate) struct Layout {
    /// One for each of the model's constraints. A constraint that a declaration implies has none.
    pub constraints: Vec<Option<ConstraintText>>,
    pub variables: IndexVec<FlatVar, VariableText>,
    pub arrays: Vec<ArrayText>,
    /// Names such as `x[2]`, for the variables of the arrays that have no list. Their text is that
    /// of the whole array.
    pub unlisted_names: FxHashMap<FlatVar, Box<str>>,
    /// The first name that is declared a second time.
    pub repeated_name: Option<Span>,
    /// The declarations of the solver's own predicates.
    pub predicates: Vec<PredicateText>,
    /// Where the first item that is no predicate starts.
    pub after_predicates: Option<u32>,
    /// Where the solve item starts.
    pub solve: u32,
}

pub(crate) struct PredicateText {
    pub item: Span,
    pub name: Span,
}
