//! The nodes of a diagram, for those who want to walk it themselves.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::RangeInclusive;

use super::{Depth, Mdd, NodeIndex};

/// A node of an [`Mdd`], or its terminal. Two are equal if they are one node of one diagram.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    mdd: &'a Mdd,
    depth: Depth,
    index: NodeIndex,
}

impl Mdd {
    /// The node at which every tuple starts, or `None` if the relation is empty.
    ///
    /// ```
    /// # use mddc::{Options, Relation};
    /// let less = Relation::from_csv("less", "a,b\n1,2\n1,3\n2,3", &Options::default())?;
    /// let root = less.mdd().root().unwrap();
    /// assert_eq!(root.column(), Some(0));
    /// let (value, child) = root.arcs().next().unwrap();
    /// assert_eq!(value, 1);
    /// let (values, end) = child.branches().next().unwrap();
    /// assert_eq!(values, 2..=3);
    /// assert!(end.is_terminal());
    /// # Ok::<(), mddc::Error>(())
    /// ```
    pub fn root(&self) -> Option<Node<'_>> {
        self.nodes_on(0).next()
    }

    /// The nodes of a level, counted from 0 at the root. The terminal follows the last level.
    ///
    /// ```
    /// # use mddc::{Options, Relation};
    /// let less = Relation::from_csv("less", "a,b\n1,2\n1,3\n2,3", &Options::default())?;
    /// let arcs = less.mdd().nodes_on(1).map(|node| node.arcs().count());
    /// assert!(arcs.eq([2, 1]));
    /// # Ok::<(), mddc::Error>(())
    /// ```
    pub fn nodes_on(&self, level: usize) -> impl Iterator<Item = Node<'_>> {
        let width = match self.levels().get(level) {
            Some(level) => level.width(),
            None => usize::from(level == self.arity() && !self.is_empty()),
        };
        (0..width).map(move |index| Node {
            mdd: self,
            depth: Depth::new(level),
            index: NodeIndex::new(index),
        })
    }
}

impl<'a> Node<'a> {
    /// Its level, counted from 0 at the root.
    pub fn level(self) -> usize {
        self.depth.index()
    }

    /// Its place within its level, counted from 0.
    pub fn index(self) -> usize {
        self.index.index()
    }

    /// The column that it decides. The terminal has none.
    pub fn column(self) -> Option<usize> {
        self.mdd.order.get(self.depth).copied()
    }

    /// Whether it is the node at which every tuple ends.
    pub fn is_terminal(self) -> bool {
        self.column().is_none()
    }

    /// The ranges of values that lead on from it, ascending, each with the node that it leads to.
    pub fn branches(self) -> impl Iterator<Item = (RangeInclusive<i64>, Node<'a>)> {
        let level = self.mdd.levels.get(self.depth);
        let branches = level.map_or(&[][..], |level| level.node(self.index));
        branches.iter().map(move |branch| {
            let child = Node {
                depth: self.depth + 1,
                index: branch.to,
                ..self
            };
            (branch.lo..=branch.hi, child)
        })
    }

    /// The same as [`branches`](Self::branches), one value at a time.
    pub fn arcs(self) -> impl Iterator<Item = (i64, Node<'a>)> {
        self.branches()
            .flat_map(|(values, child)| values.map(move |value| (value, child)))
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.mdd, other.mdd) && self.depth == other.depth && self.index == other.index
    }
}

impl Eq for Node<'_> {}

impl Hash for Node<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.depth.hash(state);
        self.index.hash(state);
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "node {} of level {}", self.index(), self.level())
    }
}
