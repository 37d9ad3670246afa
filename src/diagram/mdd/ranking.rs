//! Finds the best tuples in their order, as the shortest paths of the diagram.
//!
//! One pass upwards finds the best suffix of each node. The tuples that have not been taken are then
//! kept as disjoint *lots*, each a prefix with a range for the next value, whose best tuple that
//! pass tells at once. Taking a tuple cuts the rest of its lot into new ones, as in Lawler, "A
//! procedure for computing the K best solutions to discrete optimization problems" (1972).

use std::collections::BTreeSet;

use index_vec::{IndexVec, index_vec};
use num_bigint::BigInt;
use num_rational::BigRational;

use super::tariff::Tariffs;
use super::{Branch, Mdd, NodeIndex, Pace};
use crate::base::ranges::INF;

/// A best tuple, with its total weight.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Optimum {
    /// Of several best tuples, the first that [`Mdd::tuples`] gives.
    pub tuple: Vec<i64>,
    /// Its total weight. If weights are fractions, this is the numerator of the
    /// [`exact_total`](Self::exact_total).
    pub total: BigInt,
    denominator: BigInt,
}

impl Optimum {
    fn new(tuple: Vec<i64>, total: BigRational) -> Self {
        let (total, denominator) = total.into_raw();
        Self {
            tuple,
            total,
            denominator,
        }
    }

    /// Its total weight, also if that is no integer.
    pub fn exact_total(&self) -> BigRational {
        BigRational::new_raw(self.total.clone(), self.denominator.clone())
    }
}

/// Which end of the weights is the better.
#[derive(Clone, Copy, Debug)]
pub enum Goal {
    /// The lighter.
    Least,
    /// The heavier.
    Greatest,
}

/// The best of some suffixes of a node.
struct Suffix {
    value: i64,
    to: NodeIndex,
    total: BigInt,
}

/// Some tuples that share a prefix. Lots compare as their best tuples do.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Lot {
    /// The total of its best tuple, with the sign that makes less better.
    loss: BigInt,
    /// By level, the prefix and then the next value of its best tuple.
    start: Vec<i64>,
    /// The node after the prefix, and the values that it may go on with.
    node: NodeIndex,
    values: (i64, i64),
    /// The total of the prefix.
    reached: BigInt,
}

struct Ranking<'a> {
    mdd: &'a Mdd,
    tariffs: &'a Tariffs,
    goal: Goal,
    /// From the terminal upwards, the total of each node's best suffix.
    upwards: Vec<IndexVec<NodeIndex, BigInt>>,
    lots: BTreeSet<Lot>,
    /// How many tuples are still to be taken. No more lots than that are of use.
    wanted: usize,
}

const ANY_VALUE: (i64, i64) = (-INF, INF);

impl Mdd {
    /// The `count` best tuples. Tariffs that multiply have no negative weight.
    pub(super) fn ranked<P: Pace>(
        &self,
        tariffs: &Tariffs,
        goal: Goal,
        count: usize,
        pace: &mut P,
    ) -> Result<Vec<Optimum>, P::Stop> {
        let optimum = |tuple, total| {
            Optimum::new(tuple, BigRational::new(total, tariffs.denominator.clone()))
        };
        if self.is_empty() || count == 0 {
            return Ok(Vec::new());
        }
        let nothing = tariffs.total.neutral();
        if self.arity() == 0 {
            return Ok(vec![optimum(Vec::new(), nothing)]);
        }
        let mut ranking = Ranking {
            mdd: self,
            tariffs,
            goal,
            upwards: vec![index_vec![nothing.clone()]],
            lots: BTreeSet::new(),
            wanted: count,
        };
        ranking.find_best_suffixes(pace)?;
        ranking.add_lot(&[], &nothing, NodeIndex::ROOT, ANY_VALUE);
        let mut ranked = Vec::new();
        while let Some(lot) = ranking.lots.pop_first() {
            let (tuple, total) = ranking.take_best(lot, pace)?;
            ranked.push(optimum(tuple, total));
        }
        Ok(ranked)
    }
}

