//! Builds diagrams from the terminal up.
//!
//! Invariant: equal sets of suffixes are one [`Node`]. It holds because a node is interned by its
//! branches, after those that lead nowhere are dropped and those that continue each other joined.

mod union;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::branch::are_ascending;
use super::{Branch, Level, Mdd, NodeIndex};
use crate::base::budget::Load;
use crate::base::interner::Interner;

/// A set of suffixes, all of one length. It has a meaning only in the [`Builder`] that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Node(u32);

impl Node {
    /// No suffix, of any length.
    pub const EMPTY: Self = Self(0);
    /// The one suffix of length zero.
    pub const TERMINAL: Self = Self(1);

    pub fn to_bits(self) -> u32 {
        self.0
    }

    pub fn from_bits(bits: u32) -> Self {
        Self(bits)
    }
}

/// What the terminal is interned as. It has no value, so no other node has this branch.
const TERMINAL_MARK: Branch<Node> = Branch {
    lo: 1,
    hi: 0,
    to: Node::TERMINAL,
};

pub(crate) struct Builder {
    nodes: Interner<Branch<Node>>,
    /// The sets of nodes whose union has been asked for.
    operands: Interner<Node>,
    /// The union of each of those sets, once it is known.
    unions: Vec<Option<Node>>,
    /// The branches of the node that is being made.
    buffer: Vec<Branch<Node>>,
}

impl Default for Builder {
    fn default() -> Self {
        let mut nodes = Interner::default();
        let empty = Node(nodes.intern(&[]));
        let terminal = Node(nodes.intern(&[TERMINAL_MARK]));
        debug_assert_eq!([empty, terminal], [Node::EMPTY, Node::TERMINAL]);
        Self {
            nodes,
            operands: Interner::default(),
            unions: Vec::new(),
            buffer: Vec::new(),
        }
    }
}

impl Builder {
    /// The node with these branches, which are ascending and disjoint.
    pub fn node(&mut self, branches: impl IntoIterator<Item = Branch<Node>>) -> Node {
        self.buffer.clear();
        for branch in branches {
            if branch.to != Node::EMPTY {
                branch.append_to(&mut self.buffer);
            }
        }
        debug_assert!(are_ascending(&self.buffer), "{:?}", self.buffer);
        Node(self.nodes.intern(&self.buffer))
    }

    /// The number of nodes made, with the two constants.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn load(&self) -> Load {
        Load {
            nodes: self.nodes.len(),
            growth: self.nodes.growth() + self.operands.growth(),
        }
    }

    /// The diagram under `root`, whose levels decide the columns `order`.
    pub fn finish(&self, root: Node, order: Vec<usize>) -> Mdd {
        if root == Node::EMPTY {
            return Mdd::without_tuples(order);
        }
        let mut current = Numbering::default();
        current.index_of(root);
        let mut levels = Vec::with_capacity(order.len());
        for _ in &order {
            let mut level = Level::default();
            let mut below = Numbering::default();
            for &node in &current.nodes {
                let branches = self.branches(node).iter();
                level
                    .push_node(branches.map(|branch| branch.leading_to(below.index_of(branch.to))));
            }
            levels.push(level);
            current = below;
        }
        debug_assert!(current.nodes.iter().all(|&node| node == Node::TERMINAL));
        Mdd::from_levels(order, levels)
    }

    pub(super) fn branches(&self, node: Node) -> &[Branch<Node>] {
        debug_assert_ne!(node, Node::TERMINAL, "a path is shorter than the others");
        self.nodes.get(node.0)
    }
}

/// The nodes of one level, in the order in which they are met.
#[derive(Default)]
struct Numbering {
    nodes: IndexVec<NodeIndex, Node>,
    indices: FxHashMap<Node, NodeIndex>,
}

impl Numbering {
    fn index_of(&mut self, node: Node) -> NodeIndex {
        *self
            .indices
            .entry(node)
            .or_insert_with(|| self.nodes.push(node))
    }
}
