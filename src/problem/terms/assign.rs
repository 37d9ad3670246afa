//! What is left of a term once its first variable has a value: the step that the engines take.

use smallvec::SmallVec;

use super::linear::Addends;
use super::{Op, Term, Terms};
use crate::base::ranges::Ranges;
use crate::problem::Var;

impl Terms {
    /// What stands for `var` when it lies in `lo..=hi`: a constant, or the variable with that domain.
    pub fn piece(&mut self, var: Var, lo: i64, hi: i64) -> Term {
        if lo == hi {
            self.constant(lo)
        } else {
            self.var(var, &Ranges::range(lo, hi))
        }
    }

    /// `term` with a [`piece`](Self::piece) in the place of `var`. The term has no variable below `var`.
    /// If the result no longer has `var`, it stands for every value of the piece.
    pub fn assign(&mut self, term: Term, var: Var, piece: Term) -> Term {
        self.assign_child(term, var, piece, false)
    }

    /// A result is remembered only if it can be asked for again: for a term with several parents, or in a list that is.
    #[inline]
    fn assign_child(&mut self, term: Term, var: Var, piece: Term, in_shared_list: bool) -> Term {
        if self.first(term) != var {
            return term;
        }
        if !(in_shared_list || self.is_shared(term)) || self.as_var(term).is_some() {
            return self.assign_parts(term, var, piece);
        }
        if self.assigned.len() <= var {
            self.assigned.resize_with(var + 1, Default::default);
        }
        self.assigned[var]
            .get(&(term, piece))
            .copied()
            .unwrap_or_else(|| {
                let result = self.assign_parts(term, var, piece);
                self.assigned[var].insert((term, piece), result);
                result
            })
    }

    fn assign_parts(&mut self, term: Term, var: Var, piece: Term) -> Term {
        self.work += 2;
        let mut is_shared = false;
        match self.op(term) {
            Op::Const(_) => term,
            Op::Var(..) => piece,
            Op::Shift(offset, inner) => {
                let inner = self.assign(inner, var, piece);
                self.shift(inner, offset)
            }
            Op::Sum(..) => {
                let (mut front, mut tail) = (Addends::new(), term);
                while let Op::Sum(factor, head, rest) = self.op(tail)
                    && self.first(head) == var
                {
                    front.push((factor, self.assign_child(head, var, piece, is_shared)));
                    (tail, is_shared) = (rest, is_shared || self.is_shared(rest));
                }
                self.linear_onto(&front, 0, tail)
            }
            Op::In(subject, set) => {
                let subject = self.assign(subject, var, piece);
                self.within(subject, &self.set(set))
            }
            Op::Fold(kind, ..) => {
                let (mut front, mut tail) = (SmallVec::<[Term; 8]>::new(), Some(term));
                while let Some(list) = tail.filter(|&list| self.first(list) == var) {
                    let head;
                    (head, tail) = self.uncons(kind, list);
                    front.push(self.assign_child(head, var, piece, is_shared));
                    is_shared |= tail.is_some_and(|tail| self.is_shared(tail));
                }
                self.fold_onto(kind, &front, tail)
            }
            Op::Abs(inner) => {
                let inner = self.assign(inner, var, piece);
                self.abs(inner)
            }
            Op::Binary(kind, a, b) => {
                let (a, b) = (self.assign(a, var, piece), self.assign(b, var, piece));
                self.binary(kind, a, b)
            }
            Op::Switch(selector, cases) => {
                let selector = self.assign(selector, var, piece);
                let mut cases = self.reachable_cases(cases, self.bounds(selector));
                cases
                    .iter_mut()
                    .for_each(|case| case.to = self.assign(case.to, var, piece));
                self.switch(selector, &cases)
            }
        }
    }
}
