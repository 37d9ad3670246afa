//! Demands on the shape of a graph whose links are chosen by truth values. The globals `circuit`,
//! `connected`, `tree`, `path` and their like come down to these.
//!
//! While links are decided one after another, all that matters of the decided ones is how they join
//! the vertices that still have undecided links: the [`frontier`]. This is the method of Knuth's
//! Simpath (The Art of Computer Programming, 7.1.4) and of Kawahara et al., "Frontier-based search
//! for enumerating all constrained subgraphs with compressed representation" (2017).

mod components;
mod cycle;
pub(crate) mod frontier;

use index_vec::{IndexVec, index_vec};
use petgraph::unionfind::UnionFind;

use super::interval::Interval;
use super::terms::Term;

index_vec::define_index_type! {
    /// A vertex of one graph.
    pub(crate) struct Vertex = u32;
}

/// What the chosen links, with the vertices at their ends, have to form. Choosing none always does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    /// One component. A link from a vertex to itself only puts the vertex in the graph.
    Connected,
    /// Likewise, and without a cycle.
    Tree,
    /// One simple path. No link is from a vertex to itself.
    Path,
    /// One directed cycle. No link is from a vertex to itself.
    Cycle,
}

impl Shape {
    pub fn allows_loops(self) -> bool {
        matches!(self, Self::Connected | Self::Tree)
    }

    pub fn is_acyclic(self) -> bool {
        matches!(self, Self::Tree | Self::Path)
    }
}

/// A link that is chosen if `truth` holds. Only [`Shape::Cycle`] heeds its direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Link<T = Term> {
    pub from: Vertex,
    pub to: Vertex,
    pub truth: T,
}

impl<T> Link<T> {
    pub fn with<U>(&self, truth: U) -> Link<U> {
        let Self { from, to, .. } = *self;
        Link { from, to, truth }
    }

    pub fn is_loop(&self) -> bool {
        self.from == self.to
    }
}

/// One more than the greatest vertex of `links`.
pub(crate) fn vertex_count<T>(links: &[Link<T>]) -> usize {
    let ends = links.iter().map(|link| link.from.max(link.to).index() + 1);
    ends.max().unwrap_or(0)
}

/// For each vertex, the truths of its links.
pub(crate) fn stars<T: Copy>(links: &[Link<T>]) -> IndexVec<Vertex, Vec<T>> {
    let mut stars = index_vec![Vec::new(); vertex_count(links)];
    for link in links {
        stars[link.from].push(link.truth);
        stars[link.to].push(link.truth);
    }
    stars
}

/// How many links enter and leave a vertex.
#[derive(Clone, Copy, Default)]
struct Degree {
    entering: usize,
    leaving: usize,
}

/// Some of a graph's links.
struct Subgraph {
    degrees: IndexVec<Vertex, Degree>,
    components: UnionFind<usize>,
    has_cycle: bool,
}

impl Subgraph {
    fn new(vertices: usize) -> Self {
        Self {
            degrees: index_vec![Degree::default(); vertices],
            components: UnionFind::new(vertices),
            has_cycle: false,
        }
    }

    fn add<T>(&mut self, link: &Link<T>) {
        self.degrees[link.from].leaving += 1;
        self.degrees[link.to].entering += 1;
        let joins_components = self.components.union(link.from.index(), link.to.index());
        self.has_cycle |= !joins_components && !link.is_loop();
    }
}

/// Bounds on the truth of the links' forming `shape`, given bounds on the truth of each. They are
/// exact once all links are decided.
pub(crate) fn bounds<T: Copy>(
    shape: Shape,
    links: &[Link<T>],
    of: impl Fn(T) -> Interval,
) -> Interval {
    let mut sure = Subgraph::new(vertex_count(links));
    let mut possible = Subgraph::new(sure.degrees.len());
    let mut is_decided = true;
    for link in links {
        let (lo, hi) = of(link.truth);
        is_decided &= lo == hi;
        if lo == 1 {
            sure.add(link);
        }
        if hi == 1 {
            possible.add(link);
        }
    }
    let may_hold = may_form(shape, &sure, &possible);
    ((may_hold && is_decided).into(), may_hold.into())
}

/// False if no graph between `sure` and `possible` has `shape`.
fn may_form(shape: Shape, sure: &Subgraph, possible: &Subgraph) -> bool {
    let mut only_component = None;
    for (vertex, least) in sure.degrees.iter_enumerated() {
        if least.entering + least.leaving == 0 {
            continue;
        }
        let most = possible.degrees[vertex];
        let fits = match shape {
            Shape::Connected | Shape::Tree => true,
            Shape::Path => least.entering + least.leaving <= 2,
            Shape::Cycle => {
                least.entering.max(least.leaving) <= 1 && most.entering.min(most.leaving) >= 1
            }
        };
        let component = possible.components.find(vertex.index());
        if !fits || *only_component.get_or_insert(component) != component {
            return false;
        }
    }
    !(shape.is_acyclic() && sure.has_cycle)
}
