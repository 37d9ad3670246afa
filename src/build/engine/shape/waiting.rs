//! The vertices that are in the graph from the start, while none of their links has been reached.
//!
//! Each is a component by itself in every state. Where all vertices must be connected they are most of
//! the marks, so the sweep keeps them here, once.

use crate::build::problem::Var;
use crate::build::problem::graph::Shape;
use crate::build::problem::graph::frontier::Mark;
use crate::build::problem::terms::{OpenGraph, Terms};

pub(super) struct Waiting {
    /// Each with the first variable of its links. The last is the next to be reached.
    marks: Vec<(Var, Mark)>,
}

impl Waiting {
    /// Takes the vertices that are alone in their components out of the frontier of `graph`.
    pub fn take_from(graph: &mut OpenGraph, terms: &Terms) -> Self {
        let mut marks = Vec::new();
        if graph.timetable.shape == Shape::Cycle {
            return Self { marks };
        }
        let mut alone = graph.marks.clone();
        alone.retain(|mark| mark.vertex == mark.partner);
        for member in graph.marks.iter().filter(|it| it.vertex != it.partner) {
            alone.retain(|mark| mark.vertex != member.partner);
        }
        for link in terms.listed_links(graph.undecided) {
            for end in [link.from, link.to] {
                if let Ok(index) = alone.binary_search_by_key(&end, |mark| mark.vertex) {
                    marks.push((terms.first(link.truth), alone.remove(index)));
                    graph.marks.retain(|mark| mark.vertex != end);
                }
            }
        }
        marks.reverse();
        Self { marks }
    }

    pub fn is_empty(&self) -> bool {
        self.marks.is_empty()
    }

    /// Gives up those that have a link on which `var` bears.
    pub fn reached_by(&mut self, var: Var) -> Vec<Mark> {
        let later = self.marks.partition_point(|&(first, _)| first > var);
        self.marks.drain(later..).map(|(_, mark)| mark).collect()
    }
}
