//! A constraint's arguments as terms and as constants.

use super::{Lowering, Value};
use crate::base::budget::Stop;
use crate::build::problem::overflow;
use crate::build::problem::terms::{Addend, Term};
use crate::minizinc::flatzinc::Expr;

impl Lowering<'_> {
    pub(super) fn int(&mut self, expr: &Expr) -> Result<Term, Stop> {
        match expr {
            Expr::Int(value) => Ok(self.problem.terms.constant(*value)),
            Expr::Var(var) => match self.value(*var)? {
                Value::Int(term) => Ok(term),
                Value::Set(_) => Err(malformed("an integer")),
            },
            Expr::Other => Err(overflow()),
            Expr::Float(_) => Err(super::float()),
            _ => Err(malformed("an integer")),
        }
    }

    pub(super) fn ints(&mut self, items: &[Expr]) -> Result<Vec<Term>, Stop> {
        items.iter().map(|item| self.int(item)).collect()
    }

    pub(super) fn truth(&mut self, expr: &Expr) -> Result<Term, Stop> {
        self.int(expr).map(|term| self.problem.terms.truth(term))
    }

    pub(super) fn truths(&mut self, items: &[Expr]) -> Result<Vec<Term>, Stop> {
        items.iter().map(|item| self.truth(item)).collect()
    }

    pub(super) fn sum(&mut self, addends: &[Addend<Expr>]) -> Result<Term, Stop> {
        let mut lowered = Vec::with_capacity(addends.len());
        for addend in addends {
            lowered.push(Addend::new(addend.factor, self.int(&addend.term)?));
        }
        Ok(self.problem.terms.linear(&lowered, 0))
    }
}

pub(super) fn constant(expr: &Expr) -> Result<i64, Stop> {
    match expr {
        Expr::Int(value) => Ok(*value),
        Expr::Other => Err(overflow()),
        _ => Err(malformed("a constant")),
    }
}

pub(super) fn constants(array: &Expr) -> Result<Vec<i64>, Stop> {
    array.items().iter().map(constant).collect()
}

pub(super) fn malformed(expected: &str) -> Stop {
    Stop::unsupported(format!(
        "a FlatZinc constraint has an argument that is not {expected}; write it with `minizinc -c`"
    ))
}
