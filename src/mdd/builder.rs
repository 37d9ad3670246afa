//! Builds diagrams from the terminal up. Nodes are interned, so equal sets of suffixes are always one node.

use rustc_hash::FxHashMap;

use super::{Branch, Level, Mdd};
use crate::base::budget::{Load, Meter, Stop};
use crate::base::interner::Interner;

/// A set of suffixes, all of one length.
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

pub(crate) struct Builder {
    nodes: Interner<Branch<Node>>,
    operands: Interner<Node>,
    unions: Vec<Option<Node>>,
    buffer: Vec<Branch<Node>>,
}

impl Default for Builder {
    fn default() -> Self {
        let mut nodes = Interner::default();
        nodes.intern(&[]);
        nodes.intern(&[Branch {
            lo: 1,
            hi: 0,
            to: Node::TERMINAL,
        }]);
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
        branches
            .into_iter()
            .filter(|branch| branch.to != Node::EMPTY)
            .for_each(|branch| branch.append_to(&mut self.buffer));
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

    /// The union of nodes of one level, by the subset construction.
    pub fn union(&mut self, mut nodes: Vec<Node>, meter: &mut Meter) -> Result<Node, Stop> {
        nodes.retain(|&node| node != Node::EMPTY);
        nodes.sort_unstable();
        nodes.dedup();
        if nodes.len() < 2 {
            return Ok(nodes.pop().unwrap_or(Node::EMPTY));
        }
        let key = self.operands.intern(&nodes) as usize;
        self.unions.resize(self.operands.len(), None);
        if let Some(known) = self.unions[key] {
            return Ok(known);
        }
        let mut waiting: Vec<Branch<Node>> = nodes
            .iter()
            .flat_map(|node| self.nodes.get(node.0))
            .copied()
            .collect();
        waiting.sort_unstable_by_key(|branch| std::cmp::Reverse(branch.lo));
        let (mut open, mut branches, mut lo) = (Vec::<Branch<Node>>::new(), Vec::new(), 0);
        while !(open.is_empty() && waiting.is_empty()) {
            if open.is_empty() {
                lo = waiting[waiting.len() - 1].lo;
            }
            open.extend(std::iter::from_fn(|| {
                waiting.pop_if(|branch| branch.lo == lo)
            }));
            let before_next = waiting.last().map_or(i64::MAX, |branch| branch.lo - 1);
            let hi = open
                .iter()
                .map(|branch| branch.hi)
                .fold(before_next, i64::min);
            meter.tick_with(4 + open.len(), || self.load())?;
            branches.push(Branch {
                lo,
                hi,
                to: self.union(open.iter().map(|branch| branch.to).collect(), meter)?,
            });
            open.retain(|branch| branch.hi > hi);
            lo = hi + 1;
        }
        let union = self.node(branches);
        self.unions[key] = Some(union);
        Ok(union)
    }

    /// The diagram under `root`, whose levels decide the columns `order`.
    pub fn finish(&self, root: Node, order: Vec<usize>) -> Mdd {
        let mut current = if root == Node::EMPTY {
            Vec::new()
        } else {
            vec![root]
        };
        let mut levels = Vec::with_capacity(order.len());
        let mut numbers = FxHashMap::default();
        for _ in &order {
            let (mut level, mut next) = (Level::default(), Vec::new());
            numbers.clear();
            for node in current {
                for &Branch { lo, hi, to } in self.nodes.get(node.0) {
                    let to = *numbers.entry(to).or_insert_with(|| {
                        next.push(to);
                        next.len() as u32 - 1
                    });
                    level.branches.push(Branch { lo, hi, to });
                }
                level.ends.push(level.branches.len());
            }
            levels.push(level);
            current = next;
        }
        Mdd {
            order,
            levels,
            empty: root == Node::EMPTY,
        }
    }
}
