//! Tables with costs, which together stand for the objective.

use super::factor::{Factor, take_least};

/// Costs count in this part of a unit of the objective, so that they can be shared out evenly.
pub(super) const PRECISION: i64 = 1 << 10;

/// Invariant: each solution has a row in every factor, and its scaled objective is at least `floor`
/// plus the costs of those rows.
#[derive(Clone)]
pub(super) struct Network {
    pub floor: i64,
    pub factors: Vec<Factor>,
}

impl Network {
    /// Moves the least cost of each factor into the floor.
    pub fn raise_floor(&mut self) {
        for factor in &mut self.factors {
            self.floor += take_least(&mut factor.costs);
        }
    }
}
