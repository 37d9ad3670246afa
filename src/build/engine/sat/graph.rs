//! The shape of a graph as a circuit over the literals of its links.

use std::collections::{BTreeMap, BTreeSet};

use super::circuit::{Circuit, Lit};
use super::word::{Sum, Word};
use crate::base::ranges::Ranges;
use crate::build::problem::graph::{Link, Shape, Vertex};

/// The links at one vertex.
#[derive(Default)]
struct Star {
    entering: Vec<Lit>,
    leaving: Vec<Lit>,
}

impl Star {
    fn all(&self) -> Vec<Lit> {
        [&self.entering[..], &self.leaving].concat()
    }
}

/// The literal of the chosen `links` forming `shape`.
pub(super) fn has_shape(circuit: &mut Circuit, shape: Shape, links: &[Link<Lit>]) -> Lit {
    let mut stars = BTreeMap::<Vertex, Star>::new();
    for link in links {
        stars.entry(link.to).or_default().entering.push(link.truth);
        stars.entry(link.from).or_default().leaving.push(link.truth);
    }
    let mut present = BTreeMap::new();
    let mut demands = Vec::new();
    for (&vertex, star) in &stars {
        present.insert(vertex, circuit.or(star.all()));
        match shape {
            Shape::Connected | Shape::Tree => {}
            Shape::Path => demands.push(at_most(circuit, 2, &star.all())),
            Shape::Cycle => demands.push(is_passed_at_most_once(circuit, star)),
        }
    }
    demands.push(is_connected(circuit, links, &present));
    if shape.is_acyclic() {
        demands.push(has_fewer_links_than_vertices(circuit, links, &present));
    }
    circuit.and(demands)
}

/// Counts in unary, one literal after another.
fn at_most(circuit: &mut Circuit, limit: usize, lits: &[Lit]) -> Lit {
    let mut more_than = vec![Lit::FALSE; limit + 1];
    for &lit in lits {
        for count in (0..=limit).rev() {
            let had_as_many = if count == 0 {
                Lit::TRUE
            } else {
                more_than[count - 1]
            };
            let passes = circuit.and([had_as_many, lit]);
            more_than[count] = circuit.or([more_than[count], passes]);
        }
    }
    !more_than[limit]
}

fn is_passed_at_most_once(circuit: &mut Circuit, star: &Star) -> Lit {
    let is_entered = circuit.or(star.entering.iter().copied());
    let is_left = circuit.or(star.leaving.iter().copied());
    let demands = [
        !circuit.xor(is_entered, is_left),
        at_most(circuit, 1, &star.entering),
        at_most(circuit, 1, &star.leaving),
    ];
    circuit.and(demands)
}

/// For each two vertices that can be joined, the literal of their being so.
#[derive(Default)]
struct Joins(BTreeMap<Vertex, BTreeMap<Vertex, Lit>>);

impl Joins {
    fn add(&mut self, circuit: &mut Circuit, a: Vertex, b: Vertex, when: Lit) {
        let known = self.0.entry(a).or_default().entry(b).or_insert(Lit::FALSE);
        let either = circuit.or([*known, when]);
        *known = either;
        self.0.entry(b).or_default().insert(a, either);
    }

    fn degree(&self, vertex: Vertex) -> usize {
        self.0.get(&vertex).map_or(0, BTreeMap::len)
    }

    /// Takes `vertex` out, and joins its neighbours through it. Returns whether it had any.
    fn eliminate(&mut self, circuit: &mut Circuit, vertex: Vertex) -> Lit {
        let neighbours = self.0.remove(&vertex).unwrap_or_default();
        for (&a, &to_a) in &neighbours {
            self.0.entry(a).or_default().remove(&vertex);
            for (&b, &to_b) in neighbours.range(..a) {
                let through = circuit.and([to_a, to_b]);
                self.add(circuit, a, b, through);
            }
        }
        circuit.or(neighbours.into_values())
    }
}

/// Eliminates the vertices one by one, as in Rankooh and Rintanen, "Propositional encodings of
/// acyclicity and reachability by using vertex elimination" (2022). Each component has one vertex
/// that is alone when its turn comes.
fn is_connected(
    circuit: &mut Circuit,
    links: &[Link<Lit>],
    present: &BTreeMap<Vertex, Lit>,
) -> Lit {
    let mut joins = Joins::default();
    for link in links.iter().filter(|link| !link.is_loop()) {
        joins.add(circuit, link.from, link.to, link.truth);
    }
    let mut left: BTreeSet<Vertex> = present.keys().copied().collect();
    let mut ends_component = Vec::new();
    while let Some(vertex) = left
        .iter()
        .copied()
        .min_by_key(|&vertex| joins.degree(vertex))
    {
        left.remove(&vertex);
        let has_neighbour = joins.eliminate(circuit, vertex);
        ends_component.push(circuit.and([present[&vertex], !has_neighbour]));
    }
    at_most(circuit, 1, &ends_component)
}

/// With one component, this says that there is no cycle. The empty graph passes too.
fn has_fewer_links_than_vertices(
    circuit: &mut Circuit,
    links: &[Link<Lit>],
    present: &BTreeMap<Vertex, Lit>,
) -> Lit {
    let mut surplus = Sum::of(0);
    for link in links.iter().filter(|link| !link.is_loop()) {
        surplus = surplus.plus(-1, &Word::unsigned(vec![link.truth]));
    }
    for &lit in present.values() {
        surplus = surplus.plus(1, &Word::unsigned(vec![lit]));
    }
    let surplus = circuit.sum(surplus, (-(links.len() as i64), present.len() as i64));
    let is_one = circuit.within(&surplus, &Ranges::single(1));
    let has_vertex = circuit.or(present.values().copied());
    circuit.or([is_one, !has_vertex])
}
