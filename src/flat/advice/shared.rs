//! The constraints of a body that its calls share.
//!
//! MiniZinc flattens an expression such as `a mod 7` once for each variable, however many calls have it.
//! So a table for one call saves only a share of that constraint.

use index_vec::index_vec;

use crate::minizinc::flatzinc::meaning::Meaning;
use crate::minizinc::flatzinc::{Flat, FlatVar};

/// MiniZinc writes nearly every definition before its uses, so a few passes find them all.
const PASSES: usize = 3;

/// For each constraint, whether it defines a variable from one column alone. The columns are the
/// first `arity` variables.
pub(super) fn of_one_column(flat: &Flat, arity: usize) -> Vec<bool> {
    let mut column_of = index_vec![None::<FlatVar>; flat.vars.len()];
    for column in flat.vars.indices().take(arity) {
        column_of[column] = Some(column);
    }
    let mut found = vec![false; flat.constraints.len()];
    for _ in 0..PASSES {
        for (constraint, is_found) in flat.constraints.iter().zip(&mut found) {
            let (inputs, open): (Vec<FlatVar>, Vec<FlatVar>) =
                constraint.vars().partition(|&var| column_of[var].is_some());
            let (Some(&first), &[result]) = (inputs.first(), &open[..]) else {
                continue;
            };
            let defines = |meaning: Meaning<'_>| {
                meaning.result() == Some(result) || meaning.unit_variables().contains(&result)
            };
            if inputs.iter().all(|&var| column_of[var] == column_of[first])
                && Meaning::of(constraint).is_some_and(defines)
            {
                column_of[result] = column_of[first];
                *is_found = true;
            }
        }
    }
    found
}
