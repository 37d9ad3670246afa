//! Decides how long a whole relation is tried before it is split.
//!
//! A diagram remembers a running total for each long sum, so their numbers of totals multiply. That
//! overstates the width where the sums depend on each other, so it only shortens the try.

use num_integer::Integer;

use crate::build::problem::Problem;
use crate::build::problem::terms::{Addend, Term, Terms, View};

/// Past this many nodes a relation is split. They take seconds to build, and are more than a solver
/// takes in.
const WHOLE_NODES: usize = 1_000_000;
/// The same for one that looks hopeless.
const HOPELESS_NODES: usize = 100_000;
/// A relation looks hopeless if its sums can have this many combinations of totals. That is several
/// hundred times the width of a diagram of [`WHOLE_NODES`].
const HOPELESS_WIDTH: f64 = 2e7;

/// The nodes up to which a problem is built whole.
pub(crate) fn nodes_to_try(problem: &Problem) -> usize {
    let constraints = problem.constraints.iter();
    let width: f64 = constraints.filter_map(|&it| totals(problem, it)).product();
    match width >= HOPELESS_WIDTH {
        true => HOPELESS_NODES,
        false => WHOLE_NODES,
    }
}

/// About how many totals a constraint can have halfway, if it is a sum over most columns.
fn totals(problem: &Problem, constraint: Term) -> Option<f64> {
    let terms = &problem.terms;
    let View::In(sum, allowed) = terms.view(constraint) else {
        return None;
    };
    let View::Linear(addends, _) = terms.view(sum) else {
        return None;
    };
    if 2 * addends.len() <= problem.columns.len() {
        return None;
    }
    let (least, most) = terms.bounds(sum);
    let (lo, hi) = allowed.bounds();
    let spans = [
        most.abs_diff(least) / 2,
        hi.abs_diff(least),
        most.abs_diff(lo),
    ];
    let steps = addends.iter().map(|addend| step(terms, addend));
    let step = steps.fold(0, |all, one| one.gcd(&all)).max(1);
    Some((1 + spans.into_iter().min()? / step) as f64)
}

/// A number that divides all values of an addend.
fn step(terms: &Terms, addend: &Addend) -> u64 {
    let of_term = match terms.view(addend.term) {
        View::Switch(_, cases) => {
            let values = cases
                .iter()
                .map(|case| terms.as_const(case.to).unwrap_or(1));
            values.fold(0, |all, one| one.unsigned_abs().gcd(&all))
        }
        _ => 1,
    };
    of_term.saturating_mul(addend.factor.unsigned_abs())
}
