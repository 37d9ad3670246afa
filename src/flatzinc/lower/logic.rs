//! Boolean connectives, and `if` with variable conditions.

use super::builtin::{Builtin, Form, Partial};
use super::integer::total;
use super::{Lowering, malformed};
use crate::base::budget::Stop;
use crate::flatzinc::Expr;
use crate::problem::terms::{Binary, Fold, Term};

pub(super) fn builtin(name: &str) -> Option<Builtin> {
    use Form::{Equation, Function, Test};
    Some(match name {
        "bool_not" => (
            2,
            Equation(|a| {
                Ok(vec![
                    (1, a[0].clone()),
                    (1, a[1].clone()),
                    (-1, Expr::Int(1)),
                ])
            }),
        ),
        "bool_and" => (2, Test(|cx, a| cx.connect(Fold::And, a, &[]))),
        "bool_or" => (2, Test(|cx, a| cx.connect(Fold::Or, a, &[]))),
        "bool_le" => (2, Test(|cx, a| cx.connect(Fold::Or, &a[1..], &a[..1]))),
        "bool_lt" => (2, Test(|cx, a| cx.connect(Fold::And, &a[1..], &a[..1]))),
        "bool_ge" => (2, Test(|cx, a| cx.connect(Fold::Or, &a[..1], &a[1..]))),
        "bool_gt" => (2, Test(|cx, a| cx.connect(Fold::And, &a[..1], &a[1..]))),
        "bool_clause" => (
            2,
            Test(|cx, a| cx.connect(Fold::Or, a[0].items(), a[1].items())),
        ),
        "array_bool_and" => (1, Test(|cx, a| cx.connect(Fold::And, a[0].items(), &[]))),
        "array_bool_or" => (1, Test(|cx, a| cx.connect(Fold::Or, a[0].items(), &[]))),
        "bool_xor" => (2, Test(|cx, a| cx.odd(a))),
        "array_bool_xor" => (1, Test(|cx, a| cx.odd(a[0].items()))),
        "mddc_if_int" | "mddc_if_bool" => (3, Function(2, |cx, a| cx.conditional(a))),
        _ => return None,
    })
}

impl Lowering<'_> {
    fn connect(&mut self, kind: Fold, positive: &[Expr], negative: &[Expr]) -> Result<Term, Stop> {
        let mut truths: Vec<Term> = positive
            .iter()
            .chain(negative)
            .map(|item| self.truth(item))
            .collect::<Result<_, _>>()?;
        truths[positive.len()..]
            .iter_mut()
            .for_each(|truth| *truth = self.problem.terms.not(*truth));
        Ok(self.problem.terms.fold(kind, &truths))
    }

    fn odd(&mut self, items: &[Expr]) -> Result<Term, Stop> {
        let count = self.sum(
            &items
                .iter()
                .map(|item| (1, item.clone()))
                .collect::<Vec<_>>(),
        )?;
        let terms = &mut self.problem.terms;
        let two = terms.constant(2);
        let parity = if items.len() < 3 {
            count
        } else {
            terms.binary(Binary::Mod, count, two)
        };
        Ok(terms.truth(parity))
    }

    /// The branch of the first condition that holds. The last condition is `true`.
    fn conditional(&mut self, args: &[Expr]) -> Result<Partial, Stop> {
        let (conditions, branches) = (self.truths(&args[0])?, self.ints(&args[1])?);
        if conditions.last() != Some(&Term::TRUE) || conditions.len() != branches.len() {
            return Err(malformed("a list of conditions that ends in `true`"));
        }
        let cases = conditions.into_iter().zip(branches).rev();
        Ok(total(cases.fold(
            Term::ZERO,
            |otherwise, (condition, branch)| {
                self.problem.terms.choose(condition, branch, otherwise)
            },
        )))
    }
}
