//! A price for each link, as an integer.
//!
//! Under any prices, no solution costs less than the sum of each block's cheapest tuple, each extra
//! at its cheapest end, and each link's price times its limit (Lagrangian duality). The LP only
//! proposes prices. They are rounded here, and all that follows from them is exact.

use crate::base::ranges::INF;
use crate::optimise::paths::MAX_COST;
use crate::optimise::program::{Effect, Program};
use crate::optimise::sum::Interval;

/// The finest prices are multiples of 2^-30.
const MAX_SHIFT: u32 = 30;

#[derive(Clone)]
pub(super) struct Prices {
    /// Each price and each cost is multiplied by 2 to this power.
    shift: u32,
    scaled: Vec<i64>,
}

/// Rounds prices so that no path's cost can overflow.
pub(super) struct Rounding {
    /// No tuple and no unit of an extra costs more than this, under prices of at most 1.
    reach: f64,
}

impl Rounding {
    pub fn new(program: &Program) -> Self {
        let kinds = program.kinds.iter().map(|kind| kind.reach());
        let extras = program.extras.iter().map(|extra| extra.effect.reach());
        Self {
            reach: kinds.chain(extras).fold(1.0, f64::max),
        }
    }

    /// A link that has no limit on one side gets no price that would reward that side.
    pub fn prices(&self, proposed: &[f64], links: &[Interval]) -> Prices {
        // Half the room is left for the rounding.
        let room = MAX_COST as f64 / 2.0 / self.reach;
        let allowed = |(&price, link): (&f64, &Interval)| {
            let limit = if price > 0.0 { link.lo } else { link.hi };
            let is_usable = price.is_finite() && limit.abs() != INF;
            if is_usable {
                price.clamp(-room, room)
            } else {
                0.0
            }
        };
        let prices = Vec::from_iter(proposed.iter().zip(links).map(allowed));
        let largest = prices.iter().fold(1.0, |most, price| price.abs().max(most));
        let shift = ((room / largest).log2() as u32).min(MAX_SHIFT);
        let unit = (1_i64 << shift) as f64;
        Prices {
            shift,
            scaled: prices.iter().map(|it| (it * unit).round() as i64).collect(),
        }
    }
}

impl Prices {
    /// The cost of an effect, less what the links pay for it.
    pub fn net(&self, effect: &Effect) -> i64 {
        let paid = effect.entries.iter();
        let paid = paid.map(|&(link, factor)| self.scaled[link as usize] * factor);
        (effect.cost << self.shift) - paid.sum::<i64>()
    }

    /// A cost on the scale of the prices.
    pub fn scale(&self, cost: i64) -> i128 {
        i128::from(cost) << self.shift
    }

    /// What the links add to the bound.
    pub fn of_links(&self, links: &[Interval]) -> Option<i128> {
        let mut each = self.scaled.iter().zip(links);
        each.try_fold(0_i128, |sum, (&price, &link)| {
            sum.checked_add(least_product(price, link)?)
        })
    }

    /// The least integer that is no less than a scaled cost.
    pub fn round_up(&self, scaled: i128) -> i64 {
        crate::base::ranges::saturate(-(-scaled >> self.shift))
    }

    pub fn as_float(&self, scaled: i128) -> f64 {
        scaled as f64 / self.scale(1) as f64
    }
}

/// The least of `factor * value`. `None` if there is no least.
pub(super) fn least_product(factor: i64, values: Interval) -> Option<i128> {
    let value = if factor > 0 { values.lo } else { values.hi };
    (factor == 0 || value.abs() != INF).then(|| i128::from(factor) * i128::from(value))
}