impl Ranking<'_> {
    fn find_best_suffixes<P: Pace>(&mut self, pace: &mut P) -> Result<(), P::Stop> {
        for (depth, level) in self.mdd.levels().iter().enumerate().rev() {
            let listed = self.tariffs.columns[self.mdd.order()[depth]].listed.len();
            let mut totals = IndexVec::with_capacity(level.width());
            for node in (0..level.width()).map(NodeIndex::new) {
                let best = self.best_suffix(depth, node, ANY_VALUE);
                let total = best.expect("every node has a branch").total;
                pace.arithmetic(level.node(node).len() + listed, total.magnitude())?;
                totals.push(total);
            }
            self.upwards.push(totals);
        }
        Ok(())
    }

    /// The best suffix of `node` that starts with one of `values`. Of several, it is the first.
    fn best_suffix(&self, depth: usize, node: NodeIndex, values: (i64, i64)) -> Option<Suffix> {
        let tariff = &self.tariffs.columns[self.mdd.order()[depth]];
        let below = &self.upwards[self.mdd.arity() - depth - 1];
        let is_last_best = self.loss(tariff.slope.clone()) < BigInt::ZERO;
        let branches = self.mdd.levels()[depth].node(node).iter();
        let within = branches.filter_map(|&Branch { lo, hi, to }| {
            let (lo, hi) = (lo.max(values.0), hi.min(values.1));
            (lo <= hi).then_some(Branch { lo, hi, to })
        });
        let pieces = within.flat_map(|branch| tariff.pieces(branch));
        let suffixes = pieces.map(|(Branch { lo, hi, to }, _)| {
            let value = if is_last_best { hi } else { lo };
            let total = self.tariffs.total.of(tariff.of(value), &below[to]);
            Suffix { value, to, total }
        });
        suffixes.min_by(|left, right| match self.goal {
            Goal::Least => left.total.cmp(&right.total),
            Goal::Greatest => right.total.cmp(&left.total),
        })
    }

    fn loss(&self, total: BigInt) -> BigInt {
        match self.goal {
            Goal::Least => total,
            Goal::Greatest => -total,
        }
    }

    fn add_lot(&mut self, prefix: &[i64], reached: &BigInt, node: NodeIndex, values: (i64, i64)) {
        if self.wanted == 0 {
            return;
        }
        let Some(best) = self.best_suffix(prefix.len(), node, values) else {
            return;
        };
        let loss = self.loss(self.tariffs.total.of(best.total, reached));
        let is_full = self.lots.len() == self.wanted;
        if is_full && self.lots.last().is_some_and(|worst| worst.loss < loss) {
            return;
        }
        self.lots.insert(Lot {
            loss,
            start: [prefix, &[best.value]].concat(),
            node,
            values,
            reached: reached.clone(),
        });
        if is_full {
            self.lots.pop_last();
        }
    }

    /// The best tuple of a lot, with its total. The lot's other tuples go into new lots.
    fn take_best<P: Pace>(
        &mut self,
        lot: Lot,
        pace: &mut P,
    ) -> Result<(Vec<i64>, BigInt), P::Stop> {
        self.wanted -= 1;
        let Lot {
            start: mut path,
            mut node,
            mut values,
            mut reached,
            ..
        } = lot;
        path.pop();
        for depth in path.len()..self.mdd.arity() {
            let branches = self.mdd.levels()[depth].node(node).len();
            pace.arithmetic(3 * branches, reached.magnitude())?;
            let best = self.best_suffix(depth, node, values);
            let Suffix { value, to, .. } = best.expect("no lot is empty");
            self.add_lot(&path, &reached, node, (values.0, value - 1));
            self.add_lot(&path, &reached, node, (value + 1, values.1));
            let weight = self.tariffs.columns[self.mdd.order()[depth]].of(value);
            reached = self.tariffs.total.of(weight, &reached);
            path.push(value);
            (node, values) = (to, ANY_VALUE);
        }
        let mut tuple = vec![0; path.len()];
        for (&column, value) in self.mdd.order().iter().zip(path) {
            tuple[column] = value;
        }
        Ok((tuple, reached))
    }
}
