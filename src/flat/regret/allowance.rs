//! What a bound on the objective may take, judged before any work is done.

use rustc_hash::FxHashSet;

use super::objective::Objective;
use super::witness;
use crate::flat::assess::Assessor;
use crate::flat::cones::Cones;
use crate::flat::thresholds::{
    BOUND_BASE_CELLS, BOUND_CELLS_PER_CONSTRAINT, BOUND_WORK_PER_CONSTRAINT, LEAST_TERMS,
    MAX_STAGE_WORK, NEARLY_ALL, PART_OF_CELLS_WITH_LEARNING, PART_OF_WORK_WITH_LEARNING,
    WORK_IF_NARROW, WORK_OTHERWISE,
};

#[derive(Clone, Copy)]
pub(super) struct Allowance {
    /// The work that each stage may take.
    pub work: u64,
    pub cells: usize,
    /// Whether shifted costs will do. They can slow a solver that learns, however tight they are.
    pub takes_shifting: bool,
}

impl Allowance {
    /// `None` if no bound is to be looked for.
    pub fn of(cones: &Cones<'_>, objective: &Objective, assessor: Assessor<'_>) -> Option<Self> {
        let target = assessor.target;
        let is_wary = target.learns && !assessor.is_bold;
        let roles = &cones.graph.roles;
        if objective.terms.len() < LEAST_TERMS
            || target.table.is_none()
            || !witness::is_possible(cones.graph)
        {
            return None;
        }
        let base = match narrow_share(cones, objective) >= NEARLY_ALL {
            true => WORK_IF_NARROW,
            false => WORK_OTHERWISE,
        };
        let mut allowance = Self {
            work: (base + BOUND_WORK_PER_CONSTRAINT * roles.len() as u64).min(MAX_STAGE_WORK),
            cells: BOUND_BASE_CELLS + BOUND_CELLS_PER_CONSTRAINT * roles.len(),
            takes_shifting: !is_wary,
        };
        if is_wary {
            allowance.work /= PART_OF_WORK_WITH_LEARNING;
            allowance.cells /= PART_OF_CELLS_WITH_LEARNING;
        }
        Some(allowance)
    }
}

/// The share of the variables' occurrences that are in narrow cones, apart from the objective's
/// own sums.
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
