//! One level of a diagram: the nodes that decide one column.

use index_vec::{IndexVec, index_vec};

use super::Branch;
use crate::base::ranges::Ranges;

index_vec::define_index_type! {
    /// A level's distance from the root.
    pub(crate) struct Depth = u32;
}

index_vec::define_index_type! {
    /// A node's place within its level.
    pub(crate) struct NodeIndex = u32;
}

impl NodeIndex {
    /// The only node of the first level.
    pub const ROOT: Self = Self::from_raw_unchecked(0);
    /// The only node below the last level.
    pub const TERMINAL: Self = Self::from_raw_unchecked(0);
}

/// The nodes that decide one column. Their branches lead to nodes of the next level, and from the
/// last level to the terminal, whose index is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Level {
    /// Where each node's branches end.
    ends: IndexVec<NodeIndex, usize>,
    branches: Vec<Branch>,
}

impl Level {
    /// The number of nodes.
    pub fn width(&self) -> usize {
        self.ends.len()
    }

    /// The branches of all nodes.
    pub fn branches(&self) -> &[Branch] {
        &self.branches
    }

    /// The branches of one node.
    pub fn node(&self, node: NodeIndex) -> &[Branch] {
        let start = if node == 0 { 0 } else { self.ends[node - 1] };
        &self.branches[start..self.ends[node]]
    }

    /// The branches of each node.
    pub fn nodes(&self) -> impl Iterator<Item = &[Branch]> {
        self.ends.indices().map(|node| self.node(node))
    }

    /// The values that some tuple has in this level's column.
    pub fn support(&self) -> Ranges {
        values_of(&self.branches)
    }

    pub(super) fn push_node(&mut self, branches: impl IntoIterator<Item = Branch>) -> NodeIndex {
        self.branches.extend(branches);
        self.ends.push(self.branches.len())
    }

    /// The number of edges from this level to the next, which has `width_below` nodes.
    pub(super) fn edge_count(&self, width_below: usize) -> usize {
        let mut last_parent: IndexVec<NodeIndex, _> = index_vec![None; width_below];
        let mut count = 0;
        for parent in self.ends.indices() {
            for branch in self.node(parent) {
                if last_parent[branch.to].replace(parent) != Some(parent) {
                    count += 1;
                }
            }
        }
        count
    }
}

/// All the values that lead from some node to the node `to`.
pub(crate) struct Edge {
    pub to: NodeIndex,
    pub label: Ranges,
}

/// The edges of the node with these branches, in the order of their labels' least values.
pub(crate) fn edges(node: &[Branch]) -> Vec<Edge> {
    let mut branches = node.to_vec();
    branches.sort_unstable_by_key(|branch| (branch.to, branch.lo));
    let mut edges: Vec<Edge> = branches
        .chunk_by(|left, right| left.to == right.to)
        .map(|parallel| Edge {
            to: parallel[0].to,
            label: values_of(parallel),
        })
        .collect();
    edges.sort_unstable_by_key(|edge| edge.label.bounds());
    edges
}

fn values_of(branches: &[Branch]) -> Ranges {
    branches
        .iter()
        .map(|branch| (branch.lo, branch.hi))
        .collect()
}
