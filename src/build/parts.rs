//! Splits the constraints of a relation that is too large into groups whose diagrams fit.
//!
//! Invariant: each part has all columns, in one order, and follows from the whole. If no rule is
//! left out, a tuple is in the relation exactly if it is in every part. That holds because
//! constraints that share a local are one [rule](rules), and are never parted.
//!
//! Sizes are not guessed: each choice rests on a [trial] build that is limited by counts of work.

mod outlook;
mod pack;
mod rules;
mod survey;
mod trial;
mod words;

use crate::base::budget::{Budget, Stop};
use crate::build::pool::{Built, Pool};
use crate::build::subproblem::Subproblem;
pub(crate) use outlook::nodes_to_try;
pub(crate) use rules::is_divisible;
pub(crate) use survey::{Survey, survey};
use trial::Trials;
pub(crate) use words::Phrase;

/// How many nodes a diagram may have.
#[derive(Clone, Copy)]
struct Room {
    /// For a part. Larger parts deduce more, and are slower to flatten and to propagate.
    part: usize,
    /// For one rule that would otherwise be left out.
    lone_rule: usize,
}

impl Room {
    /// `max_nodes` is the user's limit.
    pub fn new(max_nodes: Option<usize>) -> Self {
        Self {
            part: max_nodes.unwrap_or(30_000),
            lone_rule: max_nodes.unwrap_or(100_000),
        }
    }
}

/// A relation as several diagrams.
pub(crate) struct Parts {
    pub list: Vec<Part>,
    /// The rules that fit no diagram.
    pub left_out: Option<Phrase>,
    /// What has become of which rules, in sentences.
    pub notes: Vec<String>,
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

/// The parts of a subproblem. There may be none. Needs a deep stack.
pub(crate) fn split(
    subproblem: &Subproblem,
    pool: &Pool<'_>,
    budget: &Budget,
) -> Result<Parts, Stop> {
    pack::pack(&Trials::new(subproblem, pool, budget)?)
}
