//! Intersection, union, difference and join, all as the product of two diagrams.
//!
//! A node of the product is a pair of nodes, one from each operand. Only the pairs that some prefix
//! reaches are made, level by level from the root.

mod overlay;

use std::collections::hash_map::Entry;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use super::Gauge;
use super::draft::Draft;
use crate::base::budget::{Load, Stop, growth};
use crate::base::ranges::{INF, Ranges};
use crate::diagram::mdd::{Branch, Level, Mdd, NodeIndex};
use overlay::overlay;

/// Which tuples a product has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Connective {
    And,
    Or,
    /// Those of the left operand that the right one lacks.
    Minus,
}

/// A diagram, with the product's column for each of its own. It allows any value in the others.
#[derive(Clone, Copy)]
pub(crate) struct Operand<'a> {
    pub mdd: &'a Mdd,
    pub columns: &'a [usize],
}

/// Where a prefix has led in each operand. `None` is an operand that has rejected it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    left: Option<NodeIndex>,
    right: Option<NodeIndex>,
}

/// The pairs of one level, in the order in which they are met.
#[derive(Default)]
struct Pairs {
    all: IndexVec<NodeIndex, Pair>,
    indices: FxHashMap<Pair, NodeIndex>,
}

impl Mdd {
    /// The product whose levels decide the columns `order`. The levels of each operand come in that
    /// order too, and no column is left unbounded by the connective.
    pub(crate) fn product(
        connective: Connective,
        left: Operand<'_>,
        right: Operand<'_>,
        order: Vec<usize>,
        gauge: &mut Gauge,
    ) -> Result<Self, Stop> {
        let mut pairs = Pairs::default();
        pairs.index_of(Pair {
            left: left.root(),
            right: right.root(),
        });
        let left_levels = left.levels_along(&order);
        let right_levels = right.levels_along(&order);

        let mut levels = Vec::with_capacity(order.len());
        let mut branches = Vec::new();
        for (depth, &column) in order.iter().enumerate() {
            let mut level = Level::default();
            let mut below = Pairs::default();
            gauge.note_width(column, pairs.all.len());
            for pair in &pairs.all {
                let left = Exits::of(left_levels[depth], pair.left);
                let right = Exits::of(right_levels[depth], pair.right);
                overlay(connective, left.branches(), right.branches(), &mut branches);
                let numbered = branches
                    .iter()
                    .map(|it| it.leading_to(below.index_of(it.to)));
                level.push_node(numbered);
                let next_column = order.get(depth + 1).unwrap_or(&column);
                gauge.tick(branches.len(), *next_column, below.load())?;
            }
            levels.push(level);
            pairs = below;
        }

        let accepting = pairs.all.iter().map(|&pair| connective.accepts(pair));
        let draft = Draft {
            order,
            levels,
            accepting: accepting.collect(),
        };
        draft.finish(gauge)
    }

    /// The tuples whose value in each column is one of those `allowed` for it.
    pub(crate) fn within(&self, allowed: &[Ranges], gauge: &mut Gauge) -> Result<Self, Stop> {
        let frame = Self::of_domains(allowed, self.order());
        self.product_with_like(Connective::And, &frame, gauge)
    }

    /// The tuples over `domains` that it lacks.
    pub(crate) fn complement(&self, domains: &[Ranges], gauge: &mut Gauge) -> Result<Self, Stop> {
        let all = Self::of_domains(domains, self.order());
        all.product_with_like(Connective::Minus, self, gauge)
    }

    /// The product with a diagram that has the same columns in the same order.
    pub(crate) fn product_with_like(
        &self,
        connective: Connective,
        other: &Self,
        gauge: &mut Gauge,
    ) -> Result<Self, Stop> {
        let columns = &Vec::from_iter(0..self.arity());
        let left = Operand { mdd: self, columns };
        let right = Operand {
            mdd: other,
            columns,
        };
        Self::product(connective, left, right, self.order().to_vec(), gauge)
    }

    /// All tuples over `domains`.
    pub(super) fn of_domains(domains: &[Ranges], order: &[usize]) -> Self {
        if domains.iter().any(Ranges::is_empty) {
            return Self::without_tuples(order.to_vec());
        }
        let mut levels = vec![Level::default(); order.len()];
        let to = NodeIndex::new(0);
        for (level, &column) in levels.iter_mut().zip(order) {
            let ranges = domains[column].ranges().iter();
            level.push_node(ranges.map(|&(lo, hi)| Branch { lo, hi, to }));
        }
        Self::from_levels(order.to_vec(), levels)
    }
}

impl Connective {
    fn accepts(self, pair: Pair) -> bool {
        match self {
            Self::And => pair.left.is_some() && pair.right.is_some(),
            Self::Or => pair.left.is_some() || pair.right.is_some(),
            Self::Minus => pair.left.is_some() && pair.right.is_none(),
        }
    }
}

impl<'a> Operand<'a> {
    fn root(self) -> Option<NodeIndex> {
        (!self.mdd.is_empty()).then_some(NodeIndex::ROOT)
    }

    /// Its level for each column of `order`, where it has one.
    fn levels_along(self, order: &[usize]) -> Vec<Option<&'a Level>> {
        let mut own = self.mdd.columns_and_levels().peekable();
        let mut levels = Vec::new();
        for &wanted in order {
            let found = own.next_if(|&(column, _)| self.columns[column] == wanted);
            levels.push(found.map(|(_, level)| level));
        }
        debug_assert!(own.next().is_none(), "the operand has another order");
        levels
    }
}

impl Pairs {
    #[inline]
    fn index_of(&mut self, pair: Pair) -> NodeIndex {
        match self.indices.entry(pair) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => *new.insert(self.all.push(pair)),
        }
    }

    fn load(&self) -> Load {
        let entry = size_of::<(Pair, NodeIndex)>();
        Load {
            nodes: self.all.len(),
            growth: growth(self.indices.len(), self.indices.capacity(), entry),
        }
    }
}

/// The ways on from one operand's node.
enum Exits<'a> {
    Own(&'a [Branch]),
    /// The operand lacks the column, so every value leaves it where it is.
    Passing(Branch),
}

impl<'a> Exits<'a> {
    fn of(level: Option<&'a Level>, node: Option<NodeIndex>) -> Self {
        match (level, node) {
            (_, None) => Self::Own(&[]),
            (Some(level), Some(node)) => Self::Own(level.node(node)),
            (None, Some(to)) => Self::Passing(Branch {
                lo: -INF,
                hi: INF,
                to,
            }),
        }
    }

    fn branches(&self) -> &[Branch] {
        match self {
            Self::Own(branches) => branches,
            Self::Passing(branch) => std::slice::from_ref(branch),
        }
    }
}
