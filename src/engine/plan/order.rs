//! Column orders from the constraint graph, in which variables are joined when a small term has both.
//!
//! Variables joined to most others go first. The rest follow transposed, in breadth-first order, or in the order that
//! keeps the fringe smallest; the last two are classic ways to give a sparse matrix a narrow band.

use std::collections::BTreeSet;

use petgraph::graphmap::UnGraphMap;
use petgraph::visit::Bfs;

use super::place::{self, Side};
use super::width::{BIT, Estimator};
use crate::problem::terms::View;
use crate::problem::{Problem, Var};

type Graph = UnGraphMap<Var, ()>;

/// A term with more variables than this says nothing about which of them belong together. Both sizes are tried: the
/// small one sees the pairs inside a short sum, the large one sees windows and neighbourhoods.
const GROUP_SIZES: [usize; 2] = [3, 12];
/// A graph with more edges than this has no narrow order worth looking for.
const MAX_EDGES: usize = 300_000;

/// The orders worth trying, the most promising first. Argument order is last, after any that look clearly better.
pub(in crate::engine) fn column_orders(problem: &Problem) -> Vec<Vec<usize>> {
    let arguments: Vec<usize> = (0..problem.columns.len()).collect();
    let mut column_of = vec![None; problem.domains.len()];
    problem
        .columns
        .iter()
        .enumerate()
        .for_each(|(column, &var)| column_of[var] = Some(column));
    let mut orders: Vec<Vec<usize>> = Vec::new();
    for graph in GROUP_SIZES
        .into_iter()
        .filter(|_| arguments.len() > 2)
        .filter_map(|size| constraint_graph(problem, size))
    {
        let hubs = hubs(&graph);
        let graph = sorted_without(&graph, &hubs);
        for rest in [
            strided(&graph),
            smallest_fringe(&graph),
            breadth_first(&graph),
        ] {
            let order = hubs
                .iter()
                .chain(&rest)
                .filter_map(|&var| column_of[var])
                .collect();
            if order != arguments && !orders.contains(&order) {
                orders.push(order);
            }
        }
    }
    if !orders.is_empty() {
        let estimator = Estimator::new(problem);
        let width = |order: &Vec<usize>| {
            let [before, after] = [Side::Before, Side::After]
                .map(|side| estimator.of(&place::sequence(problem, order, side)));
            before.min(after)
        };
        let to_beat = width(&arguments);
        orders.retain(|order| width(order) <= (to_beat - 2 * BIT).min(to_beat * 3 / 4));
        orders.sort_by_cached_key(width);
        orders.truncate(2);
    }
    orders.push(arguments);
    orders
}

fn constraint_graph(problem: &Problem, group_size: usize) -> Option<Graph> {
    let (entries, roots) = problem.terms.listing(&problem.constraints);
    let joined = |scopes: &[Option<Vec<Var>>], parts: &[usize]| {
        parts
            .iter()
            .try_fold(Vec::new(), |mut all: Vec<Var>, &part| {
                all.extend(scopes[part].as_ref()?);
                all.sort_unstable();
                all.dedup();
                (all.len() <= group_size).then_some(all)
            })
    };
    let (mut scopes, mut groups) = (Vec::<Option<Vec<Var>>>::new(), BTreeSet::new());
    for (_, view) in &entries {
        let children = view.children();
        let scope = match view {
            View::Var(var) => Some(vec![*var]),
            _ => joined(&scopes, &children),
        };
        if scope.is_none() {
            groups.extend(children.iter().filter_map(|&child| scopes[child].clone()));
        }
        // A selector belongs with each of its cases, and in an automaton with the selector that follows it.
        if let View::Switch(selector, cases) = view {
            let entry = |case: usize| {
                if let View::Switch(next, _) = entries[case].1 {
                    next
                } else {
                    case
                }
            };
            groups.extend(
                cases
                    .iter()
                    .filter_map(|case| joined(&scopes, &[*selector, entry(case.to)])),
            );
        }
        scopes.push(scope);
    }
    groups.extend(roots.iter().filter_map(|&root| scopes[root].clone()));
    let mut graph = Graph::new();
    problem
        .columns
        .iter()
        .for_each(|&var| _ = graph.add_node(var));
    for group in groups {
        group.iter().enumerate().for_each(|(i, &a)| {
            group[..i]
                .iter()
                .for_each(|&b| _ = graph.add_edge(b, a, ()))
        });
        if graph.edge_count() > MAX_EDGES {
            return None;
        }
    }
    Some(graph)
}

