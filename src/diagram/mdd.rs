//! The multi-valued decision diagram that every engine builds and every output form reads.
//!
//! Invariant: the diagram is
//!
//! - layered: each path visits each level;
//! - deterministic: the branches of a node ascend, do not overlap, and are as long as they can be;
//! - reduced: no two nodes of a level accept the same suffixes, and every node lies on a path;
//! - numbered in the order in which a walk by level and by ascending value meets the nodes.
//!
//! So one relation in one column order has exactly one `Mdd`, and `==` compares relations.
//! [`builder`] keeps the invariant by interning nodes bottom-up, as in Bryant, "Graph-based
//! algorithms for Boolean function manipulation" (1986), and [`invariant`] checks it.
//!
//! A column is a position in a tuple, and so a plain `usize`. A level is found by its [`Depth`],
//! and a node within its level by its [`NodeIndex`].

pub(crate) mod algebra;
mod branch;
pub(crate) mod builder;
mod count;
mod distribution;
mod invariant;
pub(crate) mod json;
mod level;
mod marginal;
mod memo;
mod node;
mod optimum;
mod pace;
mod ranking;
mod samples;
mod sweep;
mod tariff;
mod tuples;
mod value_weights;
mod weighted;

use index_vec::{IndexVec, index_vec};
use num_bigint::BigUint;

use crate::base::ranges::Ranges;
pub(crate) use branch::Branch;
pub use distribution::Distribution;
pub(crate) use level::{Depth, Edge, Level, NodeIndex};
pub use marginal::Marginal;
use memo::Memo;
pub use node::Node;
pub use optimum::Weights;
use pace::{Pace, Unlimited};
pub use ranking::{Goal, Optimum};
pub use samples::Samples;
pub use tuples::Tuples;
pub use value_weights::ValueWeights;
pub(crate) use weighted::{Span, Weighted};

/// A finite relation over integers, as a reduced diagram with ranges for labels.
///
/// Tuples go in and come out in column order, whatever the order of the levels.
///
/// ```
/// let flatzinc = "var 1..3: a :: output_var; var 1..3: b :: output_var;
///     constraint int_lt(a, b); solve satisfy;";
/// let relation = mddc::Relation::from_flatzinc(flatzinc, &mddc::Options::default())?;
/// let mdd = relation.mdd();
/// assert_eq!(mdd.count(), 3u8.into());
/// assert!(mdd.contains(&[1, 3]) && !mdd.contains(&[2, 2]));
/// assert_eq!(mdd.tuples().collect::<Vec<_>>(), [[1, 2], [1, 3], [2, 3]]);
/// assert!(mdd.samples(7).take(10).all(|tuple| tuple[0] < tuple[1]));
/// # Ok::<(), mddc::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mdd {
    /// The column that each level decides.
    order: IndexVec<Depth, usize>,
    levels: IndexVec<Depth, Level>,
    /// A diagram without columns has no level, whether it holds the empty tuple or nothing.
    empty: bool,
    tuple_count: Memo<BigUint>,
    edge_count: Memo<usize>,
}

impl Mdd {
    /// The diagram that has these levels, which keep the invariant and have a path.
    fn from_levels(order: Vec<usize>, levels: Vec<Level>) -> Self {
        let mdd = Self {
            order: order.into(),
            levels: levels.into(),
            empty: false,
            tuple_count: Memo::default(),
            edge_count: Memo::default(),
        };
        debug_assert_eq!(mdd.check_invariant(), Ok(()));
        mdd
    }

    /// The empty relation, whose levels decide the columns `order`.
    pub(crate) fn without_tuples(order: Vec<usize>) -> Self {
        debug_assert!(invariant::is_permutation(&order, order.len()));
        Self {
            levels: index_vec![Level::default(); order.len()],
            order: order.into(),
            empty: true,
            tuple_count: Memo::default(),
            edge_count: Memo::default(),
        }
    }

    /// The number of columns.
    pub fn arity(&self) -> usize {
        self.order.len()
    }

    /// The column that each level decides, from the root down. Columns count from 0.
    pub fn order(&self) -> &[usize] {
        &self.order.raw
    }

    /// Whether the relation has no tuple.
    pub fn is_empty(&self) -> bool {
        self.empty
    }

    /// The number of nodes on each level.
    pub fn widths(&self) -> Vec<usize> {
        self.levels.iter().map(Level::width).collect()
    }

    /// The number of nodes, without the terminal.
    pub fn nodes(&self) -> usize {
        self.levels.iter().map(Level::width).sum()
    }

    /// The number of edges. An edge is a pair of nodes with its whole label.
    pub fn edges(&self) -> usize {
        *self.edge_count.get_or_init(|| {
            let levels = self.levels.iter_enumerated();
            levels
                .map(|(depth, level)| level.edge_count(self.width_below(depth)))
                .sum()
        })
    }

    /// Whether `tuple` is in the relation. One of another length is not.
    pub fn contains(&self, tuple: &[i64]) -> bool {
        if self.empty || tuple.len() != self.arity() {
            return false;
        }
        let mut node = NodeIndex::ROOT;
        for (column, level) in self.columns_and_levels() {
            match Branch::follow(level.node(node), tuple[column]) {
                Some(next) => node = next,
                None => return false,
            }
        }
        true
    }

    /// All tuples, one at a time, ascending in the order of the levels.
    pub fn tuples(&self) -> Tuples<'_> {
        Tuples::new(self)
    }

    /// The tuples that come after `tuple`, which is one of them.
    pub(crate) fn tuples_after(&self, tuple: Vec<i64>) -> Tuples<'_> {
        Tuples::after(self, tuple)
    }

    /// Endless uniform draws with replacement; none if the relation is empty. A seed always gives
    /// the same draws.
    pub fn samples(&self, seed: u64) -> Samples<'_> {
        let Ok(samples) = self.samples_at(seed, &mut Unlimited);
        samples
    }

    /// The levels, from the root down.
    pub(crate) fn levels(&self) -> &[Level] {
        &self.levels.raw
    }

    /// The levels from the root down, each after the column that it decides.
    pub(crate) fn columns_and_levels(
        &self,
    ) -> impl DoubleEndedIterator<Item = (usize, &Level)> + ExactSizeIterator {
        self.order.iter().copied().zip(&self.levels)
    }

    /// The values that some tuple has in each column.
    pub(crate) fn supports(&self) -> Vec<Ranges> {
        let mut supports = vec![Ranges::default(); self.arity()];
        for (column, level) in self.columns_and_levels() {
            supports[column] = level.support();
        }
        supports
    }

    /// The number of nodes that the branches at `depth` lead to. The terminal counts as one.
    fn width_below(&self, depth: Depth) -> usize {
        match self.levels.get(depth + 1) {
            Some(level) => level.width(),
            None => usize::from(!self.empty),
        }
    }
}
