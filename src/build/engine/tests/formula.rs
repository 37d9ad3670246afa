//! Random formulas, with a meaning of their own that owes nothing to the terms.

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::base::ranges::Ranges;
use crate::build::problem::graph::{Link, Shape, Vertex};
use crate::build::problem::terms::{Addend, Binary, Fold, Term, case};
use crate::build::problem::{Problem, Var};

#[derive(Clone, Debug)]
pub enum Formula {
    Const(i64),
    Var(usize),
    Sum(Vec<Addend<Formula>>),
    Abs(Box<Formula>),
    Binary(Binary, Box<[Formula; 2]>),
    Fold(Fold, Vec<Formula>),
    /// The first formula picks one of the others, counted from 0. It is 0 if there is none.
    Pick(Vec<Formula>),
    In(Box<Formula>, Ranges),
    Distinct(Vec<Formula>),
    Graph(Shape, Vec<Link<Formula>>),
}

impl Formula {
    pub fn value(&self, point: &[i64]) -> i64 {
        match self {
            Self::Const(value) => *value,
            Self::Var(index) => point[*index],
            Self::Sum(addends) => addends
                .iter()
                .map(|one| one.factor * one.term.value(point))
                .sum(),
            Self::Abs(inner) => inner.value(point).abs(),
            Self::Binary(kind, operands) => {
                let [a, b] = operands.each_ref().map(|operand| operand.value(point));
                match kind {
                    Binary::Times => a * b,
                    Binary::Div => a.checked_div(b).unwrap_or(0),
                    Binary::Mod => a.checked_rem(b).unwrap_or(0),
                }
            }
            Self::Fold(Fold::And | Fold::Min, all) => values(all, point).min().unwrap(),
            Self::Fold(Fold::Or | Fold::Max, all) => values(all, point).max().unwrap(),
            Self::Pick(all) => {
                let index = usize::try_from(all[0].value(point)).ok();
                index
                    .and_then(|index| all.get(index + 1))
                    .map_or(0, |one| one.value(point))
            }
            Self::In(inner, set) => set.contains(inner.value(point)).into(),
            Self::Distinct(all) => {
                (BTreeSet::from_iter(values(all, point)).len() == all.len()).into()
            }
            Self::Graph(shape, links) => {
                let chosen: Vec<_> = links
                    .iter()
                    .filter(|link| link.truth.value(point) == 1)
                    .collect();
                has_shape(*shape, &chosen).into()
            }
        }
    }

    pub fn term(&self, problem: &mut Problem) -> Term {
        let parts: Vec<Term> = self
            .parts()
            .into_iter()
            .map(|part| part.term(problem))
            .collect();
        let terms = &mut problem.terms;
        match self {
            Self::Const(value) => terms.constant(*value),
            Self::Var(index) => problem.var(Var::new(*index)),
            Self::Sum(addends) => {
                let addends = addends
                    .iter()
                    .zip(parts)
                    .map(|(one, term)| Addend::new(one.factor, term));
                terms.linear(&Vec::from_iter(addends), 0)
            }
            Self::Abs(_) => terms.abs(parts[0]),
            Self::Binary(kind, _) => terms.binary(*kind, parts[0], parts[1]),
            Self::Fold(kind, _) => terms.fold(*kind, &parts),
            Self::Pick(_) => {
                let cases = (0..)
                    .zip(&parts[1..])
                    .map(|(index, &term)| case(index, term));
                terms.switch(parts[0], &Vec::from_iter(cases))
            }
            Self::In(_, set) => terms.within(parts[0], set),
            Self::Distinct(_) => {
                let mut pairs = Vec::new();
                for (index, &item) in parts.iter().enumerate() {
                    pairs.extend(
                        parts[..index]
                            .iter()
                            .map(|&other| terms.differ(item, other)),
                    );
                }
                problem.maybe_distinct.push(parts);
                terms.and(&pairs)
            }
            Self::Graph(shape, links) => {
                let links = links
                    .iter()
                    .zip(parts)
                    .map(|(link, truth)| link.with(truth));
                let graph = terms.graph(*shape, &Vec::from_iter(links));
                terms.truth(graph)
            }
        }
    }

    fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Const(_) | Self::Var(_) => Vec::new(),
            Self::Sum(addends) => addends.iter().map(|addend| &addend.term).collect(),
            Self::Abs(inner) | Self::In(inner, _) => vec![inner],
            Self::Binary(_, operands) => operands.iter().collect(),
            Self::Fold(_, all) | Self::Pick(all) | Self::Distinct(all) => all.iter().collect(),
            Self::Graph(_, links) => links.iter().map(|link| &link.truth).collect(),
        }
    }

    pub fn within(self, set: Ranges) -> Self {
        Self::In(Box::new(self), set)
    }
}

fn values(formulas: &[Formula], point: &[i64]) -> impl Iterator<Item = i64> {
    formulas.iter().map(|formula| formula.value(point))
}

