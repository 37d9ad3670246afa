//! Finds the variables whose `is_defined_var` would no longer be true.
//!
//! The mark tells a solver that propagation gives the variable a value. Gecode then does not search
//! on it, and reports a solution even if it has none. MiniZinc also marks variables that no single
//! constraint defines, such as the result of an `if`, so any constraint that goes may have been the
//! one that did.
//!
//! Invariant: a variable that loses a constraint keeps its mark only if a chain of functions that
//! stay leads to it from variables without a mark. Every other marked variable has all the
//! constraints that it had, and gets its value as it did.

use index_vec::{IndexVec, index_vec};

use crate::flat::graph::Graph;
use crate::flat::plan::{Plan, Removals};
use crate::minizinc::flatzinc::FlatVar;

/// The variables that stay, and have to lose their mark.
pub(super) fn stale(graph: &Graph<'_>, plan: &Plan, removals: &Removals) -> Vec<FlatVar> {
    let is_marked = |var: FlatVar| graph.document.layout.variables[var].defined_mark.is_some();
    let mut is_stale = have_lost_a_constraint(graph, plan, removals);
    let mut gets_value: IndexVec<FlatVar, bool> = is_stale
        .iter_enumerated()
        .map(|(var, &is_stale)| is_stale || !is_marked(var))
        .collect();
    for &var in &graph.defined {
        if let Some(definition) = graph.usage[var].definition
            && !removals.constraints[definition]
            && graph.is_function(definition)
            && graph.inputs(definition).all(|input| gets_value[input])
        {
            gets_value[var] = true;
            is_stale[var] = false;
        }
    }
    let vars = is_stale.indices();
    vars.filter(|&var| is_stale[var] && !removals.variables[var])
        .collect()
}

fn have_lost_a_constraint(
    graph: &Graph<'_>,
    plan: &Plan,
    removals: &Removals,
) -> IndexVec<FlatVar, bool> {
    let gone = removals.constraints.iter_enumerated();
    let in_constraints = gone
        .filter(|entry| *entry.1)
        .flat_map(|(id, _)| graph.occurrences(id));
    let addends = plan.posted.iter().flat_map(|it| it.candidate.addends());
    let mut have_lost = index_vec![false; graph.usage.len()];
    for &var in in_constraints.chain(addends.map(|addend| &addend.var)) {
        have_lost[var] = true;
    }
    have_lost
}
