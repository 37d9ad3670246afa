//! A float as a sum over integer variables, with exact factors.

use std::collections::BTreeMap;

use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use crate::base::fraction::{self, whole_number};
use crate::minizinc::flatzinc::{Flat, FlatVar};

/// How far a float may be from the decimal or the fraction that it was computed as, for its size.
const ROUNDING: f64 = 2e-15;
/// How far any other constant is trusted. MiniZinc has computed it, and may have lost digits.
pub(super) const DOUBT: f64 = 1e-12;
const GREATEST_DENOMINATOR: f64 = 10_000.0;

#[derive(Clone, Debug, Default)]
pub(super) struct Form {
    /// No factor is zero.
    pub terms: BTreeMap<FlatVar, BigRational>,
    pub constant: BigRational,
    /// By how much the float may differ from the sum. It is 0 unless something is irrational.
    pub error: f64,
}

pub(super) fn float(number: &BigRational) -> f64 {
    number.to_f64().unwrap_or(f64::NAN)
}

impl Form {
    pub fn multiple(factor: BigRational, var: FlatVar) -> Self {
        Self {
            terms: [(var, factor)].into(),
            ..Self::default()
        }
    }

    pub fn exact(constant: BigRational) -> Self {
        Self {
            constant,
            ..Self::default()
        }
    }

    /// The number that a finite float stands for: `0.30000000000000004` is 3/10, and
    /// `0.3333333333333333` is 1/3.
    pub fn of_float(value: f64) -> Option<Self> {
        let own = BigRational::from_float(value)?;
        let is_near =
            |number: &BigRational| (float(number) - value).abs() <= value.abs() * ROUNDING;
        let meant = match own.is_integer() && value.abs() < 2_f64.powi(53) {
            true => Some(own.clone()),
            false => fraction::parse(&format!("{value:.11e}")).filter(is_near),
        };
        Some(
            match meant.or_else(|| simple_fraction(value).filter(is_near)) {
                Some(meant) => Self::exact(meant),
                None => Self {
                    error: value.abs() * DOUBT,
                    ..Self::exact(own)
                },
            },
        )
    }

    pub fn add(&mut self, other: &Self) {
        for (&var, factor) in &other.terms {
            let own = self.terms.entry(var).or_default();
            *own += factor;
            if own.is_zero() {
                self.terms.remove(&var);
            }
        }
        self.constant += &other.constant;
        self.error += other.error;
    }

    /// Its product with a `factor` that has no terms.
    pub fn times(&self, factor: &Self, flat: &Flat) -> Self {
        let terms = self
            .terms
            .iter()
            .map(|(&var, own)| (var, own * &factor.constant));
        Self {
            terms: terms.filter(|(_, product)| !product.is_zero()).collect(),
            constant: &self.constant * &factor.constant,
            error: self.error_of_product(factor, flat),
        }
    }

    /// The reciprocal of one that has no terms, unless it is zero.
    pub fn reciprocal(&self) -> Option<Self> {
        (!self.constant.is_zero()).then(|| Self {
            error: self.error / float(&self.constant) / float(&self.constant),
            ..Self::exact(self.constant.recip())
        })
    }

    pub fn error_of_product(&self, other: &Self, flat: &Flat) -> f64 {
        let share = |doubtful: &Self, other: &Self| match doubtful.error {
            0.0 => 0.0,
            error => error * (other.size(flat) + other.error),
        };
        share(self, other) + share(other, self)
    }

    /// The greatest absolute value of each of its terms, and that of its constant.
    pub fn parts(&self, flat: &Flat) -> impl Iterator<Item = f64> {
        let terms = self.terms.iter();
        let terms = terms.map(|(&var, factor)| float(&factor.abs()) * reach(flat, var));
        terms.chain([float(&self.constant.abs())])
    }

    /// A bound on its absolute value.
    pub fn size(&self, flat: &Flat) -> f64 {
        self.parts(flat).sum()
    }
}

/// The greatest absolute value of an integer variable.
pub(super) fn reach(flat: &Flat, var: FlatVar) -> f64 {
    match &flat.vars[var].domain {
        domain if domain.is_empty() => 0.0,
        domain if domain.is_finite() => {
            let (lo, hi) = domain.bounds();
            lo.abs().max(hi.abs()) as f64
        }
        _ => f64::INFINITY,
    }
}

/// The last convergent of a continued fraction that has a small denominator.
fn simple_fraction(value: f64) -> Option<BigRational> {
    /// So large a float is near some such fraction by chance.
    const LARGEST: f64 = 1e6;
    let (mut earlier, mut last) = ((1.0, 0.0), (value.floor(), 1.0));
    let mut rest = value - value.floor();
    while rest > 0.0 {
        let whole = rest.recip().floor();
        let next = (whole * last.0 + earlier.0, whole * last.1 + earlier.1);
        if next.1 > GREATEST_DENOMINATOR {
            break;
        }
        (earlier, last, rest) = (last, next, rest.recip() - whole);
    }
    (value.abs() < LARGEST).then(|| whole_number(last.0 as i64) / whole_number(last.1 as i64))
}
