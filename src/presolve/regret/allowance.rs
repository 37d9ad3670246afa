//! What a bound on the objective may take, judged before any work is done.

use rustc_hash::FxHashSet;

use super::objective::Objective;
use crate::presolve::cones::Cones;
use crate::presolve::dialect::Dialect;
use crate::presolve::graph::Role;

/// With fewer terms, the solver's own bound is about as good.
const LEAST_TERMS: usize = 4;
/// The work for each stage, and how much more for each constraint. The first is for a model that
/// is nearly all narrow constraints, as its network is nearly the model itself.
const WORK_IF_NARROW: u64 = 5_000_000;
const WORK_OTHERWISE: u64 = 1_000_000;
const WORK_PER_CONSTRAINT: u64 = 50;
/// This keeps a stage under half a second, and its memory to about 100 MB.
const MAX_WORK: u64 = 12_000_000;
/// The share of the variables' occurrences that such a model has in narrow constraints.
const NEARLY_ALL: f64 = 0.95;
/// The most cells in all the tables, and how many more for each constraint.
const BASE_CELLS: usize = 600_000;
const CELLS_PER_CONSTRAINT: usize = 20;
/// A solver that learns has a clause for each cell, so it gets only this part of the cells, and of
/// the work that goes into them.
const PART_OF_CELLS_WITH_LEARNING: usize = 10;
const PART_OF_WORK_WITH_LEARNING: u64 = 3;

#[derive(Clone, Copy)]
pub(super) struct Allowance {
    /// For each stage.
    pub work: u64,
    pub cells: usize,
    /// Whether shifted costs will do. They can slow a solver that learns, however tight they are.
    pub takes_shifting: bool,
}

impl Allowance {
    /// `None` if no bound is to be looked for.
    pub fn of(cones: &Cones<'_>, objective: &Objective, dialect: &Dialect) -> Option<Self> {
        let roles = &cones.graph.roles;
        // No witness could be found for a constraint whose meaning is unknown.
        let is_known = !roles.raw.contains(&Role::Opaque);
        if objective.terms.len() < LEAST_TERMS || !is_known || dialect.table.is_none() {
            return None;
        }
        let base = match narrow_share(cones, objective) >= NEARLY_ALL {
            true => WORK_IF_NARROW,
            false => WORK_OTHERWISE,
        };
        let mut allowance = Self {
            work: (base + WORK_PER_CONSTRAINT * roles.len() as u64).min(MAX_WORK),
            cells: BASE_CELLS + CELLS_PER_CONSTRAINT * roles.len(),
            takes_shifting: !dialect.learns,
        };
        if dialect.learns {
            allowance.work /= PART_OF_WORK_WITH_LEARNING;
            allowance.cells /= PART_OF_CELLS_WITH_LEARNING;
        }
        Some(allowance)
    }
}

/// The objective's own sums do not count.
fn narrow_share(cones: &Cones<'_>, objective: &Objective) -> f64 {
    let sums = FxHashSet::from_iter(&objective.sums);
    let mut narrow = 0;
    let mut all = 0;
    for (id, cone) in cones.all.iter_enumerated() {
        if !sums.contains(&cone.top) {
            let leaves = Vec::from_iter(cones.leaves(id));
            all += leaves.len();
            if cones.is_narrow(&leaves) {
                narrow += leaves.len();
            }
        }
    }
    narrow as f64 / all.max(1) as f64
}
