//! Posts constraints on integers in the place of floats.

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive};

use super::form::{Form, float, reach};
use crate::base::budget::Stop;
use crate::base::fraction::whole_number;
use crate::base::ranges::{INF, Ranges};
use crate::diagram::mdd::algebra::Comparison;
use crate::minizinc::flatzinc::{Constraint, Expr, Flat, FlatVar, Sort, Variable};

/// The bits that an exact integer may have, and those that a rounded one gets. The second leaves
/// room for the sums that it goes into.
const EXACT_BITS: i32 = 58;
const ROUNDED_BITS: i32 = 44;
/// Rounding may change no part of a sum by more than this, for its size.
const MOST_ROUNDING: f64 = 1e-9;
/// The most values or combinations that are listed for one function.
pub(super) const MOST_LISTED: usize = 100_000;

/// Some floats, each of which is `unit` times an integer, to within `error`.
pub(super) struct Scaled {
    pub integers: Vec<Sum>,
    pub unit: BigRational,
    pub error: f64,
}

/// A sum with integer factors.
pub(super) struct Sum {
    terms: Vec<(i64, FlatVar)>,
    constant: i64,
}

pub(super) fn too_fine() -> Stop {
    Stop::unsupported(
        "its floats differ too much in size to be held as integers; \
         round their factors, or scale them to integers",
    )
}

impl Scaled {
    pub fn new(forms: &[Form], flat: &Flat) -> Result<Self, Stop> {
        let size = forms.iter().map(|it| it.size(flat)).fold(0.0, f64::max);
        // Without bounds nothing can be rounded, and the build finds out whether it overflows.
        let fits =
            |unit: &BigRational| size.is_infinite() || size / float(unit) < 2_f64.powi(EXACT_BITS);
        let unit = match exact_unit(forms).filter(fits) {
            Some(unit) => unit,
            None if size.is_normal() => {
                whole_number(2).pow(size.log2().ceil() as i32 - ROUNDED_BITS)
            }
            None => return Err(too_fine()),
        };
        Self::in_unit(forms, unit, flat)
    }

    pub fn in_unit(forms: &[Form], unit: BigRational, flat: &Flat) -> Result<Self, Stop> {
        let mut integers = Vec::new();
        let mut error = 0_f64;
        for form in forms {
            let mut lost = 0.0;
            let mut round = |number: &BigRational, reach: f64| {
                let rounded = (number / &unit).round();
                let change = (number - &rounded * &unit).abs();
                if change.is_positive() {
                    lost += float(&change) * reach;
                }
                let rounded = rounded.to_integer().to_i64();
                rounded
                    .filter(|it| it.unsigned_abs() < INF as u64)
                    .ok_or_else(too_fine)
            };
            let terms = form.terms.iter();
            let terms = terms.map(|(&var, factor)| Ok((round(factor, reach(flat, var))?, var)));
            let terms = terms.collect::<Result<_, Stop>>()?;
            let constant = round(&form.constant, 1.0)?;
            if form
                .parts(flat)
                .any(|part| part > 0.0 && lost > part * MOST_ROUNDING)
            {
                return Err(too_fine());
            }
            error = error.max(form.error + lost);
            integers.push(Sum { terms, constant });
        }
        Ok(Self {
            integers,
            unit,
            error,
        })
    }

    /// The float that `var` is in this unit.
    pub fn form(&self, var: FlatVar) -> Form {
        Form {
            error: self.error,
            ..Form::multiple(self.unit.clone(), var)
        }
    }
}

/// The greatest number of which all factors and constants are multiples, unless it is minute.
fn exact_unit(forms: &[Form]) -> Option<BigRational> {
    const MOST_BITS: u64 = 1200;
    let (mut numerator, mut denominator) = (BigInt::ZERO, BigInt::one());
    for number in forms
        .iter()
        .flat_map(|it| it.terms.values().chain([&it.constant]))
    {
        numerator = numerator.gcd(number.numer());
        denominator = Some(denominator.lcm(number.denom())).filter(|it| it.bits() <= MOST_BITS)?;
    }
    Some(BigRational::new(numerator.max(BigInt::one()), denominator))
}

