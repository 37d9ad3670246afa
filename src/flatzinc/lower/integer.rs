//! Comparisons, arithmetic and array elements, with MiniZinc's semantics.

use super::builtin::{Addends, Builtin, Form, Partial};
use super::{Lowering, Value, constants, malformed};
use crate::base::budget::Stop;
use crate::base::ranges::{INF, Ranges};
use crate::flatzinc::Expr;
use crate::mdd::Branch;
use crate::problem::terms::{Binary, Fold, Term};
use crate::problem::{interval, overflow};

pub(super) fn builtin(name: &str) -> Option<Builtin> {
    use Form::{Equation, Function, Test};
    Some(match name {
        "int_eq" | "bool_eq" | "bool2int" => (2, Equation(|a| Ok(difference(a)))),
        "int_ne" | "bool_ne" => (
            2,
            Test(|cx, a| cx.compare(&difference(a), Ranges::single(0).complement())),
        ),
        "int_le" => (
            2,
            Test(|cx, a| cx.compare(&difference(a), Ranges::range(-INF, 0))),
        ),
        "int_lt" => (
            2,
            Test(|cx, a| cx.compare(&difference(a), Ranges::range(-INF, -1))),
        ),
        "int_ge" => (
            2,
            Test(|cx, a| cx.compare(&difference(a), Ranges::range(0, INF))),
        ),
        "int_gt" => (
            2,
            Test(|cx, a| cx.compare(&difference(a), Ranges::range(1, INF))),
        ),
        "int_lin_eq" | "bool_lin_eq" => (3, Equation(linear)),
        "int_lin_ne" | "bool_lin_ne" => (
            3,
            Test(|cx, a| cx.compare(&linear(a)?, Ranges::single(0).complement())),
        ),
        "int_lin_le" | "bool_lin_le" => (
            3,
            Test(|cx, a| cx.compare(&linear(a)?, Ranges::range(-INF, 0))),
        ),
        "int_lin_lt" | "bool_lin_lt" => (
            3,
            Test(|cx, a| cx.compare(&linear(a)?, Ranges::range(-INF, -1))),
        ),
        "int_lin_ge" | "bool_lin_ge" => (
            3,
            Test(|cx, a| cx.compare(&linear(a)?, Ranges::range(0, INF))),
        ),
        "int_lin_gt" | "bool_lin_gt" => (
            3,
            Test(|cx, a| cx.compare(&linear(a)?, Ranges::range(1, INF))),
        ),
        "int_plus" => (
            3,
            Equation(|a| Ok([1, 1, -1].into_iter().zip(a.iter().cloned()).collect())),
        ),
        "int_abs" => (
            2,
            Function(1, |cx, a| {
                cx.int(&a[0]).map(|term| total(cx.problem.terms.abs(term)))
            }),
        ),
        "int_times" => (3, Function(2, |cx, a| cx.binary(Binary::Times, a))),
        "int_div" => (3, Function(2, |cx, a| cx.binary(Binary::Div, a))),
        "int_mod" => (3, Function(2, |cx, a| cx.binary(Binary::Mod, a))),
        "int_pow" | "int_pow_fixed" => (3, Function(2, |cx, a| cx.power(a))),
        "int_min" => (3, Function(2, |cx, a| cx.extreme(Fold::Min, &a[..2]))),
        "int_max" => (3, Function(2, |cx, a| cx.extreme(Fold::Max, &a[..2]))),
        "array_int_minimum" => (2, Function(0, |cx, a| cx.extreme(Fold::Min, a[1].items()))),
        "array_int_maximum" => (2, Function(0, |cx, a| cx.extreme(Fold::Max, a[1].items()))),
        "array_int_element"
        | "array_var_int_element"
        | "array_bool_element"
        | "array_var_bool_element" => (3, Function(2, |cx, a| cx.element(a))),
        _ => return None,
    })
}

pub(super) fn total(term: Term) -> Partial {
    (Value::Int(term), Term::TRUE)
}

/// The cases of a switch over the positions 1, 2, … of `items`.
pub(super) fn positions(items: impl IntoIterator<Item = Term>) -> Vec<Branch<Term>> {
    items
        .into_iter()
        .zip(1..)
        .map(|(to, at)| Branch { lo: at, hi: at, to })
        .collect()
}

fn difference(args: &[Expr]) -> Addends {
    vec![(1, args[0].clone()), (-1, args[1].clone())]
}

fn linear(args: &[Expr]) -> Result<Addends, Stop> {
    let (factors, items) = (constants(&args[0])?, args[1].items());
    if factors.len() != items.len() {
        return Err(malformed("as long as its factors"));
    }
    Ok(factors
        .into_iter()
        .zip(items.iter().cloned())
        .chain([(-1, args[2].clone())])
        .collect())
}

