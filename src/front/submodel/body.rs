//! What a body flattens to, which is what tabling would save.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::flatzinc::{Constraint, Expr, Flat, FlatVar};

/// The constraints that a MIP solver takes as they are.
const LINEAR: [&str; 8] = [
    "int_lin_le",
    "int_lin_eq",
    "int_le",
    "int_eq",
    "bool_clause",
    "array_bool_or",
    "array_bool_and",
    "bool_not",
];

/// A variable with more values than this is linearised by its bounds, not value by value.
const ENCODED_VALUES: u64 = 64;

#[derive(Clone, Copy, Default)]
pub(crate) struct Body {
    pub constraints: usize,
    /// About the size of its linearisation: the values of the variables in each constraint that is not linear.
    pub linearised: u64,
    /// The variables other than the columns.
    pub locals: usize,
    /// How many of them are no functions of the columns, so that a solver has to search for them.
    pub free_locals: usize,
    /// How many columns the constraints use more than once.
    pub reused: usize,
}

impl Body {
    pub(super) fn of(flat: &Flat, constraints: &[&Constraint], columns: &[Expr]) -> Self {
        // A Boolean and its integer twin count as one variable, with no constraint between them.
        let (coercions, constraints): (Vec<&Constraint>, Vec<_>) =
            constraints.iter().partition(|c| &*c.name == "bool2int");
        let twins: FxHashMap<FlatVar, FlatVar> = coercions
            .iter()
            .filter_map(|c| c.vars().next().zip(c.vars().nth(1)))
            .collect();
        let mut uses = FxHashMap::<FlatVar, usize>::default();
        constraints
            .iter()
            .flat_map(|c| c.vars())
            .for_each(|var| *uses.entry(*twins.get(&var).unwrap_or(&var)).or_default() += 1);
        let columns: FxHashSet<FlatVar> = columns.iter().filter_map(Expr::as_var).collect();
        let nonlinear = constraints.iter().filter(|c| !LINEAR.contains(&&*c.name));
        Self {
            constraints: constraints.len(),
            linearised: nonlinear
                .flat_map(|c| c.vars())
                .map(|var| flat.vars[var].domain.size().min(ENCODED_VALUES))
                .sum(),
            locals: uses.keys().filter(|var| !columns.contains(var)).count(),
            free_locals: 0,
            reused: columns
                .iter()
                .filter(|var| uses.get(var).is_some_and(|&uses| uses > 1))
                .count(),
        }
    }
}
