//! The marginals, value by value.

use std::ops::RangeInclusive;

use num_bigint::BigUint;
use num_rational::BigRational;

use super::{Chances, Inquiry};
use crate::base::error::{Error, Result};
use crate::base::fraction::whole_number;
use crate::base::ranges::Ranges;
use crate::diagram::mdd::{Branch, Marginal};
use crate::diagram::relation::Column;

const TASK: &str = "finding the marginals";
/// More values in a row that have the same count share an entry.
const MOST_ENTRIES_FOR_A_RANGE: u64 = 1000;

/// How much of a relation has one value in one column.
pub struct Share<'a> {
    /// The column's position among all.
    pub column: usize,
    /// One value, or a long range each of whose values has this share.
    pub values: RangeInclusive<i64>,
    /// The number of those tuples or their weight, times any multiplier.
    pub amount: &'a BigRational,
    /// The float nearest to their part of the whole.
    pub probability: f64,
}

impl Inquiry<'_> {
    /// Lists the share of each value in the domain of each of `columns`.
    pub fn shares<E: From<Error>>(
        &self,
        columns: &[usize],
        chances: Chances<'_>,
        take: &mut dyn FnMut(Share<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        let cost = self.figures.cost_column().unwrap_or(usize::MAX);
        let weights = chances.map(|weights| self.figures.without_cost(weights));
        if columns.contains(&cost) || matches!(weights, Some(None)) {
            return self.of_plain(|plain| plain.shares(columns, chances, take));
        }
        let stopped = |stop| self.stopped(TASK, &stop);
        let relation = &self.figures.relation;
        let mut meter = self.budget.meter();
        let (marginals, unit) = match weights.flatten() {
            None => (
                relation.mdd().marginals_at(&mut meter),
                whole_number(self.whole_multiplier()?),
            ),
            Some(weights) => {
                let distribution = self.distribution(TASK, relation.mdd(), &weights)?;
                let unit = distribution.weight_of(&1_u8.into()) * relation.multiplier();
                (distribution.marginals_at(&mut meter), unit)
            }
        };
        let marginals = marginals.map_err(stopped)?;
        let domains = relation.domains();
        for &column in columns {
            let own = column - usize::from(column > cost);
            for range in with_zeros(&marginals[own], &domains[own]) {
                let probability = marginals[own].share(&range.to);
                // To reduce a fraction takes long, even if it is an integer.
                let amount = &match unit.is_integer() {
                    true => whole_number(unit.numer() * num_bigint::BigInt::from(range.to)),
                    false => &unit * whole_number(range.to),
                };
                for values in entries(&relation.columns()[own], range.lo, range.hi) {
                    self.budget.check_clock().map_err(stopped)?;
                    take(Share {
                        column,
                        values,
                        amount,
                        probability,
                    })?;
                }
            }
        }
        Ok(())
    }
}

/// The counts of all values in `domain`, ascending.
fn with_zeros(marginal: &Marginal, domain: &Ranges) -> Vec<Branch<BigUint>> {
    let mut ranges = Vec::new();
    let mut occurring = Ranges::default();
    for (values, count) in marginal.ranges() {
        let (lo, hi) = values.into_inner();
        let to = count.clone();
        occurring.push(lo, hi);
        ranges.push(Branch { lo, hi, to });
    }
    for &(lo, hi) in occurring.complement().intersect(domain.ranges()).ranges() {
        let to = BigUint::ZERO;
        ranges.push(Branch { lo, hi, to });
    }
    ranges.sort_by_key(|range| range.lo);
    ranges
}

/// An entry for each value, or one for a long range of numbers between those that have names.
fn entries(column: &Column, lo: i64, hi: i64) -> Vec<RangeInclusive<i64>> {
    let mut entries = Vec::new();
    let mut next = lo;
    for (&named, _) in column.labels.range(lo..=hi) {
        entries.extend(number_entries(next, named - 1));
        entries.push(named..=named);
        next = named + 1;
    }
    entries.extend(number_entries(next, hi));
    entries
}

fn number_entries(lo: i64, hi: i64) -> Vec<RangeInclusive<i64>> {
    if lo < hi && hi.abs_diff(lo) >= MOST_ENTRIES_FOR_A_RANGE {
        return vec![lo..=hi];
    }
    (lo..=hi).map(|value| value..=value).collect()
}