impl Sum {
    /// Its constant, or a variable that is defined to be it.
    pub fn post(&self, flat: &mut Flat) -> Expr {
        match self.terms[..] {
            [] => return Expr::Int(self.constant),
            [(1, var)] if self.constant == 0 => return Expr::Var(var),
            _ => {}
        }
        let sum = declare(flat, self.range(flat));
        let terms = self.terms.iter().copied().chain([(-1, sum)]);
        let (factors, items): (Vec<_>, Vec<_>) =
            terms.map(|it| (Expr::Int(it.0), Expr::Var(it.1))).unzip();
        let [factors, items] = [factors, items].map(|list| Expr::Array(list.into()));
        post(
            flat,
            "int_lin_eq",
            vec![factors, items, Expr::Int(-self.constant)],
            Some(sum),
        );
        Expr::Var(sum)
    }

    /// Bounds on its values.
    pub fn range(&self, flat: &Flat) -> Ranges {
        let (mut least, mut most) = (self.constant, self.constant);
        for &(factor, var) in &self.terms {
            let domain = &flat.vars[var].domain;
            if !domain.is_finite() || domain.is_empty() {
                return Ranges::all();
            }
            let (lo, hi) = domain.bounds();
            let [lo, hi] = [lo, hi].map(|end| end.saturating_mul(factor));
            least = least.saturating_add(lo.min(hi));
            most = most.saturating_add(lo.max(hi));
        }
        Ranges::range(least, most)
    }

    /// The values that it has over the domains of its variables, unless they are too many.
    pub fn values(&self, flat: &Flat) -> Option<BTreeSet<i64>> {
        let mut sums = BTreeSet::from([self.constant]);
        for &(factor, var) in &self.terms {
            let domain = &flat.vars[var].domain;
            if !domain.is_finite()
                || domain.size().saturating_mul(sums.len() as u64) > 20 * MOST_LISTED as u64
            {
                return None;
            }
            let next = sums.iter().flat_map(|&sum| {
                domain
                    .values()
                    .map(move |value| sum.checked_add(value.checked_mul(factor)?))
            });
            sums = next
                .collect::<Option<BTreeSet<_>>>()
                .filter(|it| it.len() <= MOST_LISTED)?;
        }
        Some(sums)
    }
}

pub(super) fn declare(flat: &mut Flat, domain: Ranges) -> FlatVar {
    let sort = Sort::Int;
    flat.vars.push(Variable { sort, domain })
}

pub(super) fn post(flat: &mut Flat, name: &str, args: Vec<Expr>, defines: Option<FlatVar>) {
    let name = name.into();
    flat.constraints.push(Constraint {
        name,
        args,
        defines,
        place: None,
    });
}

/// The integer, and those of its values, for which `form` stands to 0 as `comparison` says. What is
/// 0 to within the error counts as 0.
pub(super) fn compare(
    form: &Form,
    comparison: Comparison,
    flat: &mut Flat,
) -> Result<(Expr, Ranges), Stop> {
    let terms = Form {
        constant: BigRational::default(),
        ..form.clone()
    };
    let scaled = Scaled::new(&[terms], flat)?;
    let error = BigRational::from_float(scaled.error).ok_or_else(too_fine)?;
    let [low, high] = [-&error, error].map(|it| (it - &form.constant) / &scaled.unit);
    let at_least = Comparison::AtLeast.integers(&low).values();
    let at_most = Comparison::AtMost.integers(&high).values();
    let values = match comparison {
        Comparison::AtLeast => at_least,
        Comparison::AtMost => at_most,
        Comparison::Less => at_least.complement(),
        Comparison::Greater => at_most.complement(),
        Comparison::Equal => at_least.intersect(at_most.ranges()),
        Comparison::Different => at_least.intersect(at_most.ranges()).complement(),
    };
    Ok((scaled.integers[0].post(flat), values))
}
