//! An unfolding with look-ahead that other cores can join while it runs.
//!
//! Each helper has terms and nodes of its own, so states merge only within one walk. Where looking
//! ahead wins, few of them do anyway.

use std::sync::atomic::AtomicUsize;
use std::sync::{Arc, OnceLock};

use tracing::debug;

use crate::base::budget::{Budget, Stop};
use crate::base::threads::{cores, join, spawn};
use crate::build::engine::unfold::{Board, Lookahead, MAX_LISTED, Unfolding};
use crate::build::problem::Problem;
use crate::diagram::mdd::Mdd;
use crate::diagram::mdd::algebra::{Connective, Gauge};

/// The most walks in one build. Each takes memory for the states that they have in common.
const MOST_WALKS: usize = 8;

#[derive(Default)]
pub(super) struct Crew {
    /// How many nodes the first walk has built.
    pub nodes: Arc<AtomicUsize>,
    /// Whether the helpers are to start. They wait until that is known.
    are_helpers_wanted: OnceLock<bool>,
    board: Board,
}

impl Crew {
    /// Has the helpers start, unless the first walk is over. It says whether there are any.
    pub fn call_helpers(&self) -> bool {
        cores() > 1 && *self.are_helpers_wanted.get_or_init(|| true)
    }

    /// The relation of `layout`.
    pub fn build(&self, layout: &Problem, budget: &Budget) -> Result<Mdd, Stop> {
        std::thread::scope(|scope| {
            let help = || {
                let is_wanted = *self.are_helpers_wanted.wait();
                is_wanted.then(|| self.walk(layout, Arc::default(), budget))
            };
            let helpers = 1..cores().min(MOST_WALKS);
            let helpers = Vec::from_iter(helpers.map(|_| spawn(scope, help)));
            let dismissal = Dismissal(self);
            let first = self.walk(layout, Arc::clone(&self.nodes), budget);
            drop(dismissal);
            let mut whole = first?;
            for part in helpers.into_iter().filter_map(join) {
                let part = part?;
                debug!(nodes = part.nodes(), "a helper has built a part");
                whole = whole.product_with_like(Connective::Or, &part, &mut Gauge::new(budget))?;
            }
            Ok(whole)
        })
    }

    fn walk(
        &self,
        layout: &Problem,
        nodes: Arc<AtomicUsize>,
        budget: &Budget,
    ) -> Result<Mdd, Stop> {
        let mut layout = layout.clone();
        let board = self.board.clone();
        let lookahead = Lookahead::new(&mut layout, MAX_LISTED, nodes, board);
        let mut unfolding =
            Unfolding::of(&mut layout).with_lookahead(lookahead.ok_or(Stop::WorkSpent)?);
        let part = unfolding.run(&mut layout.terms, &mut budget.meter());
        // Without the paths that this walk has taken, the other parts are of no use.
        part.inspect_err(|_| budget.lower_work_limit(0))
    }
}

/// Ends the wait of helpers that were never called, however the first walk ends.
struct Dismissal<'a>(&'a Crew);

impl Drop for Dismissal<'_> {
    fn drop(&mut self) {
        _ = self.0.are_helpers_wanted.set(false);
    }
}
