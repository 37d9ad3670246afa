//! The weights of a diagram's values as integers, so that no walk has to reduce fractions.

use std::collections::BTreeMap;

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use super::Branch;

/// The weight of each value of one column: `base + slope * value`, unless it is `listed`.
#[derive(Clone, Debug, Default)]
pub(super) struct Tariff {
    pub base: BigInt,
    pub slope: BigInt,
    pub listed: BTreeMap<i64, BigInt>,
}

/// How the weights of a tuple's values make its own.
#[derive(Clone, Copy, Debug)]
pub(super) enum Total {
    Sum,
    Product,
}

/// A tariff for each column. A tuple's total has to be divided by `denominator`.
#[derive(Clone, Debug)]
pub(super) struct Tariffs {
    pub columns: Vec<Tariff>,
    pub total: Total,
    pub denominator: BigInt,
}

impl Total {
    /// The total of no weights.
    pub fn neutral(self) -> BigInt {
        match self {
            Self::Sum => BigInt::ZERO,
            Self::Product => BigInt::one(),
        }
    }

    pub fn of(self, weight: BigInt, other: &BigInt) -> BigInt {
        match self {
            Self::Sum => weight + other,
            Self::Product => weight * other,
        }
    }
}

impl Tariffs {
    /// Those under which each tuple weighs 1.
    pub fn uniform(arity: usize) -> Self {
        let one = Tariff {
            base: BigInt::one(),
            ..Tariff::default()
        };
        Self {
            columns: vec![one; arity],
            total: Total::Product,
            denominator: BigInt::one(),
        }
    }
}

impl Tariff {
    pub fn of(&self, value: i64) -> BigInt {
        match self.listed.get(&value) {
            Some(weight) => weight.clone(),
            None => &self.slope * value + &self.base,
        }
    }

    /// Cuts a branch so that each listed value stands alone, and gives each piece its listed weight
    /// or else the base.
    #[inline]
    pub fn pieces(&self, branch: Branch) -> impl Iterator<Item = (Branch, &BigInt)> {
        let mut listed = self.listed.range(branch.lo..=branch.hi).peekable();
        let mut next = branch.lo;
        std::iter::from_fn(move || {
            let lo = Some(next).filter(|&lo| lo <= branch.hi)?;
            let (hi, weight) = match listed.next_if(|&(&value, _)| value == lo) {
                Some((_, weight)) => (lo, weight),
                None => {
                    let before_listed = listed.peek().map(|&(&value, _)| value - 1);
                    (before_listed.unwrap_or(branch.hi), &self.base)
                }
            };
            next = hi + 1;
            Some((Branch { lo, hi, ..branch }, weight))
        })
    }

    /// The pieces of `branches` that weigh something, for a tariff without a slope or a sign.
    #[inline]
    pub fn masses<'a>(
        &'a self,
        branches: &'a [Branch],
    ) -> impl Iterator<Item = (Branch, &'a BigUint)> {
        debug_assert!(self.slope.is_zero());
        let pieces = branches.iter().flat_map(|&branch| self.pieces(branch));
        let masses = pieces.map(|(piece, weight)| (piece, weight.magnitude()));
        masses.filter(|(_, weight)| !weight.is_zero())
    }
}
