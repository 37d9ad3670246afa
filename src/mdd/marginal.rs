//! Counts the tuples that have each value in each column.
//!
//! The tuples through an arc are the prefixes above it times the suffixes below it, so one pass in
//! each direction counts them all.

use std::ops::RangeInclusive;

use index_vec::index_vec;
use num_bigint::{BigInt, BigUint};
use rustc_hash::FxHashMap;

use super::count::{Counts, add_multiple, one_path};
use super::{Branch, Level, Mdd};

/// How many tuples have each value in one column. It comes from [`Mdd::marginals`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Marginal {
    /// Ascending ranges, each with the count of each of its values. No count is zero.
    ranges: Vec<Branch<BigUint>>,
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

    fn of(level: &Level, prefixes: &Counts, suffixes_below: &Counts) -> Self {
        // By how much the count of a value differs from that of the value before it.
        let mut changes: FxHashMap<i64, BigInt> = FxHashMap::default();
        for (node, prefixes) in level.nodes().zip(prefixes) {
            for branch in node {
                let tuples = BigInt::from(prefixes * &suffixes_below[branch.to]);
                *changes.entry(branch.lo).or_default() += &tuples;
                *changes.entry(branch.hi + 1).or_default() -= tuples;
            }
        }
        changes.retain(|_, change| *change != BigInt::ZERO);
        let mut starts: Vec<i64> = changes.keys().copied().collect();
        starts.sort_unstable();

        let mut ranges = Vec::new();
        let mut count = BigInt::ZERO;
        for pair in starts.windows(2) {
            count += &changes[&pair[0]];
            if count != BigInt::ZERO {
                ranges.push(Branch {
                    lo: pair[0],
                    hi: pair[1] - 1,
                    to: count.magnitude().clone(),
                });
            }
        }
        Self { ranges }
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
        let mut marginals = vec![Marginal::default(); self.arity()];
        let suffixes = self.suffix_counts();
        let mut prefixes = one_path();
        for (depth, level) in self.levels.iter_enumerated() {
            marginals[self.order[depth]] = Marginal::of(level, &prefixes, &suffixes[depth + 1]);
            prefixes = prefixes_below(level, &prefixes, self.width_below(depth));
        }
        marginals
    }
}

/// The number of prefixes that reach each node of the next level.
fn prefixes_below(level: &Level, prefixes: &Counts, width_below: usize) -> Counts {
    let mut below: Counts = index_vec![BigUint::ZERO; width_below];
    for (node, prefixes) in level.nodes().zip(prefixes) {
        for branch in node {
            add_multiple(&mut below[branch.to], prefixes, branch.size());
        }
    }
    below
}
