//! An arrangement for trees, and for graphs that are nearly trees.
//!
//! It walks a path through the heaviest parts of a spanning tree, and arranges each subtree that
//! hangs off that path in the same way on passing it. One vertex is remembered for each path being
//! walked, and their number grows with the logarithm of the size, as in Ellis, Sudborough and
//! Turner, "The vertex separation and search number of a graph" (1994).

use std::cmp::Reverse;

use index_vec::{IndexVec, index_vec};

use super::boundary::{Arrangement, Network, Site};

/// For each site of a spanning forest, its children, the one with the most descendants first.
struct Forest {
    children: IndexVec<Site, Vec<Site>>,
    roots: Vec<Site>,
}

impl Forest {
    fn breadth_first(network: &Network) -> Self {
        let mut children = index_vec![Vec::new(); network.len()];
        let mut is_seen = index_vec![false; network.len()];
        let mut roots = Vec::new();
        let mut queue = Vec::new();
        for root in network.neighbours.indices() {
            let mut next = queue.len();
            if !std::mem::replace(&mut is_seen[root], true) {
                roots.push(root);
                queue.push(root);
            }
            while let Some(&site) = queue.get(next) {
                next += 1;
                for &other in &network.neighbours[site] {
                    if !std::mem::replace(&mut is_seen[other], true) {
                        children[site].push(other);
                        queue.push(other);
                    }
                }
            }
        }
        let mut sizes: IndexVec<Site, usize> = index_vec![1; network.len()];
        for &site in queue.iter().rev() {
            sizes[site] += children[site]
                .iter()
                .map(|&child| sizes[child])
                .sum::<usize>();
            children[site].sort_by_key(|&child| Reverse(sizes[child]));
        }
        Self { children, roots }
    }

    /// The sites from `top` down, always through the heaviest child.
    fn heavy_path(&self, top: Option<&Site>) -> Vec<Site> {
        std::iter::successors(top, |&&site| self.children[site].first())
            .copied()
            .collect()
    }

    /// Appends the subtree of `root`: up its heaviest branch, and down the next heaviest.
    fn arrange(&self, root: Site, arrangement: &mut Arrangement) {
        let branches = &self.children[root];
        let mut spine = self.heavy_path(branches.first());
        spine.reverse();
        spine.push(root);
        spine.extend(self.heavy_path(branches.get(1)));
        for site in spine {
            arrangement.push(site);
            let on_spine = if site == root { 2 } else { 1 };
            for &child in self.children[site].iter().skip(on_spine) {
                self.arrange(child, arrangement);
            }
        }
    }
}

pub(super) fn arrangement(network: &Network) -> Arrangement {
    let forest = Forest::breadth_first(network);
    let mut arrangement = Vec::new();
    for &root in &forest.roots {
        forest.arrange(root, &mut arrangement);
    }
    debug_assert_eq!(arrangement.len(), network.len());
    arrangement
}
