//! Splits the constraints of a relation that is too large into groups whose diagrams fit.
//!
//! Invariant: each part has all columns, in one order, and follows from the whole. If no rule is
//! left out, a tuple is in the relation exactly if it is in every part. That holds because
//! constraints that share a local are one [rule](rules), and are never parted.
//!
//! Sizes are not guessed: each choice rests on a [trial] build that is limited by counts of work.

mod pack;
mod rules;
mod survey;
mod trial;
mod words;

use crate::base::budget::{Budget, Stop};
use crate::build::pool::{Built, Pool};
use crate::build::subproblem::Subproblem;
pub(crate) use rules::is_divisible;
pub(crate) use survey::{Survey, survey};
use trial::Trials;
pub(crate) use words::Phrase;

/// Past this many nodes, a relation is split unless the user has set a limit. They take about two
/// seconds to build, and more than a solver could take in.
pub(crate) const WHOLE_NODES: usize = 1_000_000;
/// The same where another relation of the predicate has been split already.
pub(crate) const SIBLING_NODES: usize = 100_000;
/// The most nodes in a part, unless the user has set a limit. Larger parts deduce more, and are
/// slower to flatten and to propagate.
pub(crate) const PART_NODES: usize = 30_000;

/// A relation as several diagrams.
pub(crate) struct Parts {
    pub list: Vec<Part>,
    /// The rules that fit no diagram.
    pub left_out: Option<Phrase>,
}

pub(crate) struct Part {
    pub built: Built,
    /// The rules that no other part has.
    pub rules: Phrase,
    /// The cheap rules that it has too, as other parts do.
    pub shared: Option<Phrase>,
    /// How many times as wide it is as the shared rules alone.
    pub factor: f64,
}

/// Parts of no more than `nodes` each. There may be none. Needs a deep stack.
pub(crate) fn split(
    subproblem: &Subproblem,
    nodes: usize,
    pool: &Pool<'_>,
    budget: &Budget,
) -> Result<Parts, Stop> {
    pack::pack(&Trials::new(subproblem, nodes, pool, budget)?)
}
