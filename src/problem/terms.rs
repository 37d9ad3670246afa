//! Integer terms, simplified and shared as they are made. Truth values are the terms 0 and 1.
//!
//! Invariant: a term exists once, so equal terms have equal numbers, and it knows its bounds and its first (lowest)
//! variable. Sums and folds are linked lists in the order of their elements' first variables, with any constant in
//! front. Giving the first variable a value therefore rebuilds only the front of a list and shares the rest, and two
//! prefixes that leave the same work to do leave the same term. The engines merge states on that.

mod arithmetic;
mod assign;
mod fold;
mod linear;
mod test;
mod view;

use rustc_hash::FxHashMap;

use super::Var;
use super::interval::Interval;
use crate::base::budget::growth;
use crate::base::interner::{Index, Interner};
use crate::base::ranges::{INF, Ranges};
use crate::mdd::Arc;
pub(crate) use view::View;

/// A term's number in its [`Terms`]. A term's children have lower numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Term(u32);

impl Term {
    pub const ZERO: Self = Self(0);
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);
}

/// An associative, commutative and idempotent operation. `And` and `Or` take truth values.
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

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct SetId(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Op {
    Const(i64),
    /// A variable with its domain, or with a part of it.
    Var(u32, SetId),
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
    Switch(Term, u32),
}

#[derive(Clone, Copy)]
struct Node {
    op: Op,
    bounds: Interval,
    first: u32,
}

/// A result that is worth remembering.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Question {
    Within(Term, SetId),
    Negate(Term),
    Meet(Term, Term),
}

/// The store that terms live in.
#[derive(Clone)]
pub(crate) struct Terms {
    nodes: Vec<Node>,
    index: Index,
    sets: Interner<(i64, i64)>,
    cases: Interner<Arc<Term>>,
    answers: FxHashMap<Question, Term>,
    /// For each variable, the results of [`Terms::assign`] by term and replacement.
    assigned: Vec<FxHashMap<(Term, Term), Term>>,
    work: usize,
    /// Set once a constant has not fitted. Terms made since then are not to be trusted.
    pub overflowed: bool,
}

impl Default for Terms {
    fn default() -> Self {
        let mut terms = Self {
            nodes: Vec::new(),
            index: Index::default(),
            sets: Interner::default(),
            cases: Interner::default(),
            answers: FxHashMap::default(),
            assigned: Vec::new(),
            work: 0,
            overflowed: false,
        };
        terms.constant(0);
        terms.constant(1);
        terms
    }
}

impl Terms {
    const NO_VAR: u32 = u32::MAX;

    #[inline]
    fn op(&self, term: Term) -> Op {
        self.nodes[term.0 as usize].op
    }

    /// Bounds on the term's value.
    #[inline]
    pub fn bounds(&self, term: Term) -> Interval {
        self.nodes[term.0 as usize].bounds
    }

    /// The lowest variable in the term; greater than any variable for a constant.
    #[inline]
    pub fn first(&self, term: Term) -> Var {
        self.nodes[term.0 as usize].first as Var
    }

    #[inline]
    pub fn as_const(&self, term: Term) -> Option<i64> {
        if let Op::Const(value) = self.op(term) { Some(value) } else { None }
    }

    pub fn as_var(&self, term: Term) -> Option<Var> {
        if let Op::Var(var, _) = self.op(term) { Some(var as Var) } else { None }
    }

    fn set(&self, id: SetId) -> Ranges {
        Ranges::from_sorted(self.sets.get(id.0))
    }

    fn set_id(&mut self, set: &Ranges) -> SetId {
        SetId(self.sets.intern(set.ranges()))
    }

    /// The term for `op`, which is a constant where its bounds meet.
    fn make(&mut self, op: Op, bounds: Interval, first: Var) -> Term {
        if bounds.0 == bounds.1 && !matches!(op, Op::Const(_)) {
            return self.constant(bounds.0);
        }
        self.work += 2;
        let hash = Index::hash(op);
        Term(self.index.find(hash, |id| self.nodes[id as usize].op == op).unwrap_or_else(|| {
            let id = self.nodes.len() as u32;
            self.nodes.push(Node { op, bounds, first: first as u32 });
            self.index.insert(hash, id);
            id
        }))
    }

    /// A constant or a factor as an `i64`.
    fn fit(&mut self, value: i128) -> i64 {
        if value.abs() < i128::from(INF) {
            return value as i64;
        }
        self.overflowed = true;
        1
    }

    pub fn constant(&mut self, value: impl Into<i128>) -> Term {
        let value = self.fit(value.into());
        self.make(Op::Const(value), (value, value), Self::NO_VAR as Var)
    }

    /// A variable that takes its values in `domain`, which is not empty.
    pub fn var(&mut self, var: Var, domain: &Ranges) -> Term {
        if let (lo, hi) = domain.bounds()
            && lo == hi
        {
            return self.constant(lo);
        }
        let op = Op::Var(var as u32, self.set_id(domain));
        self.make(op, domain.bounds(), var)
    }

    fn remembered(&mut self, question: Question, answer: impl FnOnce(&mut Self) -> Term) -> Term {
        self.answers.get(&question).copied().unwrap_or_else(|| {
            let term = answer(self);
            self.answers.insert(question, term);
            term
        })
    }

    /// The work done since the last call, for a meter.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    /// The bytes that the store's tables are about to claim.
    pub fn growth(&self) -> usize {
        let assigned: usize = self.assigned.iter().map(|table| growth(table.len(), table.capacity(), 12)).sum();
        self.index.growth() + self.sets.growth() + growth(self.answers.len(), self.answers.capacity(), 16) + assigned
    }
}
