//! The truth values and the numbers that demands are made of. A Boolean counts as 0 or 1.

use super::{Expansion, Flaw, Result, array};
use crate::base::ranges::{Ranges, saturate};
use crate::minizinc::flatzinc::{Expr, Sort, Variable};

impl Expansion<'_> {
    /// The truth of the constraint `name`.
    pub(super) fn test(&mut self, name: &str, args: impl Into<Vec<Expr>>) -> Result<Expr> {
        let boolean = Variable {
            sort: Sort::Bool,
            domain: Ranges::range(0, 1),
        };
        let with_control = |truth| [args.into(), vec![truth]].concat();
        self.define(boolean, &format!("{name}_reif"), with_control)
    }

    pub(super) fn all(&mut self, truths: Vec<Expr>) -> Result<Expr> {
        self.test("array_bool_and", [array(truths)])
    }

    pub(super) fn any(&mut self, truths: Vec<Expr>) -> Result<Expr> {
        self.test("array_bool_or", [array(truths)])
    }

    /// For each of `items`, the truth of `name(item, other)`.
    pub(super) fn each(&mut self, name: &str, items: &[Expr], other: &Expr) -> Result<Vec<Expr>> {
        let test = |item: &Expr| self.test(name, [item.clone(), other.clone()]);
        items.iter().map(test).collect()
    }

    /// Demands that one of `positive` holds, or that one of `negative` does not.
    pub(super) fn clause(&mut self, positive: Vec<Expr>, negative: Vec<Expr>) -> Result {
        self.demand("bool_clause", [array(positive), array(negative)])
    }

    /// Demands that the sum of `items` compares with `total` as `sign` says, such as `le`.
    pub(super) fn sum(&mut self, items: Vec<Expr>, sign: &str, total: &Expr) -> Result {
        let ones = array(items.iter().map(|_| Expr::Int(1)));
        let args = [ones, array(items), total.clone()];
        self.demand(&format!("int_lin_{sign}"), args)
    }

    /// The truth of `start + length <= point`.
    pub(super) fn ends_by(&mut self, start: &Expr, length: &Expr, point: &Expr) -> Result<Expr> {
        let factors = array([1, 1, -1].map(Expr::Int));
        let items = array([start, length, point].map(Expr::clone));
        self.test("int_lin_le", [factors, items, Expr::Int(0)])
    }

    /// `amount` if `truth` holds, and otherwise 0.
    pub(super) fn if_true(&mut self, truth: Expr, amount: &Expr) -> Result<Expr> {
        let (lo, hi) = self.bounds(amount)?;
        let args = |product| vec![truth, amount.clone(), product];
        self.define(integer(lo.min(0), hi.max(0)), "int_times", args)
    }

    /// `constant` plus each item times its factor.
    pub(super) fn linear(&mut self, addends: &[(i64, &Expr)], constant: i64) -> Result<Expr> {
        let (mut least, mut most) = (i128::from(constant), i128::from(constant));
        for &(factor, item) in addends {
            let ends = <[i64; 2]>::from(self.bounds(item)?);
            let [a, b] = ends.map(|end| i128::from(factor) * i128::from(end));
            (least, most) = (least + a.min(b), most + a.max(b));
        }
        let factors = addends.iter().map(|addend| addend.0).chain([-1]);
        let items = addends.iter().map(|addend| addend.1.clone());
        let args = |total| {
            let factors = array(factors.map(Expr::Int));
            vec![factors, array(items.chain([total])), Expr::Int(-constant)]
        };
        self.define(integer(saturate(least), saturate(most)), "int_lin_eq", args)
    }

    pub(super) fn bounds(&self, item: &Expr) -> Result<(i64, i64)> {
        match item {
            Expr::Int(value) => Ok((*value, *value)),
            Expr::Var(var) => Ok(self.vars[*var].domain.bounds()),
            _ => Err(Flaw::Malformed),
        }
    }

    /// Demands that each of `items` is an index of an array of `length` that starts at `first`.
    pub(super) fn indices(&mut self, items: &[Expr], first: i64, length: usize) -> Result {
        let indices = Expr::Set(Ranges::range(first, first + length as i64 - 1).into());
        let demand = |item: &Expr| self.demand("set_in", [item.clone(), indices.clone()]);
        items.iter().try_for_each(demand)
    }
}

pub(super) fn integer(lo: i64, hi: i64) -> Variable {
    Variable {
        sort: Sort::Int,
        domain: Ranges::range(lo, hi),
    }
}
