//! Finds the best tuple under linear weights, as a shortest path.

use std::collections::BTreeMap;

use index_vec::{IndexVec, index_vec};
use num_bigint::BigInt;

use super::{Branch, Mdd, NodeIndex, Weighted};

/// What each value of each column adds to a tuple's total. By default that is nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Weights {
    columns: BTreeMap<usize, ColumnWeights>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct ColumnWeights {
    factor: i128,
    /// What some values add beyond their product with the factor.
    extras: BTreeMap<i64, i128>,
}

/// A best tuple, with its total weight.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Optimum {
    /// Of several best tuples, the first that [`Mdd::tuples`] gives.
    pub tuple: Vec<i64>,
    /// The sum of its weights.
    pub total: BigInt,
}

impl Weights {
    /// The sum of each column's value times its factor.
    pub fn linear(factors: impl IntoIterator<Item = i64>) -> Self {
        let mut weights = Self::default();
        for (column, factor) in factors.into_iter().enumerate() {
            weights.add_factor(column, factor);
        }
        weights
    }

    /// Adds `factor` times the value of `column`. Columns count from 0.
    pub fn add_factor(&mut self, column: usize, factor: i64) {
        self.columns.entry(column).or_default().factor += i128::from(factor);
    }

    /// Adds `weight` to the tuples that have `value` in `column`.
    pub fn add_for_value(&mut self, column: usize, value: i64, weight: i64) {
        let extras = &mut self.columns.entry(column).or_default().extras;
        *extras.entry(value).or_default() += i128::from(weight);
    }
}

impl Weights {
    /// The same weights on the steps of `weighted`. `None` if single costs have weights of their
    /// own.
    pub(crate) fn on_steps_of(&self, weighted: &Weighted) -> Option<Self> {
        let of_cost = self.columns.get(&weighted.cost_column());
        let mut columns = BTreeMap::new();
        for (depth, column) in weighted.order()[..weighted.depth()].iter().enumerate() {
            columns.extend(self.columns.get(column).map(|it| (2 * depth, it.clone())));
            columns.extend(of_cost.map(|it| (2 * depth + 1, it.clone())));
        }
        let is_linear = of_cost.is_none_or(|weights| weights.extras.is_empty());
        is_linear.then_some(Self { columns })
    }
}

impl ColumnWeights {
    fn of(&self, value: i64) -> BigInt {
        BigInt::from(self.factor) * value + self.extras.get(&value).copied().unwrap_or(0)
    }

    /// The values of a branch that can be its best, ascending: those with an extra weight, and the
    /// least and the greatest of the others.
    fn candidates(&self, branch: &Branch) -> Vec<i64> {
        let values = branch.lo..=branch.hi;
        let extras = self.extras.range(values.clone());
        let mut candidates: Vec<i64> = extras.map(|(&value, _)| value).collect();
        let mut others = values.filter(|value| !self.extras.contains_key(value));
        candidates.extend(others.next());
        candidates.extend(others.next_back());
        candidates.sort_unstable();
        candidates
    }
}

#[derive(Clone, Copy)]
enum Goal {
    Least,
    Greatest,
}

impl Goal {
    fn prefers(self, total: &BigInt, other: &BigInt) -> bool {
        match self {
            Self::Least => total < other,
            Self::Greatest => total > other,
        }
    }
}

/// The first arc of a node's best suffix.
#[derive(Clone, Copy)]
struct Step {
    value: i64,
    to: NodeIndex,
}

/// A node's best suffix.
struct Suffix {
    first: Step,
    total: BigInt,
}

impl Mdd {
    /// The tuple with the least total weight, or `None` if the relation is empty.
    ///
    /// ```
    /// # use mddc::{Options, Relation, Weights};
    /// let less = Relation::from_csv("less", "a,b\n1,2\n1,3\n2,3", &Options::default())?;
    /// let mut weights = Weights::linear([-5, 1]);
    /// assert_eq!(less.mdd().minimize(&weights).unwrap().tuple, [2, 3]);
    /// weights.add_for_value(1, 3, 10);
    /// let best = less.mdd().minimize(&weights).unwrap();
    /// assert_eq!(best.tuple, [1, 2]);
    /// assert_eq!(best.total, (-3).into());
    /// # Ok::<(), mddc::Error>(())
    /// ```
    pub fn minimize(&self, weights: &Weights) -> Option<Optimum> {
        self.optimum(weights, Goal::Least)
    }

    /// The tuple with the greatest total weight, or `None` if the relation is empty.
    ///
    /// ```
    /// # use mddc::{Options, Relation, Weights};
    /// let less = Relation::from_csv("less", "a,b\n1,2\n1,3\n2,3", &Options::default())?;
    /// let widest_gap = less.mdd().maximize(&Weights::linear([-1, 1])).unwrap();
    /// assert_eq!(widest_gap.tuple, [1, 3]);
    /// # Ok::<(), mddc::Error>(())
    /// ```
    pub fn maximize(&self, weights: &Weights) -> Option<Optimum> {
        self.optimum(weights, Goal::Greatest)
    }

    fn optimum(&self, weights: &Weights, goal: Goal) -> Option<Optimum> {
        if self.is_empty() {
            return None;
        }
        let weightless = ColumnWeights::default();
        let mut totals: IndexVec<NodeIndex, BigInt> = index_vec![BigInt::ZERO];
        let mut steps_upwards: Vec<IndexVec<NodeIndex, Step>> = Vec::new();
        for (column, level) in self.columns_and_levels().rev() {
            let weights = weights.columns.get(&column).unwrap_or(&weightless);
            let suffixes: Vec<Suffix> = level
                .nodes()
                .map(|node| best_suffix(node, weights, &totals, goal))
                .collect();
            steps_upwards.push(suffixes.iter().map(|suffix| suffix.first).collect());
            totals = suffixes.into_iter().map(|suffix| suffix.total).collect();
        }

        let mut tuple = vec![0; self.arity()];
        let mut node = NodeIndex::ROOT;
        for (&column, steps) in self.order.iter().zip(steps_upwards.iter().rev()) {
            tuple[column] = steps[node].value;
            node = steps[node].to;
        }
        let total = totals.swap_remove(NodeIndex::ROOT);
        Some(Optimum { tuple, total })
    }
}

fn best_suffix(
    node: &[Branch],
    weights: &ColumnWeights,
    totals_below: &IndexVec<NodeIndex, BigInt>,
    goal: Goal,
) -> Suffix {
    let mut best: Option<Suffix> = None;
    for branch in node {
        for value in weights.candidates(branch) {
            let to = branch.to;
            let total = weights.of(value) + &totals_below[to];
            if best
                .as_ref()
                .is_none_or(|it| goal.prefers(&total, &it.total))
            {
                let first = Step { value, to };
                best = Some(Suffix { first, total });
            }
        }
    }
    best.expect("every node has a branch")
}
