//! What is left of a term once its first variable has a value: the step that the engines take.

use smallvec::SmallVec;

use super::arithmetic::cases_within;
use super::linear::Addends;
use super::{Addend, Assignment, CasesId, Fold, Op, Term, Terms};
use crate::base::ranges::Ranges;
use crate::build::problem::Var;
use crate::build::problem::interval::Interval;

/// A variable that is confined to a range.
#[derive(Clone, Copy)]
pub(crate) struct Piece {
    pub var: Var,
    /// What stands for it: a constant, or the variable with the range for its domain.
    pub term: Term,
}

/// How a term was reached. A result is remembered only if it can be asked for again.
#[derive(Clone, Copy, PartialEq)]
enum Path {
    Own,
    /// Through a part of a list that several terms share.
    SharedList,
}

impl Terms {
    pub fn piece(&mut self, var: Var, (lo, hi): Interval) -> Piece {
        let term = if lo == hi {
            self.constant(lo)
        } else {
            self.var(var, &Ranges::range(lo, hi))
        };
        Piece { var, term }
    }

    /// `term` with `piece` in the place of its variable. The term has no variable below that one.
    /// If the result no longer has the variable, it stands for every value of the piece.
    pub fn assign(&mut self, term: Term, piece: Piece) -> Term {
        self.assign_by(Path::Own, term, piece)
    }

    #[inline]
    fn assign_by(&mut self, path: Path, term: Term, piece: Piece) -> Term {
        debug_assert!(self.first(term) >= piece.var);
        if self.first(term) != piece.var {
            return term;
        }
        let may_recur = path == Path::SharedList || self.is_shared(term);
        if !may_recur || self.as_var(term).is_some() {
            return self.assign_children(term, piece);
        }
        if self.assigned.len() <= piece.var.index() {
            self.assigned
                .raw
                .resize_with(piece.var.index() + 1, Default::default);
        }
        let key = Assignment {
            term,
            piece: piece.term,
        };
        if let Some(&known) = self.assigned[piece.var].get(&key) {
            return known;
        }
        let result = self.assign_children(term, piece);
        self.assigned[piece.var].insert(key, result);
        result
    }

    fn assign_children(&mut self, term: Term, piece: Piece) -> Term {
        self.work += 2;
        match self.op(term) {
            Op::Const(_) => term,
            Op::Var(..) => piece.term,
            Op::Shift(offset, inner) => {
                let inner = self.assign(inner, piece);
                self.shift(inner, offset)
            }
            Op::Sum(..) => self.assign_sum(term, piece),
            Op::In(subject, set) => {
                let subject = self.assign(subject, piece);
                self.within(subject, &self.set(set))
            }
            Op::Fold(kind, ..) => self.assign_fold(kind, term, piece),
            Op::Abs(inner) => {
                let inner = self.assign(inner, piece);
                self.abs(inner)
            }
            Op::Binary(kind, a, b) => {
                let a = self.assign(a, piece);
                let b = self.assign(b, piece);
                self.binary(kind, a, b)
            }
            Op::Switch(selector, cases) => self.assign_switch(selector, cases, piece),
            Op::Graph(graph) => self.assign_graph(graph, piece),
            Op::Link(..) => unreachable!("a list of links is assigned by its graph"),
        }
    }

    /// The path to the elements of `rest`, which is the rest of a list that was reached by `path`.
    #[inline]
    fn path_into(&self, rest: Term, path: Path) -> Path {
        if path == Path::Own && !self.is_shared(rest) {
            Path::Own
        } else {
            Path::SharedList
        }
    }

    #[inline]
    fn assign_sum(&mut self, mut list: Term, piece: Piece) -> Term {
        let mut leading = Addends::new();
        let mut path = Path::Own;
        while let Op::Sum(factor, head, rest) = self.op(list)
            && self.first(head) == piece.var
        {
            let term = self.assign_by(path, head, piece);
            leading.push(Addend { factor, term });
            path = self.path_into(rest, path);
            list = rest;
        }
        self.linear_onto(&leading, 0, list)
    }

    #[inline]
    fn assign_fold(&mut self, kind: Fold, list: Term, piece: Piece) -> Term {
        let mut leading = SmallVec::<[Term; 8]>::new();
        let mut path = Path::Own;
        let mut tail = Some(list);
        while let Some(list) = tail
            && self.first(list) == piece.var
        {
            let cell = self.uncons(kind, list);
            leading.push(self.assign_by(path, cell.head, piece));
            if let Some(rest) = cell.rest {
                path = self.path_into(rest, path);
            }
            tail = cell.rest;
        }
        self.fold_onto(kind, &leading, tail)
    }

    #[inline]
    fn assign_switch(&mut self, selector: Term, cases: CasesId, piece: Piece) -> Term {
        let selector = self.assign(selector, piece);
        let mut cases: Vec<_> = cases_within(self.cases(cases), self.bounds(selector)).collect();
        for case in &mut cases {
            case.to = self.assign(case.to, piece);
        }
        self.switch(selector, &cases)
    }
}
