//! Weights that multiply, as in weighted model counting.

use std::collections::BTreeMap;

use index_vec::{IndexVec, index_vec};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed};

use super::tariff::{Tariff, Tariffs};
use super::{Mdd, NodeIndex, Pace, Unlimited};
use crate::base::fraction::{common_denominator, numerator_over};

/// A weight for each value of each column, which is 1 unless it is set. A tuple weighs the product
/// of its values' weights.
///
/// ```
/// # use mddc::{BigRational, Options, Relation, ValueWeights};
/// let less = Relation::from_csv("less", "a,b\n1,2\n1,3\n2,3", &Options::default())?;
/// let mut weights = ValueWeights::default();
/// weights.set(1, 3, BigRational::new(1.into(), 3.into()));
/// assert_eq!(less.mdd().weighted_count(&weights).to_string(), "5/3");
/// # Ok::<(), mddc::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ValueWeights {
    columns: BTreeMap<usize, BTreeMap<i64, BigRational>>,
}

impl ValueWeights {
    /// Gives `value` this weight in `column`, in the place of any other. Columns count from 0.
    pub fn set(&mut self, column: usize, value: i64, weight: BigRational) {
        let weights = self.columns.entry(column).or_default();
        weights.insert(value, weight);
    }

    /// The number of columns in which some weight is set.
    pub fn columns(&self) -> usize {
        self.columns.len()
    }

    pub(crate) fn has_negative(&self) -> bool {
        let mut weights = self.columns.values().flat_map(BTreeMap::values);
        weights.any(Signed::is_negative)
    }

    /// The same weights for a diagram that has each column at its `place`. `None` if a column with
    /// weights has no place.
    pub(crate) fn moved(&self, place: impl Fn(usize) -> Option<usize>) -> Option<Self> {
        let columns = self.columns.iter();
        let columns = columns.map(|(&column, weights)| Some((place(column)?, weights.clone())));
        let columns = columns.collect::<Option<_>>()?;
        Some(Self { columns })
    }

    pub(super) fn tariffs(&self, arity: usize) -> Tariffs {
        let mut tariffs = Tariffs::uniform(arity);
        for (&column, weights) in self.columns.range(..arity) {
            let base = common_denominator(weights.values());
            let listed = weights.iter();
            let listed = listed.map(|(&value, weight)| (value, numerator_over(weight, &base)));
            tariffs.denominator *= &base;
            tariffs.columns[column] = Tariff {
                listed: listed.collect(),
                slope: BigInt::ZERO,
                base,
            };
        }
        tariffs
    }
}

impl Mdd {
    /// The exact sum of the weights of all tuples. Weights may be negative.
    pub fn weighted_count(&self, weights: &ValueWeights) -> BigRational {
        let Ok(count) = self.weighted_count_at(weights, &mut Unlimited);
        count
    }

    pub(crate) fn weighted_count_at<P: Pace>(
        &self,
        weights: &ValueWeights,
        pace: &mut P,
    ) -> Result<BigRational, P::Stop> {
        if self.is_empty() {
            return Ok(BigRational::default());
        }
        let tariffs = weights.tariffs(self.arity());
        let mut below: IndexVec<NodeIndex, BigInt> = index_vec![BigInt::one()];
        for (column, level) in self.columns_and_levels().rev() {
            let tariff = &tariffs.columns[column];
            let mut sums = IndexVec::with_capacity(level.width());
            for node in level.nodes() {
                let mut sum = BigInt::ZERO;
                for (piece, weight) in node.iter().flat_map(|&branch| tariff.pieces(branch)) {
                    sum += weight * piece.size() * &below[piece.to];
                    pace.arithmetic(1, sum.magnitude())?;
                }
                sums.push(sum);
            }
            below = sums;
        }
        let sum = below.swap_remove(NodeIndex::ROOT);
        Ok(BigRational::new(sum, tariffs.denominator))
    }
}
