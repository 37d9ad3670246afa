//! One level of a diagram: the nodes that decide one column.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashSet;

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
        self.spans().collect()
    }

    /// The ranges of values that the branches have, each once and in no order. They are usually
    /// far fewer than the branches.
    pub fn spans(&self) -> impl Iterator<Item = (i64, i64)> {
        let mut spans = FxHashSet::default();
        for branch in &self.branches {
            spans.insert((branch.lo, branch.hi));
        }
        spans.into_iter()
    }

    /// The edges by their nodes, and those of one node by their labels' least values.
    pub fn edges(&self) -> Edges<'_> {
        Edges {
            level: self,
            next_node: NodeIndex::new(0),
            edges: Vec::new(),
            given: 0,
            places: IndexVec::new(),
        }
    }

    pub fn push_node(&mut self, branches: impl IntoIterator<Item = Branch>) -> NodeIndex {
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

/// All the values that lead from the node `from` to the node `to` of the next level.
pub(crate) struct Edge {
    pub from: NodeIndex,
    pub to: NodeIndex,
    pub label: Ranges,
}

/// The edges of a level, node by node.
pub(crate) struct Edges<'a> {
    level: &'a Level,
    next_node: NodeIndex,
    /// The edges of the node in hand.
    edges: Vec<Edge>,
    given: usize,
    /// For each child, where it was among `edges` when it last came up.
    places: IndexVec<NodeIndex, usize>,
}

impl Edges<'_> {
    fn take_next_node(&mut self) {
        let from = self.next_node;
        self.next_node += 1;
        self.edges.clear();
        self.given = 0;
        for &Branch { lo, hi, to } in self.level.node(from) {
            if self.places.len() <= to.index() {
                self.places.resize(to.index() + 1, 0);
            }
            match self.edges.get_mut(self.places[to]) {
                Some(edge) if edge.to == to => edge.label.push(lo, hi),
                _ => {
                    self.places[to] = self.edges.len();
                    let label = Ranges::range(lo, hi);
                    self.edges.push(Edge { from, to, label });
                }
            }
        }
    }
}

impl Iterator for Edges<'_> {
    type Item = Edge;

    #[inline]
    fn next(&mut self) -> Option<Edge> {
        if self.given == self.edges.len() && self.next_node < self.level.width() {
            self.take_next_node();
        }
        let edge = self.edges.get_mut(self.given)?;
        self.given += 1;
        let label = std::mem::take(&mut edge.label);
        Some(Edge { label, ..*edge })
    }
}
