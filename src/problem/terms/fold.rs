//! Conjunctions, disjunctions, minima and maxima.

use smallvec::SmallVec;

use super::{Fold, Op, Question, Term, Terms};
use crate::problem::interval::Interval;

impl Fold {
    fn takes_least(self) -> bool {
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

    /// A `kind` list as its head and its rest. Any other term is a list of one.
    #[inline]
    pub(super) fn uncons(&self, kind: Fold, list: Term) -> (Term, Option<Term>) {
        match self.op(list) {
            Op::Fold(found, head, rest) if found == kind => (head, Some(rest)),
            _ => (list, None),
        }
    }

    /// The elements of a fold of this kind, or else the term itself.
    #[inline]
    pub fn elements(&self, kind: Fold, term: Term) -> impl Iterator<Item = Term> {
        let mut rest = Some(term);
        std::iter::from_fn(move || {
            let head;
            (head, rest) = self.uncons(kind, rest?);
            Some(head)
        })
    }

    /// The term that a test is of, or else the term itself.
    #[inline]
    pub fn subject(&self, term: Term) -> Term {
        if let Op::In(subject, _) = self.op(term) {
            subject
        } else {
            term
        }
    }

    /// The place of a truth value in a sorted list. Tests of one term share a place, and are merged there.
    fn place(&self, term: Term) -> u64 {
        (self.first(term) as u64) << 32 | u64::from(self.subject(term).0)
    }

    /// The conjunction of two truth values that share a place: a truth value of that place, or false.
    pub fn meet(&mut self, a: Term, b: Term) -> Term {
        if a == b {
            return a;
        }
        self.remembered(Question::Meet(a, b), |terms| terms.merge(Fold::And, a, b))
    }

    fn merge(&mut self, kind: Fold, a: Term, b: Term) -> Term {
        let (Op::In(subject, left), Op::In(_, right)) = (self.op(a), self.op(b)) else {
            assert_eq!(a, b, "only two tests, or a term and itself, share a place");
            return a;
        };
        let (left, right) = (self.set(left), self.set(right));
        let set = if kind == Fold::And {
            left.intersect(right.ranges())
        } else {
            left.union(right.ranges())
        };
        self.within(subject, &set)
    }

    /// Constraints with the tests of each term merged, sorted by place.
    pub fn merge_tests(&mut self, constraints: Vec<Term>) -> Vec<Term> {
        let all = self.and(&constraints);
        self.elements(Fold::And, all)
            .filter(|&truth| truth != Term::TRUE)
            .collect()
    }

    /// Folds `elements` into the list `tail`, rebuilding no more of it than it must.
    pub(super) fn fold_onto(
        &mut self,
        kind: Fold,
        elements: &[Term],
        mut tail: Option<Term>,
    ) -> Term {
        let mut front = SmallVec::<[Term; 8]>::new();
        for &element in elements {
            match self.uncons(kind, element) {
                (_, Some(_)) if kind.is_logic() && tail.is_none() => tail = Some(element),
                (_, Some(_)) if kind.is_logic() => front.extend(self.elements(kind, element)),
                (head, Some(rest)) if self.as_const(head).is_some() => front.extend([head, rest]),
                _ => front.push(element),
            }
        }
        let key = |terms: &Self, term: Term| match terms.as_const(term) {
            Some(_) => (0, None),
            None => (terms.place(term) + 1, (!kind.is_logic()).then_some(term)),
        };
        let last = front.iter().map(|&element| key(self, element)).max();
        while let Some((head, rest)) = tail.map(|list| self.uncons(kind, list))
            && Some(key(self, head)) <= last
        {
            front.push(head);
            tail = rest;
        }
        front.sort_unstable_by_key(|&element| key(self, element));
        while let Some(mut head) = front.pop() {
            while let Some(&other) = front.last()
                && key(self, other) == key(self, head)
            {
                front.pop();
                head = match (self.as_const(head), self.as_const(other)) {
                    (Some(a), Some(b)) => self.constant(kind.bounds((a, a), (b, b)).0),
                    _ => self.merge(kind, head, other),
                };
            }
            tail = Some(tail.map_or(head, |tail| self.link(kind, head, tail)));
        }
        tail.unwrap_or(if kind == Fold::And {
            Term::TRUE
        } else {
            Term::FALSE
        })
    }

    fn link(&mut self, kind: Fold, head: Term, tail: Term) -> Term {
        let (a, b) = (self.bounds(head), self.bounds(tail));
        if a.1 <= b.0 || b.1 <= a.0 {
            return if (a.1 <= b.0) == kind.takes_least() {
                head
            } else {
                tail
            };
        }
        self.make(
            Op::Fold(kind, head, tail),
            kind.bounds(a, b),
            self.first(head).min(self.first(tail)),
        )
    }
}
