//! Terms as the other stages see them: lists are whole, and children can be mapped.

use rustc_hash::FxHashSet;

use super::arithmetic::switch_bounds;
use super::{Binary, Fold, Op, Term, Terms};
use crate::base::ranges::Ranges;
use crate::mdd::Branch;
use crate::problem::Var;
use crate::problem::interval::{self, Interval};

/// One operation, with children of type `T`.
#[derive(Clone, Debug)]
pub(crate) enum View<T = Term> {
    Const(i64),
    Var(Var),
    /// Factors with their terms, plus a constant.
    Linear(Vec<(i64, T)>, i64),
    In(T, Ranges),
    Fold(Fold, Vec<T>),
    Abs(T),
    Binary(Binary, T, T),
    /// The case that the selector falls in, or 0.
    Switch(T, Vec<Branch<T>>),
}

impl<T: Copy> View<T> {
    pub fn map<U>(&self, mut f: impl FnMut(T) -> U) -> View<U> {
        match *self {
            Self::Const(value) => View::Const(value),
            Self::Var(var) => View::Var(var),
            Self::Linear(ref addends, constant) => View::Linear(
                addends
                    .iter()
                    .map(|&(factor, term)| (factor, f(term)))
                    .collect(),
                constant,
            ),
            Self::In(term, ref set) => View::In(f(term), set.clone()),
            Self::Fold(kind, ref elements) => {
                View::Fold(kind, elements.iter().copied().map(f).collect())
            }
            Self::Abs(term) => View::Abs(f(term)),
            Self::Binary(kind, a, b) => View::Binary(kind, f(a), f(b)),
            Self::Switch(selector, ref cases) => View::Switch(
                f(selector),
                cases
                    .iter()
                    .map(|case| Branch {
                        lo: case.lo,
                        hi: case.hi,
                        to: f(case.to),
                    })
                    .collect(),
            ),
        }
    }

    pub fn children(&self) -> Vec<T> {
        let mut children = Vec::new();
        self.map(|child| children.push(child));
        children
    }

    /// Bounds on the value, given those of the variables and of the children.
    pub fn bounds(&self, variables: &[Interval], of: impl Fn(T) -> Interval) -> Interval {
        match *self {
            Self::Const(value) => (value, value),
            Self::Var(var) => variables[var],
            Self::Linear(ref addends, constant) => {
                addends
                    .iter()
                    .fold((constant, constant), |sum, &(factor, term)| {
                        interval::add(sum, interval::times((factor, factor), of(term)))
                    })
            }
            Self::In(term, ref set) => {
                let possible = set.intersect(&[of(term)]);
                (
                    i64::from(possible.ranges() == [of(term)]),
                    i64::from(!possible.is_empty()),
                )
            }
            Self::Fold(kind, ref elements) => elements
                .iter()
                .map(|&element| of(element))
                .reduce(|a, b| kind.bounds(a, b))
                .unwrap_or((0, 0)),
            Self::Abs(term) => interval::abs(of(term)),
            Self::Binary(kind, a, b) => kind.bounds(of(a), of(b)),
            Self::Switch(selector, ref cases) => switch_bounds(cases, of(selector), &of),
        }
    }
}

impl Terms {
    pub fn view(&self, term: Term) -> View {
        match self.op(term) {
            Op::Const(value) => View::Const(value),
            Op::Var(var, _) => View::Var(var as Var),
            Op::Shift(offset, inner) if matches!(self.op(inner), Op::Sum(..)) => {
                View::Linear(self.addends(inner).collect(), offset)
            }
            Op::Shift(offset, inner) => View::Linear(vec![(1, inner)], offset),
            Op::Sum(..) => View::Linear(self.addends(term).collect(), 0),
            Op::In(subject, set) => View::In(subject, self.set(set)),
            Op::Fold(kind, ..) => View::Fold(kind, self.elements(kind, term).collect()),
            Op::Abs(inner) => View::Abs(inner),
            Op::Binary(kind, a, b) => View::Binary(kind, a, b),
            Op::Switch(selector, cases) => View::Switch(selector, self.cases.get(cases).to_vec()),
        }
    }

    /// The term for any view but a variable's, which needs its domain.
    pub fn build(&mut self, view: View) -> Term {
        match view {
            View::Const(value) => self.constant(value),
            View::Var(_) => unreachable!("a variable is made with its domain"),
            View::Linear(addends, constant) => self.linear(&addends, constant),
            View::In(term, set) => self.within(term, &set),
            View::Fold(kind, elements) => self.fold(kind, &elements),
            View::Abs(term) => self.abs(term),
            View::Binary(kind, a, b) => self.binary(kind, a, b),
            View::Switch(selector, cases) => self.switch(selector, &cases),
        }
    }

    /// The terms under `roots` and the roots themselves, each once and after its children.
    pub fn reachable(&self, roots: &[Term]) -> Vec<Term> {
        let (mut seen, mut order) = (FxHashSet::default(), Vec::new());
        let mut stack: Vec<(Term, bool)> = roots.iter().rev().map(|&root| (root, false)).collect();
        while let Some((term, expanded)) = stack.pop() {
            if expanded {
                order.push(term);
            } else if seen.insert(term) {
                stack.push((term, true));
                stack.extend(
                    self.view(term)
                        .children()
                        .into_iter()
                        .rev()
                        .map(|child| (child, false)),
                );
            }
        }
        order
    }

    /// The variables under `roots`, in ascending order.
    pub fn support(&self, roots: &[Term]) -> Vec<Var> {
        let mut vars: Vec<Var> = self
            .reachable(roots)
            .into_iter()
            .filter_map(|term| self.as_var(term))
            .collect();
        vars.sort_unstable();
        vars
    }

    /// The terms under `roots` as a list in which children are earlier positions, and the roots' positions.
    pub fn listing(&self, roots: &[Term]) -> (Vec<(Term, View<usize>)>, Vec<usize>) {
        let order = self.reachable(roots);
        let positions: rustc_hash::FxHashMap<Term, usize> =
            order.iter().copied().zip(0..).collect();
        let entries = order
            .into_iter()
            .map(|term| (term, self.view(term).map(|child| positions[&child])))
            .collect();
        (entries, roots.iter().map(|root| positions[root]).collect())
    }
}
