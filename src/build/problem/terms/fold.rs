//! Conjunctions, disjunctions, minima and maxima.

use smallvec::SmallVec;

use super::{Fold, Op, Question, Term, Terms};
use crate::build::problem::interval::Interval;

impl Fold {
    pub fn takes_least(self) -> bool {
        matches!(self, Self::And | Self::Min)
    }

    fn is_logic(self) -> bool {
        matches!(self, Self::And | Self::Or)
    }

    pub fn bounds(self, a: Interval, b: Interval) -> Interval {
        if self.takes_least() {
            (a.0.min(b.0), a.1.min(b.1))
        } else {
            (a.0.max(b.0), a.1.max(b.1))
        }
    }
}

/// A list as its first element and the others.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub head: Term,
    pub rest: Option<Term>,
}

/// Where an element belongs in a list. Elements that share a place are merged into one: constants,
/// which come first, and in a conjunction or a disjunction the tests of one term.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    /// The first variable and the subject, or 0 for a constant.
    subject: u64,
    /// Keeps the tests of one term apart in a minimum or a maximum.
    element: Option<Term>,
}

impl Terms {
    /// Folds `elements`. `Min` and `Max` need at least one.
    pub fn fold(&mut self, kind: Fold, elements: &[Term]) -> Term {
        self.fold_onto(kind, elements, None)
    }

    pub fn and(&mut self, truths: &[Term]) -> Term {
        self.fold(Fold::And, truths)
    }

    pub fn or(&mut self, truths: &[Term]) -> Term {
        self.fold(Fold::Or, truths)
    }

    pub fn implies(&mut self, condition: Term, consequence: Term) -> Term {
        let unless = self.not(condition);
        self.or(&[unless, consequence])
    }

    /// The first cell of a `kind` list. Any other term is a list of one.
    #[inline]
    pub(super) fn uncons(&self, kind: Fold, list: Term) -> Cell {
        match self.op(list) {
            Op::Fold(found, head, rest) if found == kind => Cell {
                head,
                rest: Some(rest),
            },
            _ => Cell {
                head: list,
                rest: None,
            },
        }
    }

    /// The elements of a fold of this kind, or else the term itself.
    #[inline]
    pub fn elements(&self, kind: Fold, term: Term) -> impl Iterator<Item = Term> {
        let mut rest = Some(term);
        std::iter::from_fn(move || {
            let cell = self.uncons(kind, rest?);
            rest = cell.rest;
            Some(cell.head)
        })
    }

    /// The term that a test is of, or else the term itself.
    #[inline]
    pub fn subject(&self, term: Term) -> Term {
        match self.op(term) {
            Op::In(subject, _) => subject,
            _ => term,
        }
    }

    #[inline]
    fn place(&self, kind: Fold, element: Term) -> Place {
        if self.as_const(element).is_some() {
            return Place {
                subject: 0,
                element: None,
            };
        }
        let first = u64::from(self.first(element).raw());
        Place {
            subject: (first << 32 | u64::from(self.subject(element).0)) + 1,
            element: (!kind.is_logic()).then_some(element),
        }
    }

    /// The conjunction of two truth values with one subject: a truth value with it, or false.
    pub fn meet(&mut self, a: Term, b: Term) -> Term {
        if a == b {
            return a;
        }
        self.remembered(Question::Meet(a, b), |terms| terms.merge(Fold::And, a, b))
    }

    /// The fold of two elements that share a place.
    fn merge(&mut self, kind: Fold, a: Term, b: Term) -> Term {
        match (self.op(a), self.op(b)) {
            (Op::Const(a), Op::Const(b)) => self.constant(kind.bounds((a, a), (b, b)).0),
            (Op::In(subject, left), Op::In(_, right)) => {
                let left = self.set(left);
                let right = self.set(right);
                let set = if kind == Fold::And {
                    left.intersect(right.ranges())
                } else {
                    left.union(right.ranges())
                };
                self.within(subject, &set)
            }
            _ => {
                assert_eq!(a, b, "only two tests, or a term and itself, share a place");
                a
            }
        }
    }

    /// Folds `elements` into the list `tail`, rebuilding no more of it than it must.
    pub(super) fn fold_onto(
        &mut self,
        kind: Fold,
        elements: &[Term],
        mut tail: Option<Term>,
    ) -> Term {
        let mut leading = SmallVec::<[Term; 8]>::new();
        for &element in elements {
            let Cell { head, rest } = self.uncons(kind, element);
            match rest {
                Some(_) if kind.is_logic() && tail.is_none() => tail = Some(element),
                Some(_) if kind.is_logic() => leading.extend(self.elements(kind, element)),
                Some(rest) if self.as_const(head).is_some() => leading.extend([head, rest]),
                _ => leading.push(element),
            }
        }
        // The elements of the tail that belong among the new ones are rebuilt with them.
        let last = leading
            .iter()
            .map(|&element| self.place(kind, element))
            .max();
        while let Some(cell) = tail.map(|list| self.uncons(kind, list))
            && Some(self.place(kind, cell.head)) <= last
        {
            leading.push(cell.head);
            tail = cell.rest;
        }
        leading.sort_unstable_by_key(|&element| self.place(kind, element));
        while let Some(mut head) = leading.pop() {
            while let Some(&other) = leading.last()
                && self.place(kind, other) == self.place(kind, head)
            {
                leading.pop();
                head = self.merge(kind, head, other);
            }
            tail = Some(tail.map_or(head, |tail| self.link(kind, head, tail)));
        }
        tail.unwrap_or(Term::of_bool(kind == Fold::And))
    }

    /// The fold of `head` and `tail`, which is one of them if their bounds decide it.
    fn link(&mut self, kind: Fold, head: Term, tail: Term) -> Term {
        let head_bounds = self.bounds(head);
        let tail_bounds = self.bounds(tail);
        let is_head_least = head_bounds.1 <= tail_bounds.0;
        let is_tail_least = tail_bounds.1 <= head_bounds.0;
        if is_head_least || is_tail_least {
            return if is_head_least == kind.takes_least() {
                head
            } else {
                tail
            };
        }
        let bounds = kind.bounds(head_bounds, tail_bounds);
        let first = self.first(head).min(self.first(tail));
        self.make(Op::Fold(kind, head, tail), bounds, first)
    }
}
