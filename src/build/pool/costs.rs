//! Builds a diagram with costs on its arcs, where that is far smaller than the plain one.
//!
//! Its steps are an ordinary problem, so all engines and the cache serve it as any other.

use std::sync::Arc;

use tracing::info;

use super::{Built, Pool, Task};
use crate::base::budget::{Budget, Stop};
use crate::base::options::{Options, Order};
use crate::build::engine::favourite_order;
use crate::build::problem::cost::{Cost, Formula};
use crate::build::subproblem::Subproblem;
use crate::diagram::mdd::Weighted;

/// A plain diagram lets a solver rule out single costs, which is worth this many times the nodes.
const NODES_FOR_EXACT_COSTS: usize = 16;
const SMALL_DIAGRAM: usize = 2_000;
/// The most nodes of a plain diagram that is built if it is wanted.
const LARGE_DIAGRAM: usize = 500_000;

/// How much smaller the costs on the arcs have to make a diagram.
#[derive(Clone, Copy)]
pub(crate) enum Saving {
    Considerable,
    /// The plain one could hardly be built.
    Vast,
}

#[derive(Clone)]
pub(crate) struct Costed {
    /// The build of the steps.
    pub built: Built,
    pub weighted: Arc<Weighted>,
    pub formula: Arc<Formula>,
}

impl Pool<'_> {
    /// `None` if no column is a cost, or if the plain diagram will do. Needs a deep stack.
    pub fn build_costed(
        &self,
        subproblem: &Subproblem,
        saving: Saving,
        budget: &Budget,
    ) -> Result<Option<Costed>, Stop> {
        let Some(cost) = Cost::find(&subproblem.problem) else {
            return Ok(None);
        };
        let costed = match self.build_steps(subproblem, &cost, budget) {
            Ok(Some(costed)) => costed,
            // The plain build will say what the matter is, if it has the same.
            Ok(None) | Err(Stop::Unsupported(_)) => return Ok(None),
            Err(stop) => return Err(stop),
        };
        let room = match saving {
            Saving::Vast => LARGE_DIAGRAM,
            Saving::Considerable => SMALL_DIAGRAM
                .max(NODES_FOR_EXACT_COSTS * costed.weighted.nodes())
                .min(LARGE_DIAGRAM),
        };
        if costed.weighted.is_plain_within(room) {
            return Ok(None);
        }
        info!(
            "`{}`: `{}` is a sum over the other columns, so it goes on the arcs",
            subproblem.origin.name,
            subproblem.columns[cost.column].label.name()
        );
        Ok(Some(costed))
    }

    fn build_steps(
        &self,
        subproblem: &Subproblem,
        cost: &Cost,
        budget: &Budget,
    ) -> Result<Option<Costed>, Stop> {
        let problem = &subproblem.problem;
        let mut order = favourite_order(problem.clone(), &self.options.order, budget)?;
        order.retain(|&column| column != cost.column);
        let task = Task {
            name: &subproblem.origin.name,
            problem: &cost.steps(problem, &order),
            options: &Options {
                order: Order::Arguments,
                ..self.options.clone()
            },
            work: None,
        };
        let built = self.build_task(&task, budget)?;
        order.push(cost.column);
        let weighted = Weighted::new(Arc::clone(&built.mdd), order, cost.allowed.clone());
        Ok(weighted.map(|weighted| Costed {
            built,
            weighted: weighted.into(),
            formula: cost.formula(problem).into(),
        }))
    }
}
