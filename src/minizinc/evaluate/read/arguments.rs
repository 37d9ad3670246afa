//! The arguments of constraints, and the sums that are made of them.

use std::sync::Arc;

use smallvec::SmallVec;

use super::Reader;
use crate::minizinc::evaluate::is_number;
use crate::minizinc::evaluate::rule::Claim;
use crate::minizinc::evaluate::rule::linear::{Comparison, Linear};
use crate::minizinc::evaluate::store::Cell;
use crate::minizinc::flatzinc::Expr;

/// A shorter array is read again each time, which is faster than looking it up.
const SHORTEST_SHARED: usize = 16;

impl Reader<'_> {
    pub(super) fn constant(&mut self, value: i64) -> Cell {
        if let Some(&cell) = self.constants.get(&value) {
            return cell;
        }
        let cell = self.new_cell((value, value));
        self.constants.insert(value, cell);
        cell
    }

    pub(super) fn cell(&mut self, expr: &Expr) -> Option<Cell> {
        match *expr {
            Expr::Int(value) => Some(self.constant(value)),
            Expr::Var(var) if is_number(self.flat.vars[var].sort) => Some(Cell::of(var)),
            _ => None,
        }
    }

    /// The cells of an array, or the one of anything else.
    pub(super) fn cells(&mut self, expr: &Expr) -> Option<Arc<[Cell]>> {
        let items = expr.items();
        if items.len() < SHORTEST_SHARED {
            return items.iter().map(|item| self.cell(item)).collect();
        }
        if !self.cell_arrays.contains_key(&items.as_ptr()) {
            let cells = items.iter().map(|item| self.cell(item));
            let cells = cells.collect::<Option<_>>()?;
            self.cell_arrays.insert(items.as_ptr(), cells);
        }
        Some(self.cell_arrays[&items.as_ptr()].clone())
    }

    pub(super) fn numbers(&mut self, expr: &Expr) -> Option<Arc<[i64]>> {
        let items = expr.items();
        if items.len() < SHORTEST_SHARED {
            return items.iter().map(number).collect();
        }
        if let Some(numbers) = self.number_arrays.get(&items.as_ptr()) {
            return Some(numbers.clone());
        }
        let numbers: Arc<[i64]> = items.iter().map(number).collect::<Option<_>>()?;
        self.number_arrays.insert(items.as_ptr(), numbers.clone());
        Some(numbers)
    }

    /// That a sum compares with `constant` as `relation` says, which is `eq`, `lt` or the like.
    pub(super) fn sum(
        &self,
        terms: impl IntoIterator<Item = (i64, Cell)>,
        relation: &str,
        constant: i64,
    ) -> Option<Claim> {
        let (comparison, sign, gap) = match relation {
            "eq" => (Comparison::Equal, 1, 0),
            "ne" => (Comparison::Unequal, 1, 0),
            "le" => (Comparison::AtMost, 1, 0),
            "lt" => (Comparison::AtMost, 1, 1),
            "ge" => (Comparison::AtMost, -1, 0),
            "gt" => (Comparison::AtMost, -1, 1),
            _ => return None,
        };
        let mut linear = Linear {
            terms: SmallVec::new(),
            comparison,
            constant: i128::from(sign * constant - gap),
        };
        // With room to spare, so that differences of sums fit too.
        let mut room = i128::MAX / 4;
        for (factor, cell) in terms {
            let (lo, hi) = self.network.bounds[cell.index()];
            room -= i128::from(factor.abs()) * i128::from(lo.abs().max(hi.abs()));
            if room < 0 {
                return None;
            } else if lo == hi {
                linear.constant -= i128::from(sign * factor) * i128::from(lo);
            } else if factor != 0 {
                linear.terms.push((sign * factor, cell));
            }
        }
        Some(Claim::Linear(linear))
    }

    pub(super) fn compare(&self, left: Cell, relation: &str, right: Cell) -> Option<Claim> {
        self.sum([(1, left), (-1, right)], relation, 0)
    }

    /// That the number of `truths` that are true compares so with `total`.
    pub(super) fn count(&self, truths: &[Cell], relation: &str, total: Cell) -> Option<Claim> {
        let terms = truths.iter().map(|&truth| (1, truth));
        self.sum(terms.chain([(-1, total)]), relation, 0)
    }

    /// That at least `count` of these Booleans are as they should be: true, or false.
    pub(super) fn at_least(&self, trues: &[Cell], falses: &[Cell], count: i64) -> Option<Claim> {
        let terms = trues.iter().map(|&cell| (1, cell));
        let terms = terms.chain(falses.iter().map(|&cell| (-1, cell)));
        self.sum(terms, "ge", count - falses.len() as i64)
    }
}

pub(super) fn number(expr: &Expr) -> Option<i64> {
    match *expr {
        Expr::Int(value) => Some(value),
        _ => None,
    }
}
