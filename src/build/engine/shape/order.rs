//! Column orders as a graph sees them.

use std::collections::VecDeque;

use index_vec::{IndexVec, index_vec};

use super::Columns;
use crate::build::engine::ColumnOrder;
use crate::build::problem::graph::{Link, Vertex, vertex_count};

/// For each level, how many vertices have links that are decided above it, and others that are not.
pub(super) fn frontiers(links: &[Link<Columns>], order: &[usize]) -> Vec<i32> {
    let mut levels = vec![0; order.len()];
    for (level, &column) in order.iter().enumerate() {
        levels[column] = level;
    }
    let mut lives: IndexVec<Vertex, _> = index_vec![order.len()..0; vertex_count(links)];
    for link in links {
        let decided = link.truth.iter().map(|&column| levels[column]).max();
        for (level, end) in decided
            .into_iter()
            .flat_map(|it| [(it, link.from), (it, link.to)])
        {
            lives[end] = lives[end].start.min(level + 1)..lives[end].end.max(level + 1);
        }
    }
    let mut frontiers = vec![0; order.len()];
    for level in lives.into_iter().flatten() {
        frontiers[level] += 1;
    }
    frontiers
}

/// The columns as a breadth-first search of the vertices meets their links, if each has a link. On a
/// grid that goes by diagonals, most of which are shorter than a row.
pub(super) fn breadth_first(links: &[Link<Columns>], columns: usize) -> Option<ColumnOrder> {
    let mut stars: IndexVec<Vertex, Vec<&Link<Columns>>> =
        index_vec![Vec::new(); vertex_count(links)];
    for link in links {
        stars[link.from].push(link);
        stars[link.to].push(link);
    }
    let start = stars.indices().min_by_key(|&vertex| stars[vertex].len())?;
    let mut order = Vec::new();
    let mut is_placed = vec![false; columns];
    let mut queue = VecDeque::from([start]);
    while let Some(vertex) = queue.pop_front() {
        for link in std::mem::take(&mut stars[vertex]) {
            queue.extend([link.from, link.to]);
            let fresh = link
                .truth
                .iter()
                .filter(|&&it| !std::mem::replace(&mut is_placed[it], true));
            order.extend(fresh);
        }
    }
    (order.len() == columns).then_some(order)
}
