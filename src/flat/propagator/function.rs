//! Products, quotients, remainders and extremes, propagated by bounds.

use super::bounds::{self, Interval};
use super::rule::Operand;
use super::store::{Failed, Propagation, Store};
use crate::minizinc::flatzinc::meaning::Operation;

pub(super) struct Function {
    pub operation: Operation,
    /// At least one.
    pub operands: Vec<Operand>,
    pub result: Operand,
}

/// Which end of a domain is being moved inward.
#[derive(Clone, Copy)]
enum End {
    Low,
    High,
}

impl Function {
    pub fn propagate(&self, store: &mut Store) -> Propagation {
        let mut operands: Vec<Interval> = self
            .operands
            .iter()
            .map(|&operand| store.bounds(operand))
            .collect();
        let (lo, hi) = self.image(&operands).ok_or(Failed)?;
        store.keep_between(self.result, lo, hi)?;
        let result = store.bounds(self.result);
        for (position, &operand) in self.operands.iter().enumerate() {
            let lo = self.outermost(&mut operands, position, result, End::Low);
            let hi = self.outermost(&mut operands, position, result, End::High);
            store.keep_between(operand, lo.ok_or(Failed)?, hi.ok_or(Failed)?)?;
        }
        Ok(())
    }

    /// Bounds on the result, or `None` if it is undefined.
    fn image(&self, operands: &[Interval]) -> Option<Interval> {
        if operands.iter().all(|(lo, hi)| lo == hi) {
            let values: Vec<i64> = operands.iter().map(|operand| operand.0).collect();
            return self.evaluate(&values).map(|value| (value, value));
        }
        let lows = operands.iter().map(|operand| operand.0);
        let highs = operands.iter().map(|operand| operand.1);
        match self.operation {
            Operation::Div | Operation::Mod if operands[1] == (0, 0) => None,
            Operation::Times => Some(bounds::product(operands[0], operands[1])),
            Operation::Div => Some(bounds::quotient(operands[0], operands[1])),
            Operation::Mod => Some(bounds::remainder(operands[0], operands[1])),
            Operation::Abs => Some(bounds::magnitude(operands[0])),
            Operation::Min => lows.min().zip(highs.min()),
            Operation::Max => lows.max().zip(highs.max()),
        }
    }

    /// The result for fixed operands.
    fn evaluate(&self, values: &[i64]) -> Option<i64> {
        match self.operation {
            Operation::Times => values[0].checked_mul(values[1]),
            Operation::Div => values[0].checked_div(values[1]),
            Operation::Mod => values[0].checked_rem(values[1]),
            Operation::Abs => values[0].checked_abs(),
            Operation::Min => values.iter().copied().min(),
            Operation::Max => values.iter().copied().max(),
        }
    }

    /// The value nearest to one end of an operand for which the bounds allow `result`.
    fn outermost(
        &self,
        operands: &mut [Interval],
        position: usize,
        result: Interval,
        end: End,
    ) -> Option<i64> {
        let whole = operands[position];
        let mut waiting = vec![whole];
        let outer = match end {
            End::Low => whole.0,
            End::High => whole.1,
        };
        waiting.push((outer, outer));
        let mut found = None;
        // The bounds may allow the result on every interval but on none of its single values. The
        // bisection would then visit each value, so it is cut off and the end stays.
        for _ in 0..128 {
            let Some((lo, hi)) = waiting.pop() else { break };
            operands[position] = (lo, hi);
            let image = self.image(operands);
            if image.is_none_or(|(least, most)| most < result.0 || result.1 < least) {
                continue;
            }
            let middle = lo + (hi - lo) / 2;
            match end {
                _ if lo == hi => {
                    found = Some(lo);
                    break;
                }
                End::Low => waiting.extend([(middle + 1, hi), (lo, middle)]),
                End::High => waiting.extend([(lo, middle), (middle + 1, hi)]),
            }
        }
        operands[position] = whole;
        found.or(waiting.last().map(|_| outer))
    }
}
