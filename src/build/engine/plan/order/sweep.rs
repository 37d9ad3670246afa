//! Quick ways to list a graph's nodes so that neighbours come close together. The last two are the
//! classic ways to give a sparse matrix a narrow band.

use index_vec::{IndexVec, index_vec};
use petgraph::visit::Bfs;

use super::graph::{Graph, degree};
use crate::build::problem::Var;

pub(super) struct Sweep {
    pub name: &'static str,
    pub run: fn(&Graph) -> Vec<Var>,
}

pub(super) const ALL: [Sweep; 3] = [
    Sweep {
        name: "transposed",
        run: transposed,
    },
    Sweep {
        name: "smallest-fringe",
        run: smallest_fringe,
    },
    Sweep {
        name: "breadth-first",
        run: breadth_first,
    },
];

/// If most far neighbours are some one distance apart, the variables are the rows of a matrix. This
/// goes by columns.
fn transposed(graph: &Graph) -> Vec<Var> {
    let mut distances: Vec<usize> = graph
        .all_edges()
        .map(|(a, b, ())| a.index().abs_diff(b.index()))
        .filter(|&distance| distance > 1)
        .collect();
    distances.sort_unstable();
    let stride = distances
        .chunk_by(|a, b| a == b)
        .max_by_key(|equal| equal.len())
        .map_or(1, |equal| equal[0]);
    let mut order: Vec<Var> = graph.nodes().collect();
    let first = order.first().map_or(0, |var| var.index());
    order.sort_by_key(|var| (var.index() - first) % stride);
    order
}

fn breadth_first(graph: &Graph) -> Vec<Var> {
    let mut order = Vec::new();
    let Some(first) = graph.nodes().next() else {
        return order;
    };
    let mut search = Bfs::new(graph, first);
    for start in graph.nodes() {
        if search.discovered.insert(start) {
            search.stack.push_back(start);
        }
        while let Some(var) = search.next(graph) {
            order.push(var);
        }
    }
    order
}

/// Takes next the variable of the fringe that brings the fewest new ones into it, and the oldest of
/// those.
fn smallest_fringe(graph: &Graph) -> Vec<Var> {
    let mut fringe = Fringe::new(graph);
    let mut order = Vec::new();
    for start in graph.nodes() {
        fringe.admit(start);
        while let Some(var) = fringe.take_best() {
            order.push(var);
            for neighbour in graph.neighbors(var) {
                fringe.admit(neighbour);
            }
        }
    }
    order
}

/// The neighbours of the variables taken so far.
struct Fringe<'a> {
    graph: &'a Graph,
    /// The oldest first.
    waiting: Vec<Var>,
    is_seen: IndexVec<Var, bool>,
    unseen_neighbours: IndexVec<Var, usize>,
}

impl<'a> Fringe<'a> {
    fn new(graph: &'a Graph) -> Self {
        let size = graph.nodes().max().map_or(0, |var| var.index() + 1);
        Self {
            graph,
            waiting: Vec::new(),
            is_seen: index_vec![false; size],
            unseen_neighbours: (0..size).map(|var| degree(graph, Var::new(var))).collect(),
        }
    }

    fn admit(&mut self, var: Var) {
        if self.is_seen[var] {
            return;
        }
        self.is_seen[var] = true;
        for neighbour in self.graph.neighbors(var) {
            self.unseen_neighbours[neighbour] -= 1;
        }
        self.waiting.push(var);
    }

    fn take_best(&mut self) -> Option<Var> {
        let places = 0..self.waiting.len();
        let best = places.min_by_key(|&place| self.unseen_neighbours[self.waiting[place]])?;
        Some(self.waiting.remove(best))
    }
}
