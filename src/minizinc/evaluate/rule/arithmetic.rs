//! Arithmetic that is not linear.

use std::sync::Arc;

use crate::base::ranges::INF;
use crate::minizinc::evaluate::store::{Cell, Conflict, Narrowed, Store};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Operator {
    Times,
    /// It rounds towards zero.
    Div,
    /// The remainder has the sign of the dividend.
    Mod,
    Pow,
    /// Of the left operand.
    Abs,
}

pub(crate) struct Operation {
    pub operator: Operator,
    pub left: Cell,
    pub right: Cell,
    pub result: Cell,
}

enum Value {
    Is(i128),
    Undefined,
    /// Solvers differ on a power with a negative exponent.
    Disputed,
}

impl Operation {
    pub(super) fn enforce(&self, store: &mut Store<'_>) -> Narrowed {
        match self.value(store) {
            Some(Value::Is(value)) => store.fix(self.result, value),
            Some(Value::Undefined) => Err(Conflict),
            Some(Value::Disputed) => Ok(()),
            None => self.narrow(store),
        }
    }

    pub(super) fn truth(&self, store: &mut Store<'_>) -> Option<bool> {
        match self.value(store)? {
            Value::Is(value) => Some(value == store.value(self.result)?.into()),
            Value::Undefined => Some(false),
            Value::Disputed => None,
        }
    }

    /// There is none until both operands are fixed.
    fn value(&self, store: &mut Store<'_>) -> Option<Value> {
        let left = i128::from(store.value(self.left)?);
        let right = i128::from(store.value(self.right)?);
        Some(match self.operator {
            Operator::Div | Operator::Mod if right == 0 => Value::Undefined,
            Operator::Pow if right < 0 => {
                store.is_unsure = true;
                Value::Disputed
            }
            Operator::Times => Value::Is(left * right),
            Operator::Div => Value::Is(left / right),
            Operator::Mod => Value::Is(left % right),
            Operator::Pow => Value::Is(power(left, right)),
            Operator::Abs => Value::Is(left.abs()),
        })
    }

    fn narrow(&self, store: &mut Store<'_>) -> Narrowed {
        let (left, right) = (store.wide(self.left), store.wide(self.right));
        let size = |(lo, hi): (i128, i128)| lo.abs().max(hi.abs());
        match self.operator {
            Operator::Times => {
                let (lo, hi) = corners(left, right, |left, right| left * right);
                store.narrow(self.result, lo, hi)?;
                self.narrow_factor(self.left, self.right, store)?;
                self.narrow_factor(self.right, self.left, store)
            }
            Operator::Div if right.0 > 0 || right.1 < 0 => {
                let (lo, hi) = corners(left, right, |left, right| left / right);
                store.narrow(self.result, lo, hi)
            }
            Operator::Mod => {
                let most = size(right) - 1;
                let (lo, hi) = (left.0.min(0).max(-most), left.1.max(0).min(most));
                store.narrow(self.result, lo, hi)
            }
            Operator::Abs => {
                store.narrow(self.result, left.0.max(-left.1).max(0), size(left))?;
                let (_, most) = store.wide(self.result);
                store.narrow(self.left, -most, most)
            }
            Operator::Div | Operator::Pow => Ok(()),
        }
    }

    /// Divides the product by the `other` factor, where that cannot be zero.
    fn narrow_factor(&self, factor: Cell, other: Cell, store: &mut Store<'_>) -> Narrowed {
        let (product, other) = (store.wide(self.result), store.wide(other));
        let is_bounded = product.0 > (-INF).into() && product.1 < INF.into();
        if !is_bounded || (other.0 <= 0 && 0 <= other.1) {
            return Ok(());
        }
        // The quotient is whole, so it lies within these ends however they are rounded.
        let (lo, hi) = corners(product, other, |product, other| product / other);
        store.narrow(factor, lo, hi)
    }
}

/// The least and the greatest result at the ends of two ranges.
fn corners(left: (i128, i128), right: (i128, i128), apply: fn(i128, i128) -> i128) -> (i128, i128) {
    let [a, b] = [right.0, right.1].map(|right| apply(left.0, right));
    let [c, d] = [right.0, right.1].map(|right| apply(left.1, right));
    (a.min(b).min(c).min(d), a.max(b).max(c).max(d))
}

/// It saturates. `exponent` is not negative.
fn power(base: i128, exponent: i128) -> i128 {
    // Past 128, only the exponent's parity makes a difference.
    base.saturating_pow(exponent.min(128 + exponent % 2) as u32)
}

/// The greatest or the least of some items, of which there is at least one.
pub(crate) struct Extremum {
    pub is_greatest: bool,
    pub items: Arc<[Cell]>,
    pub result: Cell,
}

impl Extremum {
    pub(super) fn enforce(&self, store: &mut Store<'_>) -> Narrowed {
        let (lo, hi) = self.range(store);
        store.narrow(self.result, lo.into(), hi.into())?;
        let (lo, hi) = store.wide(self.result);
        for &item in self.items.iter() {
            match self.is_greatest {
                true => store.at_most(item, hi)?,
                false => store.at_least(item, lo)?,
            }
        }
        Ok(())
    }

    pub(super) fn truth(&self, store: &Store<'_>) -> Option<bool> {
        let (lo, hi) = self.range(store);
        let result = store.value(self.result)?;
        (lo == hi).then_some(lo == result)
    }

    fn range(&self, store: &Store<'_>) -> (i64, i64) {
        let pick = if self.is_greatest { i64::max } else { i64::min };
        let ranges = self.items.iter().map(|&item| store.bounds(item));
        let range = ranges.reduce(|a, b| (pick(a.0, b.0), pick(a.1, b.1)));
        range.expect("there is an item")
    }
}
