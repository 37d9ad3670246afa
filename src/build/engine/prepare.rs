//! Makes a problem fit for the engines.

use tracing::debug;

use super::unfold::Unfolding;
use crate::base::budget::{Budget, Stop};
use crate::base::ranges::Ranges;
use crate::build::problem::Problem;
use crate::build::problem::terms::Term;

/// The same relation with narrow, finite domains and safe arithmetic.
pub(super) fn prepare(problem: Problem, budget: &Budget) -> Result<Problem, Stop> {
    let narrowed = problem.narrowed(&mut budget.meter())?;
    let problem = bounded(narrowed, budget)?;
    problem.check_arithmetic()?;
    Ok(problem.without_slack())
}

/// Finds the domains that bounds reasoning has left infinite, since it does no case analysis.
///
/// The relation of the unbounded variables alone is built. With them last, all that is left of the
/// constraints by then speaks of nothing else.
fn bounded(problem: Problem, budget: &Budget) -> Result<Problem, Stop> {
    let mut finite = problem.columns.clone();
    finite.extend(problem.locals());
    let infinite: Vec<_> = finite
        .extract_if(.., |&mut var| !problem.domains[var].is_finite())
        .collect();
    if infinite.is_empty() {
        return Ok(problem);
    }
    debug!(
        variables = infinite.len(),
        "bounding variables that have no finite domain"
    );
    let mut question = problem.renumbered(&[&finite[..], &infinite].concat());
    question.columns = question.domains.indices().skip(finite.len()).collect();
    let answer = Unfolding::of(&mut question).run(&mut question.terms, &mut budget.meter())?;
    let mut copy = problem.blank();
    for (var, support) in infinite.into_iter().zip(answer.supports()) {
        copy.domains[var] = if support.is_empty() {
            copy.require(Term::FALSE);
            Ranges::single(0)
        } else {
            support
        };
    }
    problem.copy_into(copy).narrowed(&mut budget.meter())
}
