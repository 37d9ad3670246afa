//! The constraint graph, in which variables are joined when a small term has both.

use std::collections::BTreeSet;

use index_vec::IndexVec;
use petgraph::graphmap::UnGraphMap;

use crate::build::problem::graph::stars;
use crate::build::problem::terms::{Listing, Position, View};
use crate::build::problem::{Problem, Var};

pub(super) type Graph = UnGraphMap<Var, ()>;

/// A graph with more edges than this has no narrow order worth looking for.
const MAX_EDGES: usize = 300_000;

/// The variables of each term that has few enough.
struct Scopes {
    of_term: IndexVec<Position, Option<Vec<Var>>>,
    max_size: usize,
}

impl Scopes {
    /// The variables of all `parts` in ascending order, if they are few enough.
    fn joint(&self, parts: &[Position]) -> Option<Vec<Var>> {
        let mut all = Vec::new();
        for &part in parts {
            all.extend(self.of_term[part].as_ref()?);
            all.sort_unstable();
            all.dedup();
            if all.len() > self.max_size {
                return None;
            }
        }
        Some(all)
    }
}

/// The variables that belong together: those of each largest term with at most `max_size`.
fn groups(listing: &Listing, max_size: usize) -> BTreeSet<Vec<Var>> {
    let of_term = IndexVec::new();
    let mut scopes = Scopes { of_term, max_size };
    let mut groups = BTreeSet::new();
    for entry in &listing.entries {
        let children = entry.view.children();
        let scope = match entry.view {
            View::Var(var) => Some(vec![var]),
            _ => scopes.joint(&children),
        };
        if scope.is_none() {
            groups.extend(
                children
                    .iter()
                    .filter_map(|&child| scopes.of_term[child].clone()),
            );
        }
        // A selector belongs with each of its cases, and in an automaton with the next selector.
        if let View::Switch(selector, cases) = &entry.view {
            for case in cases {
                let next = match listing.entries[case.to].view {
                    View::Switch(next_selector, _) => next_selector,
                    _ => case.to,
                };
                groups.extend(scopes.joint(&[*selector, next]));
            }
        }
        if let View::Graph(_, links) = &entry.view {
            groups.extend(stars(links).iter().filter_map(|star| scopes.joint(star)));
        }
        scopes.of_term.push(scope);
    }
    groups.extend(
        listing
            .roots
            .iter()
            .filter_map(|&root| scopes.of_term[root].clone()),
    );
    groups
}

/// The graph of the columns and of all variables in a group, unless it is too large.
pub(super) fn of(problem: &Problem, listing: &Listing, group_size: usize) -> Option<Graph> {
    let mut graph = Graph::new();
    for &var in &problem.columns {
        graph.add_node(var);
    }
    for group in groups(listing, group_size) {
        for (index, &later) in group.iter().enumerate() {
            for &earlier in &group[..index] {
                graph.add_edge(earlier, later, ());
            }
        }
        if graph.edge_count() > MAX_EDGES {
            return None;
        }
    }
    Some(graph)
}

pub(super) fn degree(graph: &Graph, var: Var) -> usize {
    graph.neighbors(var).count()
}

/// The variables with far more neighbours than is usual in the graph, in ascending order.
pub(super) fn hubs(graph: &Graph) -> Vec<Var> {
    let mut degrees: Vec<usize> = graph.nodes().map(|var| degree(graph, var)).collect();
    degrees.sort_unstable();
    let median = degrees[degrees.len() / 2];
    let usual = (3 * median).max(degrees.len() / 4).max(3);
    let mut hubs: Vec<Var> = graph
        .nodes()
        .filter(|&var| degree(graph, var) > usual)
        .collect();
    hubs.sort_unstable();
    hubs
}

/// The graph without `hubs`, listing its nodes and each node's neighbours in ascending order.
pub(super) fn sorted_without(graph: &Graph, hubs: &[Var]) -> Graph {
    let mut nodes: BTreeSet<Var> = graph.nodes().collect();
    for hub in hubs {
        nodes.remove(hub);
    }
    let edges: BTreeSet<_> = graph
        .all_edges()
        .filter(|(a, b, ())| nodes.contains(a) && nodes.contains(b))
        .map(|(a, b, ())| (a.min(b), a.max(b)))
        .collect();
    let mut sorted = Graph::new();
    for var in nodes {
        sorted.add_node(var);
    }
    sorted.extend(edges);
    sorted
}
