//! A network as the tables and the sum that a solver gets.

use super::factor::Factor;
use super::network::{Network, PRECISION};
use super::objective::{MAX_NUMBER, Objective};
use super::witness::Witness;
use crate::base::budget::{Budget, Stop};
use crate::diagram::mdd::Mdd;
use crate::diagram::mdd::algebra::{Gauge, Rows};
use crate::flat::cluster::Addend;
use crate::flat::graph::ConstraintId;
use crate::flat::thresholds::SIGNIFICANT_BITS;
use crate::minizinc::flatzinc::FlatVar;
use crate::minizinc::target::Target;

/// Invariant: in every solution, `scaled` is at least `floor` plus the regrets of the tables.
pub(in crate::flat) struct Bound {
    pub scaled: Addend,
    pub floor: i64,
    pub tables: Vec<RegretTable>,
    /// The constraint that adds up the objective.
    pub sum: ConstraintId,
    /// The best value that the objective seems to have without the tables.
    pub before: i64,
}

/// A table whose last column is the regret: how much its row makes the objective worse.
pub(in crate::flat) struct RegretTable {
    /// Without the regret.
    pub columns: Vec<FlatVar>,
    pub relation: Mdd,
}

impl Bound {
    /// The best value that the objective can have with the tables.
    pub fn after(&self) -> i64 {
        best_value(self.scaled, self.floor)
    }
}

/// The best value of the objective for which `scaled` is at least `floor`.
fn best_value(scaled: Addend, floor: i64) -> i64 {
    scaled.factor.signum() * divided_up(floor, scaled.factor.abs())
}

fn divided_up(dividend: i64, divisor: i64) -> i64 {
    -(-dividend).div_euclid(divisor)
}

/// A bound before its tables are made. It has the same invariant, and each factor has a cost.
pub(super) struct Draft {
    scaled: Addend,
    floor: i64,
    factors: Vec<Factor>,
}

impl Draft {
    /// It counts in `scale` parts of a unit, and has only the variables that `stays` accepts. The
    /// regrets are rounded down, and the floor can be rounded up as all the rest is whole.
    pub fn of(
        network: &Network,
        objective: &Objective,
        scale: i64,
        stays: impl Fn(FlatVar) -> bool,
    ) -> Self {
        debug_assert_eq!(PRECISION % scale, 0);
        let unit = PRECISION / scale;
        let mut factors = Vec::new();
        for factor in network.factors.iter().filter(|factor| factor.has_costs()) {
            let mut factor = factor.clone();
            if !factor.vars.iter().all(|&var| stays(var)) {
                factor = factor.split(&stays);
            }
            for cost in &mut factor.costs {
                *cost = rounded_down(*cost / unit);
            }
            factors.extend(Some(factor).filter(Factor::has_costs));
        }
        Self {
            scaled: Addend {
                factor: objective.scaled.factor * scale,
                ..objective.scaled
            },
            floor: divided_up(network.floor, unit),
            factors,
        }
    }

    /// The numbers that a solver has to read and to set up.
    pub fn cells(&self, target: &Target) -> usize {
        let cells = self.factors.iter().map(Factor::size);
        // A solver that learns makes a literal for each value between a column's bounds.
        let with_literals = self.factors.iter().filter(|_| target.learns);
        cells.chain(with_literals.map(literals)).sum()
    }

    /// Whether its invariant holds for one solution.
    pub fn allows(&self, witness: &Witness) -> bool {
        let factors = self.factors.iter();
        let regrets = factors.map(|factor| factor.cost_at(|var| witness.value(var)));
        let reached = self.scaled.factor * witness.value(self.scaled.var);
        let total: Option<i64> = regrets.sum();
        total.is_some_and(|total| self.floor + total <= reached)
    }

    /// `plain` is the least that the objective's own `scaled` seems to be without the tables.
    pub fn finish(self, objective: &Objective, plain: i64, budget: &Budget) -> Result<Bound, Stop> {
        let mut gauge = Gauge::new(budget);
        let tables = self.factors.into_iter();
        let tables = tables.map(|factor| RegretTable::of(factor, &mut gauge));
        Ok(Bound {
            scaled: self.scaled,
            floor: self.floor,
            tables: tables.collect::<Result<_, _>>()?,
            sum: objective.sums[0],
            before: best_value(objective.scaled, plain),
        })
    }
}

/// The number of values between the bounds of each column, and up to the greatest cost.
fn literals(factor: &Factor) -> usize {
    let mut literals = factor.costs.iter().copied().max().unwrap_or(0) as usize;
    for column in 0..factor.vars.len() {
        let lo = factor.column(column).min().unwrap_or(0);
        let hi = factor.column(column).max().unwrap_or(0);
        literals += hi.abs_diff(lo) as usize;
    }
    literals
}

fn rounded_down(regret: i64) -> i64 {
    debug_assert!(regret >= 0);
    let regret = regret.min(MAX_NUMBER);
    let dropped = (i64::BITS - regret.leading_zeros()).saturating_sub(SIGNIFICANT_BITS);
    regret >> dropped << dropped
}

impl RegretTable {
    fn of(factor: Factor, gauge: &mut Gauge) -> Result<Self, Stop> {
        let arity = factor.vars.len() + 1;
        let mut rows = Rows::new(arity);
        let mut row = Vec::new();
        for (index, &cost) in factor.costs.iter().enumerate() {
            row.clear();
            row.extend(factor.row(index).iter().map(|&value| i64::from(value)));
            row.push(cost);
            rows.push(&row);
        }
        Ok(Self {
            relation: Mdd::from_rows(rows, (0..arity).collect(), gauge)?,
            columns: factor.vars,
        })
    }
}
