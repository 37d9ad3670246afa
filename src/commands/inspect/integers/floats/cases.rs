//! Finds out whether one of some equations has to hold, as those do that an `if` leaves.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::budget::{Budget, Stop};
use crate::base::options::Order;
use crate::build::engine::build_within;
use crate::build::lower::lower;
use crate::minizinc::flatzinc::{Constraint, Expr, Flat, FlatVar, Sort};

/// The constraints and the work that a proof may take. The clauses of an `if` need far less.
const MOST_CONSTRAINTS: usize = 100;
const MOST_WORK: u64 = 1_000_000;

/// The positions of the constraints that each truth is in, and of the one that defines each integer.
pub(super) struct Logic(FxHashMap<FlatVar, Vec<usize>>);

impl Logic {
    pub fn of(flat: &Flat) -> Self {
        let mut uses = FxHashMap::<FlatVar, Vec<usize>>::default();
        for (position, constraint) in flat.constraints.iter().enumerate() {
            for var in constraint.vars() {
                if flat.vars[var].sort == Sort::Bool || constraint.defines == Some(var) {
                    uses.entry(var).or_default().push(position);
                }
            }
        }
        Self(uses)
    }

    /// Whether the constraints near `truths` show that one of them holds.
    pub fn needs_one_of(
        &self,
        truths: &[Expr],
        flat: &Flat,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let denials = truths.iter().map(|truth| Constraint {
            name: "bool_eq".into(),
            args: vec![truth.clone(), Expr::Int(0)],
            defines: None,
            place: None,
        });
        let denials: Vec<Constraint> = denials.collect();
        let mut near = Vec::from_iter(&denials);
        let mut seen = FxHashSet::default();
        let mut reached = 0;
        // The nearest constraints are tried first, as further ones only make the proof harder.
        while reached < near.len() && seen.len() < MOST_CONSTRAINTS + 4 * truths.len() {
            let vars = near[reached..].iter().flat_map(|it| it.vars());
            let positions = vars.filter_map(|var| self.0.get(&var)).flatten();
            let new: Vec<usize> = positions.copied().filter(|&it| seen.insert(it)).collect();
            reached = near.len();
            near.extend(new.into_iter().map(|position| &flat.constraints[position]));
            let problem = lower(flat, &near, &[], &mut budget.meter());
            match problem.and_then(|it| build_within(it, &Order::Auto, MOST_WORK, budget)) {
                Ok(solutions) if solutions.is_empty() => return Ok(true),
                Ok(_) => {}
                Err(Stop::WorkSpent | Stop::Unsupported(_)) => break,
                Err(stop) => return Err(stop),
            }
        }
        Ok(false)
    }
}
