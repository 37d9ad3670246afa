//! Sees to the [`Conditions`] that only the probe or the diagram can settle.

use crate::annotated::extract::call_group::{CallGroup, Outcome};
use crate::annotated::extract::safety::Conditions;
use crate::base::budget::Stop;
use crate::build::subproblem::Subproblem;
use crate::diagram::mdd::Mdd;

/// Fails if a group's calls do not meet the conditions, whatever its relation is.
pub(super) fn check_calls(conditions: &Conditions, group: &CallGroup) -> Result<(), Stop> {
    if group.has_reified_call {
        refuse(conditions.root_only.as_ref())?;
    }
    // A negation, or one variable in two columns, can narrow what the relation alone does not.
    if group.has_reified_call || !group.repeated.is_empty() {
        refuse(conditions.no_narrowing.as_ref())?;
    }
    Ok(())
}

/// Where each value of each column is in some tuple, no sound flattening narrows a domain, be it
/// that of the body or that of a table.
pub(super) fn check_diagram(
    conditions: &Conditions,
    subproblem: &Subproblem,
    mdd: &Mdd,
) -> Result<(), Stop> {
    let Some(reason) = &conditions.no_narrowing else {
        return Ok(());
    };
    let universes = subproblem.columns.iter().map(|column| &column.universe);
    if mdd.supports().iter().eq(universes) {
        Ok(())
    } else {
        Err(reason.clone())
    }
}

/// A body that stays for some calls narrows the domains of the others, which then fail their guard.
/// And MiniZinc lets a helper's call at the root share its result with a reified one, which a
/// relation would not.
pub(super) fn keep_together<T>(conditions: &Conditions, outcomes: &mut [Outcome<T>]) {
    for reason in conditions.no_narrowing.iter().chain(&conditions.root_only) {
        let mut stops = outcomes.iter().map(|each| each.result.as_ref().err());
        if stops.any(|stop| stop == Some(reason)) {
            for outcome in outcomes.iter_mut().filter(|each| each.result.is_ok()) {
                outcome.result = Err(reason.clone());
            }
        }
    }
}

fn refuse(reason: Option<&Stop>) -> Result<(), Stop> {
    reason.cloned().map_or(Ok(()), Err)
}
