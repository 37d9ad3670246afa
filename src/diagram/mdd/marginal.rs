//! Counts the tuples that have each value in each column.
//!
//! The tuples through an arc are the prefixes above it times the suffixes below it, so one pass in
//! each direction counts them all.

use std::ops::RangeInclusive;

use index_vec::index_vec;
use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};
use rustc_hash::FxHashMap;

use super::count::{Counts, Masses, add_multiple, one_path};
use super::tariff::Tariff;
use super::{Branch, Level, Mdd, Pace, Unlimited};

type Spans = FxHashMap<(i64, i64), BigUint>;

/// How many tuples have each value in one column. It comes from [`Mdd::marginals`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Marginal {
    /// Ascending ranges, each with the count of each of its values. No count is zero.
    ranges: Vec<Branch<BigUint>>,
    /// The sum of the counts of all values.
    total: BigUint,
}

impl Marginal {
    /// The number of tuples that have `value`.
    pub fn count(&self, value: i64) -> BigUint {
        let candidate = self.ranges.partition_point(|range| range.hi < value);
        match self.ranges.get(candidate) {
            Some(range) if range.lo <= value => range.to.clone(),
            _ => BigUint::ZERO,
        }
    }

    /// The values that some tuple has, ascending. Each value of a range has the count beside it.
    pub fn ranges(&self) -> impl Iterator<Item = (RangeInclusive<i64>, &BigUint)> {
        let ranges = self.ranges.iter();
        ranges.map(|range| (range.lo..=range.hi, &range.to))
    }

    /// The share of the tuples that have `value`. In an empty relation it is 0.
    pub fn probability(&self, value: i64) -> BigRational {
        if self.total.is_zero() {
            return BigRational::zero();
        }
        BigRational::new(self.count(value).into(), self.total.clone().into())
    }

    /// The float nearest to the probability of a value that has `count`.
    pub(crate) fn share(&self, count: &BigUint) -> f64 {
        if count.is_zero() {
            return 0.0;
        }
        let share = BigRational::new_raw(count.clone().into(), self.total.clone().into());
        share.to_f64().unwrap_or_default()
    }

    /// `spans` has the count of each value in some ranges, which may overlap.
    fn of<P: Pace>(spans: Spans, total: &BigUint, pace: &mut P) -> Result<Self, P::Stop> {
        // By how much the count of a value differs from that of the value before it.
        let mut changes: FxHashMap<i64, BigInt> = FxHashMap::default();
        for ((lo, hi), tuples) in spans {
            pace.arithmetic(2, &tuples)?;
            let tuples = BigInt::from(tuples);
            *changes.entry(lo).or_default() += &tuples;
            *changes.entry(hi + 1).or_default() -= tuples;
        }
        changes.retain(|_, change| *change != BigInt::ZERO);
        let mut starts: Vec<i64> = changes.keys().copied().collect();
        starts.sort_unstable();

        let mut ranges = Vec::new();
        let mut count = BigInt::ZERO;
        for pair in starts.windows(2) {
            count += &changes[&pair[0]];
            pace.arithmetic(1, count.magnitude())?;
            if count != BigInt::ZERO {
                ranges.push(Branch {
                    lo: pair[0],
                    hi: pair[1] - 1,
                    to: count.magnitude().clone(),
                });
            }
        }
        let total = total.clone();
        Ok(Self { ranges, total })
    }
}

impl Mdd {
    /// For each column, the exact number of tuples that have each value.
    ///
    /// ```
    /// # use mddc::{Options, Relation};
    /// let less = Relation::from_csv("less", "a,b\n1,2\n1,3\n2,3", &Options::default())?;
    /// let marginals = less.mdd().marginals();
    /// assert_eq!(marginals[0].count(1), 2_u8.into());
    /// assert_eq!(marginals[0].count(3), 0_u8.into());
    /// let values_of_b = marginals[1].ranges().flat_map(|(values, _)| values);
    /// assert!(values_of_b.eq([2, 3]));
    /// # Ok::<(), mddc::Error>(())
    /// ```
    pub fn marginals(&self) -> Vec<Marginal> {
        let Ok(marginals) = self.marginals_at(&mut Unlimited);
        marginals
    }

    pub(crate) fn marginals_at<P: Pace>(&self, pace: &mut P) -> Result<Vec<Marginal>, P::Stop> {
        Masses::uniform(self, pace)?.marginals(pace)
    }
}

impl Masses<'_> {
    pub fn marginals<P: Pace>(&self, pace: &mut P) -> Result<Vec<Marginal>, P::Stop> {
        let mdd = self.mdd;
        let mut marginals = vec![Marginal::default(); mdd.arity()];
        let mut prefixes = one_path();
        for (depth, level) in mdd.levels.iter_enumerated() {
            let column = mdd.order[depth];
            let tariff = &self.tariffs.columns[column];
            let spans = spans(level, tariff, &prefixes, &self.suffixes[depth + 1], pace)?;
            marginals[column] = Marginal::of(spans, self.total(), pace)?;
            prefixes = prefixes_below(level, tariff, &prefixes, mdd.width_below(depth));
        }
        Ok(marginals)
    }
}

/// The tuples through the branches of a level, summed for each range that a branch has.
fn spans<P: Pace>(
    level: &Level,
    tariff: &Tariff,
    prefixes: &Counts,
    suffixes_below: &Counts,
    pace: &mut P,
) -> Result<Spans, P::Stop> {
    let mut spans = Spans::default();
    for (node, prefixes) in level.nodes().zip(prefixes) {
        for (piece, _) in tariff.masses(node) {
            let tuples = prefixes * &suffixes_below[piece.to];
            pace.arithmetic(1, &tuples)?;
            *spans.entry((piece.lo, piece.hi)).or_default() += &tuples;
        }
    }
    // All values of a piece have one weight.
    for (&(lo, _), tuples) in &mut spans {
        *tuples *= tariff.of(lo).magnitude();
    }
    Ok(spans)
}

/// The number of prefixes that reach each node of the next level.
fn prefixes_below(level: &Level, tariff: &Tariff, prefixes: &Counts, width_below: usize) -> Counts {
    let mut below: Counts = index_vec![BigUint::ZERO; width_below];
    for (node, prefixes) in level.nodes().zip(prefixes) {
        for (piece, weight) in tariff.masses(node) {
            add_multiple(&mut below[piece.to], prefixes, weight, piece.size());
        }
    }
    below
}
