//! Turns levels that are merely layered and deterministic into an [`Mdd`].
//!
//! One pass upwards merges the nodes that are alike and drops those that lead nowhere, as in Perez
//! and Régin, "Efficient operations on MDDs for building constraint programming models" (2015).
//! One pass downwards numbers the rest.

use index_vec::{IndexVec, index_vec};

use super::Gauge;
use crate::base::budget::{Load, Stop};
use crate::base::interner::Index;
use crate::diagram::mdd::{Branch, Level, Mdd, NodeIndex};

/// What each node of a level has become. `None` is a node that is gone.
pub(super) type Images = IndexVec<NodeIndex, Option<NodeIndex>>;

/// A diagram that need not be reduced. Its root is the first node of its first level.
pub(crate) struct Draft {
    pub order: Vec<usize>,
    pub levels: Vec<Level>,
    /// Whether each of the places that the last level leads to accepts.
    pub accepting: IndexVec<NodeIndex, bool>,
}

/// A level that is being filled, in which no two nodes have the same branches.
#[derive(Default)]
pub(super) struct DistinctNodes {
    level: Level,
    index: Index,
}

impl DistinctNodes {
    /// The node with these branches, which is added if it is new.
    #[inline]
    pub fn intern(&mut self, branches: &[Branch]) -> NodeIndex {
        let hash = Index::hash(branches);
        let known = self.index.find(hash, |node| {
            self.level.node(NodeIndex::from_raw(node)) == branches
        });
        if let Some(node) = known {
            return NodeIndex::from_raw(node);
        }
        let node = self.level.push_node(branches.iter().copied());
        self.index.insert(hash, node.raw());
        node
    }

    pub fn load(&self) -> Load {
        Load {
            nodes: self.level.width(),
            growth: self.index.growth(),
        }
    }

    pub fn into_level(self) -> Level {
        self.level
    }
}

impl Draft {
    /// A draft whose last level leads to the terminal alone.
    pub fn with_terminal(order: Vec<usize>, levels: Vec<Level>) -> Self {
        Self {
            order,
            levels,
            accepting: index_vec![true],
        }
    }

    pub fn finish(mut self, gauge: &mut Gauge) -> Result<Mdd, Stop> {
        let mut images: Images = self
            .accepting
            .iter()
            .map(|accepts| accepts.then_some(NodeIndex::TERMINAL))
            .collect();
        for (level, &column) in self.levels.iter_mut().zip(&self.order).rev() {
            images = reduce(level, &images, column, gauge)?;
        }
        let Some(&Some(root)) = images.first() else {
            return Ok(Mdd::without_tuples(self.order));
        };

        let mut nodes = vec![root];
        let mut widths_below: Vec<usize> = self.levels.iter().skip(1).map(Level::width).collect();
        widths_below.push(1);
        for (level, width_below) in self.levels.iter_mut().zip(widths_below) {
            gauge.meter.tick(level.branches().len())?;
            nodes = renumber(level, &nodes, width_below);
        }
        Ok(Mdd::from_levels(self.order, self.levels))
    }
}

/// Reduces a level, given what has become of the level below.
fn reduce(
    level: &mut Level,
    below: &Images,
    column: usize,
    gauge: &mut Gauge,
) -> Result<Images, Stop> {
    let mut distinct = DistinctNodes::default();
    let mut images = Images::with_capacity(level.width());
    let mut branches = Vec::new();
    for node in level.nodes() {
        gauge.tick(node.len(), column, distinct.load())?;
        branches.clear();
        for branch in node {
            if let Some(to) = below[branch.to] {
                branch.leading_to(to).append_to(&mut branches);
            }
        }
        images.push((!branches.is_empty()).then(|| distinct.intern(&branches)));
    }
    *level = distinct.into_level();
    Ok(images)
}

/// Keeps only `nodes` in a level, in that order. Returns their children in the order in which they
/// are met, which is how the level's branches now number them.
fn renumber(level: &mut Level, nodes: &[NodeIndex], width_below: usize) -> Vec<NodeIndex> {
    let mut children: IndexVec<NodeIndex, NodeIndex> = IndexVec::new();
    let mut images: Images = index_vec![None; width_below];
    let mut renumbered = Level::default();
    for &node in nodes {
        renumbered.push_node(level.node(node).iter().map(|branch| {
            let to = *images[branch.to].get_or_insert_with(|| children.push(branch.to));
            branch.leading_to(to)
        }));
    }
    *level = renumbered;
    children.raw
}
