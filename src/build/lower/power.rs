//! `pow(x, y)`, as a switch over the exponent.
//!
//! It is `1 div pow(x, -y)` for negative `y`. A power too large for the result's domain is
//! undefined, which keeps every term within 62 bits.

use super::Lowering;
use super::argument::constant;
use super::builtin::Partial;
use crate::base::budget::Stop;
use crate::base::ranges::{INF, Ranges};
use crate::build::problem::interval::{self, Interval};
use crate::build::problem::overflow;
use crate::build::problem::terms::{Addend, Binary, Term, Terms, case};
use crate::diagram::mdd::Branch;
use crate::minizinc::flatzinc::Expr;

/// Above this exponent, only the powers of -1, 0 and 1 fit.
const MAX_EXPONENT: i64 = 62;

/// The power for some exponents.
struct Case {
    exponents: Interval,
    value: Term,
    is_defined: Term,
}

pub(super) fn power(cx: &mut Lowering<'_>, args: &[Expr]) -> Result<Partial, Stop> {
    let base = cx.int(&args[0])?;
    let exponent = cx.int(&args[1])?;
    let (least, most) = cx.problem.terms.bounds(exponent);
    let (_, largest_base) = interval::abs(cx.problem.terms.bounds(base));
    let limit = match &args[2] {
        Expr::Var(result) => interval::abs(cx.vars[*result].domain.bounds()).1,
        result => constant(result)?.abs(),
    };
    if limit == INF && largest_base > root(INF - 1, most.clamp(1, MAX_EXPONENT + 1)) {
        return Err(overflow());
    }
    let mut cases = Vec::new();
    for exponent in least.max(0)..=most.min(MAX_EXPONENT) {
        cases.push(product(cx, base, exponent, limit.clamp(1, INF - 1)));
    }
    let terms = &mut cx.problem.terms;
    if least < 0 || most > MAX_EXPONENT {
        let value = power_of_unit(terms, base, exponent);
        let negative = Case {
            exponents: (-INF, -1),
            value,
            is_defined: terms.differ(base, Term::ZERO),
        };
        cases.insert(0, negative);
        cases.push(Case {
            exponents: (MAX_EXPONENT + 1, INF),
            value,
            is_defined: terms.within(base, &Ranges::range(-1, 1)),
        });
    }
    let value = terms.switch(exponent, &branches(&cases, |case| case.value));
    let is_defined = terms.switch(exponent, &branches(&cases, |case| case.is_defined));
    Ok(Partial::int(value, is_defined))
}

fn branches(cases: &[Case], field: fn(&Case) -> Term) -> Vec<Branch<Term>> {
    let branches = cases.iter().map(|case| Branch {
        lo: case.exponents.0,
        hi: case.exponents.1,
        to: field(case),
    });
    branches.collect()
}

/// `base` multiplied `exponent` times, which is defined where its size is at most `limit`.
fn product(cx: &mut Lowering<'_>, base: Term, exponent: i64, limit: i64) -> Case {
    let mut value = Term::ONE;
    let mut largest = INF;
    if exponent > 0 {
        largest = root(limit, exponent);
        let factor = cx.clamp(base, (-largest, largest));
        for _ in 0..exponent {
            value = cx.problem.terms.binary(Binary::Times, value, factor);
        }
    }
    Case {
        exponents: (exponent, exponent),
        value,
        is_defined: cx
            .problem
            .terms
            .within(base, &Ranges::range(-largest, largest)),
    }
}

/// The power if `base` is -1 or 1, and otherwise 0.
fn power_of_unit(terms: &mut Terms, base: Term, exponent: Term) -> Term {
    let two = terms.constant(2);
    let parity = terms.binary(Binary::Mod, exponent, two);
    let is_odd = terms.differ(parity, Term::ZERO);
    let sign = terms.linear(&[Addend::new(-2, is_odd)], 1);
    terms.switch(base, &[case(-1, sign), case(1, Term::ONE)])
}

/// The greatest base whose `exponent`th power is at most `limit`.
fn root(limit: i64, exponent: i64) -> i64 {
    let mut base: i64 = 0;
    for bit in (0..MAX_EXPONENT).rev() {
        let larger = base | 1 << bit;
        if larger
            .checked_pow(exponent as u32)
            .is_some_and(|power| power <= limit)
        {
            base = larger;
        }
    }
    base
}
