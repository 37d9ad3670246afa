//! Terms as the other stages see them: lists are whole, and children can be mapped.

use super::arithmetic::switch_bounds;
use super::{Addend, Binary, Fold, Op, Term, Terms};
use crate::base::ranges::Ranges;
use crate::build::problem::Var;
use crate::build::problem::graph::{self, Link, Shape};
use crate::build::problem::interval::{self, Interval};
use crate::diagram::mdd::Branch;

/// One operation, with children of type `T`.
#[derive(Clone, Debug)]
pub(crate) enum View<T = Term> {
    Const(i64),
    Var(Var),
    /// The addends plus a constant.
    Linear(Vec<Addend<T>>, i64),
    In(T, Ranges),
    Fold(Fold, Vec<T>),
    Abs(T),
    Binary(Binary, T, T),
    /// The case that the selector falls in, or 0.
    Switch(T, Vec<Branch<T>>),
    /// 1 if the chosen links form the shape, and otherwise 0.
    Graph(Shape, Vec<Link<T>>),
}

impl<T: Copy> View<T> {
    /// The same operation on the children's images.
    pub fn map<U>(&self, mut image: impl FnMut(T) -> U) -> View<U> {
        match *self {
            Self::Const(value) => View::Const(value),
            Self::Var(var) => View::Var(var),
            Self::Linear(ref addends, constant) => {
                let addends = addends
                    .iter()
                    .map(|addend| Addend::new(addend.factor, image(addend.term)));
                View::Linear(addends.collect(), constant)
            }
            Self::In(term, ref set) => View::In(image(term), set.clone()),
            Self::Fold(kind, ref elements) => {
                View::Fold(kind, elements.iter().copied().map(image).collect())
            }
            Self::Abs(term) => View::Abs(image(term)),
            Self::Binary(kind, a, b) => View::Binary(kind, image(a), image(b)),
            Self::Switch(selector, ref cases) => {
                let selector = image(selector);
                let cases = cases.iter().map(|case| Branch {
                    lo: case.lo,
                    hi: case.hi,
                    to: image(case.to),
                });
                View::Switch(selector, cases.collect())
            }
            Self::Graph(shape, ref links) => {
                let links = links.iter().map(|link| link.with(image(link.truth)));
                View::Graph(shape, links.collect())
            }
        }
    }

    pub fn children(&self) -> Vec<T> {
        let mut children = Vec::new();
        self.map(|child| children.push(child));
        children
    }

    /// Bounds on the value of anything but a variable, given those of the children.
    pub fn bounds(&self, of: impl Fn(T) -> Interval) -> Interval {
        match *self {
            Self::Const(value) => (value, value),
            Self::Var(_) => unreachable!("a variable has the bounds of its domain"),
            Self::Linear(ref addends, constant) => addends
                .iter()
                .map(|addend| addend.scale(of(addend.term)))
                .fold((constant, constant), interval::add),
            Self::In(term, ref set) => {
                let passing = set.intersect(&[of(term)]);
                let must_pass = passing.ranges() == [of(term)];
                let may_pass = !passing.is_empty();
                (must_pass.into(), may_pass.into())
            }
            Self::Fold(kind, ref elements) => elements
                .iter()
                .map(|&element| of(element))
                .reduce(|a, b| kind.bounds(a, b))
                .unwrap_or((0, 0)),
            Self::Abs(term) => interval::abs(of(term)),
            Self::Binary(kind, a, b) => kind.bounds(of(a), of(b)),
            Self::Switch(selector, ref cases) => switch_bounds(cases, of(selector), &of),
            Self::Graph(shape, ref links) => graph::bounds(shape, links, of),
        }
    }
}

impl Terms {
    pub fn view(&self, term: Term) -> View {
        match self.op(term) {
            Op::Const(value) => View::Const(value),
            Op::Var(var, _) => View::Var(var),
            Op::Shift(offset, inner) if matches!(self.op(inner), Op::Sum(..)) => {
                View::Linear(self.addends(inner).collect(), offset)
            }
            Op::Shift(offset, inner) => View::Linear(vec![Addend::new(1, inner)], offset),
            Op::Sum(..) => View::Linear(self.addends(term).collect(), 0),
            Op::In(subject, set) => View::In(subject, self.set(set)),
            Op::Fold(kind, ..) => View::Fold(kind, self.elements(kind, term).collect()),
            Op::Abs(inner) => View::Abs(inner),
            Op::Binary(kind, a, b) => View::Binary(kind, a, b),
            Op::Switch(selector, cases) => View::Switch(selector, self.cases(cases).to_vec()),
            Op::Graph(graph) => View::Graph(self.shape(graph), self.links(graph)),
            Op::Link(..) => unreachable!("a list of links is seen through its graph"),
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
            View::Graph(shape, links) => self.graph(shape, &links),
        }
    }
}