/// The greatest base whose `exponent`th power is at most `limit`.
fn root(limit: i64, exponent: u32) -> i64 {
    let fits = |base: i64| {
        base.checked_pow(exponent)
            .is_some_and(|power| power <= limit)
    };
    (0..62).rev().fold(0, |base, bit| {
        if fits(base | 1 << bit) {
            base | 1 << bit
        } else {
            base
        }
    })
}

impl Lowering<'_> {
    fn compare(&mut self, addends: &[(i64, Expr)], set: Ranges) -> Result<Term, Stop> {
        self.sum(addends)
            .map(|sum| self.problem.terms.within(sum, &set))
    }

    fn binary(&mut self, kind: Binary, args: &[Expr]) -> Result<Partial, Stop> {
        let (a, b) = (self.int(&args[0])?, self.int(&args[1])?);
        let terms = &mut self.problem.terms;
        let is_defined = if kind == Binary::Times {
            Term::TRUE
        } else {
            terms.differ(b, Term::ZERO)
        };
        Ok((Value::Int(terms.binary(kind, a, b)), is_defined))
    }

    fn extreme(&mut self, kind: Fold, items: &[Expr]) -> Result<Partial, Stop> {
        let items: Vec<Term> = items
            .iter()
            .map(|item| self.int(item))
            .collect::<Result<_, _>>()?;
        Ok((
            Value::Int(self.problem.terms.fold(kind, &items)),
            if items.is_empty() {
                Term::FALSE
            } else {
                Term::TRUE
            },
        ))
    }

    fn element(&mut self, args: &[Expr]) -> Result<Partial, Stop> {
        let (index, items) = (self.int(&args[0])?, self.ints(&args[1])?);
        let terms = &mut self.problem.terms;
        let in_range = terms.within(index, &Ranges::range(1, items.len() as i64));
        Ok((Value::Int(terms.switch(index, &positions(items))), in_range))
    }

    /// `pow(x, y)` is `1 div pow(x, -y)` for negative `y`. A power too large for the result's domain is undefined,
    /// which keeps every term within 62 bits.
    fn power(&mut self, args: &[Expr]) -> Result<Partial, Stop> {
        let (base, exponent) = (self.int(&args[0])?, self.int(&args[1])?);
        let ((least, most), size) = (
            self.problem.terms.bounds(exponent),
            interval::abs(self.problem.terms.bounds(base)).1,
        );
        let limit = match &args[2] {
            Expr::Var(result) => interval::abs(self.flat.vars[*result].domain.bounds()).1,
            result => super::constant(result)?.abs(),
        };
        if limit == INF && size > root(INF - 1, most.clamp(1, 63) as u32) {
            return Err(overflow());
        }
        let (mut values, mut defined) = (Vec::new(), Vec::new());
        for power in least.max(0)..=most.min(62) {
            let largest = if power == 0 {
                INF
            } else {
                root(limit.clamp(1, INF - 1), power as u32)
            };
            let factor = if power == 0 {
                base
            } else {
                self.clamp(base, (-largest, largest))
            };
            let terms = &mut self.problem.terms;
            let product = (0..power).fold(Term::TRUE, |product, _| {
                terms.binary(Binary::Times, product, factor)
            });
            values.push(Branch {
                lo: power,
                hi: power,
                to: product,
            });
            defined.push(Branch {
                lo: power,
                hi: power,
                to: terms.within(base, &Ranges::range(-largest, largest)),
            });
        }
        if least < 0 || most > 62 {
            let terms = &mut self.problem.terms;
            let two = terms.constant(2);
            let parity = terms.binary(Binary::Mod, exponent, two);
            let odd = terms.differ(parity, Term::ZERO);
            let sign = terms.linear(&[(-2, odd)], 1);
            let unit = terms.switch(
                base,
                &[
                    Branch {
                        lo: -1,
                        hi: -1,
                        to: sign,
                    },
                    Branch {
                        lo: 1,
                        hi: 1,
                        to: Term::TRUE,
                    },
                ],
            );
            values.insert(
                0,
                Branch {
                    lo: -INF,
                    hi: -1,
                    to: unit,
                },
            );
            values.push(Branch {
                lo: 63,
                hi: INF,
                to: unit,
            });
            defined.insert(
                0,
                Branch {
                    lo: -INF,
                    hi: -1,
                    to: terms.differ(base, Term::ZERO),
                },
            );
            defined.push(Branch {
                lo: 63,
                hi: INF,
                to: terms.within(base, &Ranges::range(-1, 1)),
            });
        }
        Ok((
            Value::Int(self.problem.terms.switch(exponent, &values)),
            self.problem.terms.switch(exponent, &defined),
        ))
    }
}