/// The variables with far more neighbours than is usual in the graph.
fn hubs(graph: &Graph) -> Vec<Var> {
    let mut degrees: Vec<(usize, Var)> = graph
        .nodes()
        .map(|var| (graph.neighbors(var).count(), var))
        .collect();
    degrees.sort_unstable();
    let least = (3 * degrees[degrees.len() / 2].0)
        .max(degrees.len() / 4)
        .max(3);
    let hubs: BTreeSet<Var> = degrees
        .into_iter()
        .filter(|degree| degree.0 > least)
        .map(|degree| degree.1)
        .collect();
    hubs.into_iter().collect()
}

/// The graph without `hubs`, listing its nodes and each node's neighbours in ascending order.
fn sorted_without(graph: &Graph, hubs: &[Var]) -> Graph {
    let stays = |var: &Var| hubs.binary_search(var).is_err();
    let edges = graph
        .all_edges()
        .map(|(a, b, ())| (a.min(b), a.max(b)))
        .filter(|(a, b)| stays(a) && stays(b));
    let mut sorted = Graph::new();
    graph
        .nodes()
        .filter(stays)
        .collect::<BTreeSet<_>>()
        .into_iter()
        .for_each(|var| _ = sorted.add_node(var));
    sorted.extend(edges.collect::<BTreeSet<_>>());
    sorted
}

/// If most far neighbours are some one distance apart, the variables are the rows of a matrix. This goes by columns.
fn strided(graph: &Graph) -> Vec<Var> {
    let mut distances: Vec<usize> = graph
        .all_edges()
        .map(|(a, b, ())| a.abs_diff(b))
        .filter(|&distance| distance > 1)
        .collect();
    distances.sort_unstable();
    let stride = distances
        .chunk_by(|a, b| a == b)
        .max_by_key(|equal| equal.len())
        .map_or(1, |equal| equal[0]);
    let mut order: Vec<Var> = graph.nodes().collect();
    let first = order.first().copied().unwrap_or(0);
    order.sort_by_key(|var| (var - first) % stride);
    order
}

fn breadth_first(graph: &Graph) -> Vec<Var> {
    let mut order = Vec::new();
    let Some(mut search) = graph.nodes().next().map(|first| Bfs::new(graph, first)) else {
        return order;
    };
    for start in graph.nodes() {
        if search.discovered.insert(start) {
            search.stack.push_back(start);
        }
        order.extend(std::iter::from_fn(|| search.next(graph)));
    }
    order
}

/// Takes next the variable of the fringe that brings the fewest new ones into it, and the oldest of those.
fn smallest_fringe(graph: &Graph) -> Vec<Var> {
    let size = graph.nodes().max().map_or(0, |var| var + 1);
    let mut unseen_neighbours: Vec<usize> =
        (0..size).map(|var| graph.neighbors(var).count()).collect();
    let (mut seen, mut fringe, mut order) = (vec![false; size], Vec::new(), Vec::new());
    for start in graph.nodes() {
        let mut arriving = vec![start];
        loop {
            for var in arriving
                .into_iter()
                .filter(|&var| !std::mem::replace(&mut seen[var], true))
            {
                graph
                    .neighbors(var)
                    .for_each(|other| unseen_neighbours[other] -= 1);
                fringe.push(var);
            }
            let Some(best) = (0..fringe.len()).min_by_key(|&i| unseen_neighbours[fringe[i]]) else {
                break;
            };
            let var = fringe.remove(best);
            order.push(var);
            arriving = graph.neighbors(var).collect();
        }
    }
    order
}