/// The definitions of the shapes, by flooding and counting.
fn has_shape(shape: Shape, chosen: &[&Link<Formula>]) -> bool {
    let vertices: BTreeSet<Vertex> = chosen
        .iter()
        .flat_map(|link| [link.from, link.to])
        .collect();
    let mut reached = BTreeSet::from_iter(vertices.first().copied());
    for link in chosen.repeat(vertices.len()) {
        if reached.contains(&link.from) || reached.contains(&link.to) {
            reached.extend([link.from, link.to]);
        }
    }
    let edges = chosen.iter().filter(|link| link.from != link.to).count();
    let is_tree = vertices.is_empty() || edges + 1 == vertices.len();
    let mut degrees = vertices.iter().map(|&vertex| {
        let leaving = chosen.iter().filter(|link| link.from == vertex).count();
        [
            leaving,
            chosen.iter().filter(|link| link.to == vertex).count(),
        ]
    });
    reached == vertices
        && match shape {
            Shape::Connected => true,
            Shape::Tree => is_tree,
            Shape::Path => is_tree && degrees.all(|[leaving, entering]| leaving + entering <= 2),
            Shape::Cycle => degrees.all(|degree| degree == [1, 1]),
        }
}

pub fn set() -> impl Strategy<Value = Ranges> + Clone {
    let few = vec(-3..8_i64, 1..4).prop_map(Ranges::from_iter);
    let range = (-4..6_i64, 0..200_i64).prop_map(|(lo, span)| Ranges::range(lo, lo + span));
    (prop_oneof![few, range], any::<bool>())
        .prop_map(|(set, is_turned)| if is_turned { set.complement() } else { set })
}

pub fn integer(variables: usize) -> BoxedStrategy<Formula> {
    let leaf = prop_oneof![
        1 => (-3..5_i64).prop_map(Formula::Const),
        5 => (0..variables).prop_map(Formula::Var),
    ];
    let formulas = leaf.prop_recursive(2, 8, 3, |part| {
        let addend = (select(vec![1, 1, -1, -1, 2, -3]), part.clone());
        let addend = addend.prop_map(|(factor, term)| Addend { factor, term });
        let operation = select(vec![Binary::Times, Binary::Div, Binary::Mod]);
        let extreme = select(vec![Fold::Min, Fold::Max]);
        prop_oneof![
            4 => vec(addend, 2..5).prop_map(Formula::Sum),
            1 => part.clone().prop_map(|inner| Formula::Abs(inner.into())),
            2 => (operation, [part.clone(), part.clone()])
                .prop_map(|(kind, operands)| Formula::Binary(kind, operands.into())),
            1 => (extreme, vec(part.clone(), 2..4))
                .prop_map(|(kind, all)| Formula::Fold(kind, all)),
            1 => vec(part.clone(), 3..6).prop_map(Formula::Pick),
            1 => (part, set()).prop_map(|(inner, set)| inner.within(set)),
        ]
    });
    formulas.boxed()
}

pub fn truth(variables: usize) -> impl Strategy<Value = Formula> {
    let test = (integer(variables), set()).prop_map(|(inner, set)| inner.within(set));
    let atom =
        prop_oneof![4 => test, 1 => vec(integer(variables), 2..4).prop_map(Formula::Distinct)];
    let logic = (select(vec![Fold::And, Fold::Or]), vec(atom, 1..3));
    logic.prop_map(|(kind, all)| Formula::Fold(kind, all))
}

/// A graph on five vertices over Boolean variables. Most links have a variable of their own.
pub fn graph(variables: usize) -> impl Strategy<Value = Formula> {
    let shape = select(vec![
        Shape::Connected,
        Shape::Tree,
        Shape::Path,
        Shape::Cycle,
    ]);
    let other = prop_oneof![6 => Just(None), 1 => (0..variables).prop_map(Some)];
    let links = vec((0..5_u32, 0..5_u32, other), variables..variables + 3);
    (shape, links).prop_map(move |(shape, drawn)| {
        let mut links = Vec::new();
        for (index, (from, to, other)) in drawn.into_iter().enumerate() {
            let vars = [Some(index % variables), other].into_iter().flatten();
            let tests = vars.map(|var| Formula::Var(var).within(Ranges::single(1)));
            links.push(Link {
                from: Vertex::from_raw(from),
                to: Vertex::from_raw(to),
                truth: Formula::Fold(Fold::And, tests.collect()),
            });
        }
        links.retain(|link| shape.allows_loops() || !link.is_loop());
        Formula::Graph(shape, links)
    })
}

/// Two numbers of `places` digits in base 2 or 3 that are added, perhaps modulo a power of the
/// base, less a third number that reuses their digits.
pub fn addition(places: usize) -> impl Strategy<Value = Formula> {
    let reused = vec(0..2 * places, places);
    let parts = (
        2..=3_i64,
        reused,
        select(vec![0, places - 1, places]),
        -1..=1_i64,
    );
    parts.prop_map(move |(base, reused, power, offset)| {
        let mut sum =
            Formula::Sum([number(base, 0..places), number(base, places..2 * places)].concat());
        if power > 0 {
            let modulus = Formula::Const(base.pow(power as u32));
            sum = Formula::Binary(Binary::Mod, [sum, modulus].into());
        }
        Formula::Sum(vec![
            Addend::new(1, sum),
            Addend::new(-1, Formula::Sum(number(base, reused))),
            Addend::new(offset, Formula::Const(1)),
        ])
    })
}

fn number(base: i64, digits: impl IntoIterator<Item = usize>) -> Vec<Addend<Formula>> {
    let places = (0..).zip(digits);
    places
        .map(|(place, var)| Addend::new(base.pow(place), Formula::Var(var)))
        .collect()
}
