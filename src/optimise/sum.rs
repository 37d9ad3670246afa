//! Weighted sums of variables. An operation whose numbers would grow too large has no result.

use index_vec::IndexVec;

use crate::base::ranges::{INF, Ranges, saturate};
use crate::minizinc::flatzinc::{Expr, FlatVar, Variable};

/// The most that a factor or a constant may be. A float holds such a number exactly.
pub(super) const MAX_NUMBER: i64 = 1 << 46;

/// Invariant: the variables ascend, and no factor is zero.
#[derive(Clone, Debug, Default)]
pub(super) struct Sum {
    pub terms: Vec<(FlatVar, i64)>,
    pub constant: i64,
}

/// The values `lo..=hi`. An end at `±INF` is unbounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Interval {
    pub lo: i64,
    pub hi: i64,
}

impl Interval {
    pub fn floats(self) -> std::ops::RangeInclusive<f64> {
        let float = |end: i64| match end.abs() == INF {
            true => end as f64 * f64::INFINITY,
            false => end as f64,
        };
        float(self.lo)..=float(self.hi)
    }

    pub fn single(value: i64) -> Self {
        Self {
            lo: value,
            hi: value,
        }
    }

    pub fn of(values: &Ranges) -> Self {
        let (lo, hi) = values.bounds();
        Self { lo, hi }
    }

    pub fn values(self) -> Ranges {
        Ranges::range(self.lo, self.hi)
    }

    /// Moves both ends, unless they are unbounded.
    pub fn shifted(self, by: i64) -> Self {
        let shift = |end: i64| if end.abs() == INF { end } else { end + by };
        Self {
            lo: shift(self.lo),
            hi: shift(self.hi),
        }
    }
}

/// `value` as a number that a sum may hold.
pub(super) fn small(value: i128) -> Option<i64> {
    (value.abs() <= MAX_NUMBER.into()).then_some(value as i64)
}

/// `sum + factor * value`, if that is small.
pub(super) fn add_product(sum: i64, factor: i64, value: i64) -> Option<i64> {
    small(i128::from(sum) + i128::from(factor) * i128::from(value))
}

impl Sum {
    pub fn constant(constant: i64) -> Self {
        Self {
            terms: Vec::new(),
            constant,
        }
    }

    pub fn var(var: FlatVar) -> Self {
        Self {
            terms: vec![(var, 1)],
            constant: 0,
        }
    }

    /// The sum of some integers and variables, each with its factor.
    pub fn of<'a>(items: impl IntoIterator<Item = (&'a Expr, i64)>) -> Option<Self> {
        let mut terms = Vec::new();
        let mut constant = 0;
        for (item, factor) in items {
            match item {
                Expr::Int(value) => constant = add_product(constant, factor, *value)?,
                Expr::Var(var) => terms.push((*var, factor)),
                _ => return None,
            }
        }
        Self::new(terms, constant)
    }

    /// Takes the terms in any order, and with repeats.
    pub fn new(mut terms: Vec<(FlatVar, i64)>, constant: i64) -> Option<Self> {
        terms.sort_unstable();
        let mut merged = Vec::with_capacity(terms.len());
        for same in terms.chunk_by(|a, b| a.0 == b.0) {
            let factor = small(same.iter().map(|term| i128::from(term.1)).sum())?;
            if factor != 0 {
                merged.push((same[0].0, factor));
            }
        }
        Some(Self {
            terms: merged,
            constant,
        })
    }

    /// `self + factor * other`.
    pub fn plus(&self, other: &Self, factor: i64) -> Option<Self> {
        let mut terms = self.terms.clone();
        for &(var, own) in &other.terms {
            terms.push((var, add_product(0, factor, own)?));
        }
        Self::new(terms, add_product(self.constant, factor, other.constant)?)
    }

    pub fn vars(&self) -> impl Iterator<Item = FlatVar> {
        self.terms.iter().map(|term| term.0)
    }

    /// What `var` is if this sum is zero, provided that its factor is 1 or -1.
    pub fn solved_for(&self, var: FlatVar) -> Option<Self> {
        let &(_, factor) = self.terms.iter().find(|term| term.0 == var)?;
        Self::var(var)
            .plus(self, -factor)
            .filter(|_| factor.abs() == 1)
    }

    /// The least and the most that the domains allow.
    pub fn bounds(&self, vars: &IndexVec<FlatVar, Variable>) -> Interval {
        let mut ends = [Some(i128::from(self.constant)); 2];
        for &(var, factor) in &self.terms {
            let (lo, hi) = vars[var].domain.bounds();
            let values = if factor > 0 { [lo, hi] } else { [hi, lo] };
            for (end, value) in ends.iter_mut().zip(values) {
                let addend = i128::from(factor) * i128::from(value);
                let finite = end.filter(|_| value.abs() != INF);
                *end = finite.and_then(|end| end.checked_add(addend));
            }
        }
        Interval {
            lo: ends[0].map_or(-INF, saturate),
            hi: ends[1].map_or(INF, saturate),
        }
    }
}
