//! Integer terms, simplified and shared as they are made. Truth values are the terms 0 and 1.
//!
//! Invariant: a term exists once, so equal terms have equal numbers, and it knows its bounds and
//! its first (lowest) variable. Sums and folds are linked lists in the order of their elements'
//! first variables, with any constant in front. Giving the first variable a value therefore
//! rebuilds only the front of a list and shares the rest, and two prefixes that leave the same work
//! to do leave the same term. The engines merge states on that.
//!
//! Cache keys are digests of terms. A change to how terms are simplified, or to the order in which
//! they are made, orphans the entries in users' caches.

mod arithmetic;
mod assign;
mod comparison;
mod fold;
mod graph;
mod linear;
mod listing;
mod store;
mod view;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::Var;
use super::graph::Link;
use super::interval::Interval;
use crate::base::interner::{Index, Interner};
use crate::diagram::mdd::Branch;
pub(crate) use arithmetic::case;
pub(crate) use assign::Piece;
pub(crate) use graph::{Decision, OpenGraph};
use graph::{GraphOp, Graphs};
pub(crate) use linear::Addend;
pub(crate) use listing::{Entry, Listing, Position};
pub(crate) use view::View;

/// A term's number in its [`Terms`]. A small constant is not stored: it has the top bit, and its
/// value in the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Term(u32);

impl Term {
    const INLINE: u32 = 1 << 31;
    pub const ZERO: Self = Self(Self::INLINE);
    pub const ONE: Self = Self(Self::INLINE | 1);
    pub const FALSE: Self = Self::ZERO;
    pub const TRUE: Self = Self::ONE;

    #[inline]
    fn inline_value(self) -> Option<i64> {
        (self.0 >= Self::INLINE).then_some(i64::from((self.0 << 1) as i32 >> 1))
    }

    pub fn of_bool(holds: bool) -> Self {
        if holds { Self::TRUE } else { Self::FALSE }
    }

    pub fn to_bits(self) -> u32 {
        self.0
    }

    pub fn from_bits(bits: u32) -> Self {
        Self(bits)
    }
}

/// An associative, commutative and idempotent operation. `And` and `Or` take truth values. An
/// integer that is 0 or 1 is none until it has been through [`Terms::truth`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Fold {
    And,
    Or,
    Min,
    Max,
}

/// An operation on two integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binary {
    Times,
    Div,
    Mod,
}

/// A set in eight bytes. One range of small numbers is its ends. Any other set has `STORED` for
/// `lo`, and its number in the store for `hi`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct SetId {
    lo: i32,
    hi: i32,
}

impl SetId {
    const STORED: i32 = i32::MAX;
}

/// The number of a switch's cases in the store.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct CasesId(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Op {
    Const(i64),
    /// A variable with its domain, or with a part of it.
    Var(Var, SetId),
    /// A constant plus a term.
    Shift(i64, Term),
    /// `factor * head + tail`, where the tail is another `Sum` or zero.
    Sum(i64, Term, Term),
    In(Term, SetId),
    /// The head and the rest, which is another such fold or the last element.
    Fold(Fold, Term, Term),
    Abs(Term),
    Binary(Binary, Term, Term),
    /// The case that the selector's value falls in, or 0 if there is none.
    Switch(Term, CasesId),
    Graph(GraphOp),
    /// A link and the rest of a graph's list, which is another `Link` or zero. It has no value.
    Link(Link, Term),
}

#[derive(Clone, Copy)]
struct Node {
    op: Op,
    bounds: Interval,
    first: Var,
    /// How many terms have it as a child, up to two.
    parents: u8,
}

/// A result that is worth remembering.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Question {
    Within(Term, SetId),
    Negate(Term),
    Meet(Term, Term),
    NoneChosen(Term),
}

/// A term, and the piece that takes the place of its first variable.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Assignment {
    pub term: Term,
    pub piece: Term,
}

/// The store that terms live in.
#[derive(Clone, Default)]
pub(crate) struct Terms {
    nodes: Vec<Node>,
    index: Index,
    sets: Interner<(i64, i64)>,
    cases: Interner<Branch<Term>>,
    graphs: Graphs,
    answers: FxHashMap<Question, Term>,
    /// For each variable, the results of [`Terms::assign`] for shared terms.
    assigned: IndexVec<Var, FxHashMap<Assignment, Term>>,
    work: usize,
    /// Set once a constant has not fitted. Terms made since then are not to be trusted.
    pub overflowed: bool,
}
