//! Integer terms, simplified and shared as they are made. Truth values are the terms 0 and 1.
//!
//! Invariant: a term exists once, so equal terms have equal numbers, and it knows its bounds and its first (lowest)
//! variable. Sums and folds are linked lists in the order of their elements' first variables, with any constant in
//! front. Giving the first variable a value therefore rebuilds only the front of a list and shares the rest, and two
//! prefixes that leave the same work to do leave the same term. The engines merge states on that.

mod arithmetic;
mod assign;
mod comparison;
mod fold;
mod linear;
mod view;

use rustc_hash::FxHashMap;

use super::Var;
use super::interval::Interval;
use crate::base::budget::growth;
use crate::base::interner::{Index, Interner};
use crate::base::ranges::{INF, Ranges};
use crate::mdd::Branch;
pub(crate) use view::View;

/// A term's number in its [`Terms`]. A small constant is not stored: it has the top bit, and its value in the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Term(u32);

impl Term {
    const INLINE: u32 = 1 << 31;
    pub const ZERO: Self = Self(Self::INLINE);
    pub const FALSE: Self = Self::ZERO;
    pub const TRUE: Self = Self(Self::INLINE | 1);

    #[inline]
    fn inline_value(self) -> Option<i64> {
        (self.0 >= Self::INLINE).then_some(i64::from((self.0 << 1) as i32 >> 1))
    }

    pub fn to_bits(self) -> u32 {
        self.0
    }

    pub fn from_bits(bits: u32) -> Self {
        Self(bits)
    }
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

/// A set: one range of small numbers as its ends, or else `i32::MAX` and the set's number in the store.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct SetId(i32, i32);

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
    /// How many terms have it as a child, up to two.
    parents: u8,
}

/// A result that is worth remembering.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Question {
    Within(Term, SetId),
    Negate(Term),
    Meet(Term, Term),
}

/// The store that terms live in.
#[derive(Clone, Default)]
pub(crate) struct Terms {
    nodes: Vec<Node>,
    index: Index,
    sets: Interner<(i64, i64)>,
    cases: Interner<Branch<Term>>,
    answers: FxHashMap<Question, Term>,
    /// For each variable, the results of [`Terms::assign`] for shared terms, by term and replacement.
    assigned: Vec<FxHashMap<(Term, Term), Term>>,
    work: usize,
    /// Set once a constant has not fitted. Terms made since then are not to be trusted.
    pub overflowed: bool,
}

impl Terms {
    const NO_VAR: u32 = u32::MAX;

    #[inline]
    fn op(&self, term: Term) -> Op {
        term.inline_value()
            .map_or_else(|| self.nodes[term.0 as usize].op, Op::Const)
    }

    /// Bounds on the term's value.
    #[inline]
    pub fn bounds(&self, term: Term) -> Interval {
        term.inline_value().map_or_else(
            || self.nodes[term.0 as usize].bounds,
            |value| (value, value),
        )
    }

    /// The lowest variable in the term; greater than any variable for a constant.
    #[inline]
    pub fn first(&self, term: Term) -> Var {
        self.nodes
            .get(term.0 as usize)
            .map_or(Self::NO_VAR, |node| node.first) as Var
    }

    #[inline]
    fn is_shared(&self, term: Term) -> bool {
        self.nodes
            .get(term.0 as usize)
            .is_some_and(|node| node.parents > 1)
    }

    #[inline]
    pub fn as_const(&self, term: Term) -> Option<i64> {
        if let Op::Const(value) = self.op(term) {
            Some(value)
        } else {
            None
        }
    }

    pub fn as_var(&self, term: Term) -> Option<Var> {
        if let Op::Var(var, _) = self.op(term) {
            Some(var as Var)
        } else {
            None
        }
    }

    #[inline]
    fn set(&self, id: SetId) -> Ranges {
        match id {
            SetId(i32::MAX, number) => Ranges::from_sorted(self.sets.get(number as u32)),
            SetId(lo, hi) => Ranges::from_sorted(&[(lo.into(), hi.into())]),
        }
    }

    #[inline]
    fn set_id(&mut self, set: &Ranges) -> SetId {
        match *set.ranges() {
            [(lo, hi)] if i64::from(i32::MIN) <= lo && hi < i64::from(i32::MAX) => {
                SetId(lo as i32, hi as i32)
            }
            _ => SetId(i32::MAX, self.sets.intern(set.ranges()) as i32),
        }
    }

    /// The term for `op`, which is a constant where its bounds meet.
    fn make(&mut self, op: Op, bounds: Interval, first: Var) -> Term {
        if bounds.0 == bounds.1 && !matches!(op, Op::Const(_)) {
            return self.constant(bounds.0);
        }
        self.work += 2;
        let hash = Index::hash(op);
        Term(
            self.index
                .find(hash, |id| self.nodes[id as usize].op == op)
                .unwrap_or_else(|| {
                    let id = self.nodes.len() as u32;
                    self.nodes.push(Node {
                        op,
                        bounds,
                        first: first as u32,
                        parents: 0,
                    });
                    self.index.insert(hash, id);
                    self.count_children(op);
                    id
                }),
        )
    }

    fn count_children(&mut self, op: Op) {
        let (children, cases) = match op {
            Op::Const(_) | Op::Var(..) => return,
            Op::Shift(_, child) | Op::In(child, _) | Op::Abs(child) => {
                ([child, Term::ZERO], &[][..])
            }
            Op::Sum(_, a, b) | Op::Fold(_, a, b) | Op::Binary(_, a, b) => ([a, b], &[][..]),
            Op::Switch(selector, cases) => ([selector, Term::ZERO], self.cases.get(cases)),
        };
        for child in children.into_iter().chain(cases.iter().map(|case| case.to)) {
            if let Some(node) = self.nodes.get_mut(child.0 as usize) {
                node.parents = (node.parents + 1).min(2);
            }
        }
    }

    /// A constant or a factor as an `i64`.
    fn fit(&mut self, value: i128) -> i64 {
        if value.abs() < i128::from(INF) {
            return value as i64;
        }
        self.overflowed = true;
        INF / 2
    }

    #[inline]
    pub fn constant(&mut self, value: i64) -> Term {
        let inline = Term(value as u32 | Term::INLINE);
        if inline.inline_value() == Some(value) {
            return inline;
        }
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

    /// The number of stored terms.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The work done since the last call, for a meter.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    /// The bytes that the store's tables are about to claim.
    pub fn growth(&self) -> usize {
        let assigned: usize = self
            .assigned
            .iter()
            .map(|table| growth(table.len(), table.capacity(), 12))
            .sum();
        self.index.growth()
            + self.sets.growth()
            + growth(self.answers.len(), self.answers.capacity(), 16)
            + assigned
    }
}
