//! Weights that add up, and the best tuples under them.

use std::collections::BTreeMap;

use num_rational::BigRational;

use super::tariff::{Tariff, Tariffs, Total};
use super::{Goal, Mdd, Optimum, Pace, Unlimited, Weighted};
use crate::base::fraction::{common_denominator, numerator_over, whole_number};

/// What each value of each column adds to a tuple's total. By default that is nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Weights {
    columns: BTreeMap<usize, ColumnWeights>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct ColumnWeights {
    factor: BigRational,
    /// What some values add beyond their product with the factor.
    extras: BTreeMap<i64, BigRational>,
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
        self.add_exact_factor(column, &whole_number(factor));
    }

    /// As [`add_factor`](Self::add_factor), for a factor that may be a fraction.
    pub fn add_exact_factor(&mut self, column: usize, factor: &BigRational) {
        self.columns.entry(column).or_default().factor += factor;
    }

    /// Adds `weight` to the tuples that have `value` in `column`.
    pub fn add_for_value(&mut self, column: usize, value: i64, weight: i64) {
        self.add_exact_for_value(column, value, &whole_number(weight));
    }

    /// As [`add_for_value`](Self::add_for_value), for a weight that may be a fraction.
    pub fn add_exact_for_value(&mut self, column: usize, value: i64, weight: &BigRational) {
        let extras = &mut self.columns.entry(column).or_default().extras;
        *extras.entry(value).or_default() += weight;
    }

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

    pub(super) fn tariffs(&self, arity: usize) -> Tariffs {
        let columns = self.columns.values();
        let numbers = columns.flat_map(|it| it.extras.values().chain([&it.factor]));
        let denominator = common_denominator(numbers);
        let mut columns = vec![Tariff::default(); arity];
        for (&column, weights) in self.columns.range(..arity) {
            let tariff = &mut columns[column];
            tariff.slope = numerator_over(&weights.factor, &denominator);
            for (&value, extra) in &weights.extras {
                let weight = &tariff.slope * value + numerator_over(extra, &denominator);
                tariff.listed.insert(value, weight);
            }
        }
        Tariffs {
            columns,
            total: Total::Sum,
            denominator,
        }
    }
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
        self.least(weights, 1).pop()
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
        self.greatest(weights, 1).pop()
    }

    /// The `count` tuples with the least total weights, the least first. Tuples of equal weight
    /// come in the order of [`tuples`](Self::tuples).
    ///
    /// ```
    /// # use mddc::{BigRational, Options, Relation, Weights};
    /// let less = Relation::from_csv("less", "a,b\n1,2\n1,3\n2,3", &Options::default())?;
    /// let mut weights = Weights::linear([-1, 0]);
    /// weights.add_exact_factor(1, &BigRational::new(1.into(), 4.into()));
    /// let best = less.mdd().least(&weights, 2);
    /// assert_eq!([&best[0].tuple, &best[1].tuple], [&[2, 3], &[1, 2]]);
    /// assert_eq!(best[0].exact_total().to_string(), "-5/4");
    /// # Ok::<(), mddc::Error>(())
    /// ```
    pub fn least(&self, weights: &Weights, count: usize) -> Vec<Optimum> {
        let Ok(best) = self.best(weights, Goal::Least, count, &mut Unlimited);
        best
    }

    /// As [`least`](Self::least), for the greatest total weights.
    pub fn greatest(&self, weights: &Weights, count: usize) -> Vec<Optimum> {
        let Ok(best) = self.best(weights, Goal::Greatest, count, &mut Unlimited);
        best
    }

    pub(crate) fn best<P: Pace>(
        &self,
        weights: &Weights,
        goal: Goal,
        count: usize,
        pace: &mut P,
    ) -> Result<Vec<Optimum>, P::Stop> {
        self.ranked(&weights.tariffs(self.arity()), goal, count, pace)
    }
}
