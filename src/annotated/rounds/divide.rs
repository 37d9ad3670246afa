//! Decides whether a group's relation is built whole or in parts.
//!
//! The whole is tried first, up to a count of nodes. So which it is does not depend on the machine,
//! unless a limit on time or memory comes before that count.

use tracing::info;

use super::Job;
use crate::annotated::extract::Halt;
use crate::annotated::extract::call_group::Outcome;
use crate::annotated::extract::submodel::Submodel;
use crate::base::budget::Stop;
use crate::build::parts::{self, Parts, is_divisible, nodes_to_try};
use crate::build::pool::Built;
use crate::build::subproblem::Subproblem;

/// The share of the time that is left which the whole may take. The rest is for the parts.
const TIME_FOR_WHOLE: f64 = 2.0 / 3.0;

pub(crate) enum Divided {
    Whole(Built),
    /// There is at least one.
    InParts(Parts),
}

/// All groups of a predicate, flattened with the places of their constraints once a job needs them.
pub(super) type Traced<'a> = dyn Fn() -> &'a [Outcome<Submodel>] + Sync + 'a;

impl Job<'_> {
    /// Like [`build`](Self::build), but in parts if one diagram would be too large.
    pub fn build_or_divide(&self) -> Result<Divided, Halt> {
        if !self.may_divide()? {
            return self.build().map(Divided::Whole);
        }
        let stop = match self.try_whole() {
            Err(Halt::Keep(stop)) if stop.setting().is_some() => stop,
            outcome => return outcome.map(Divided::Whole),
        };
        info!(
            "`{}`: {}; splitting it",
            self.predicate.name(),
            stop.cause()
        );
        let parts = parts::split(self.traced(), self.pool, self.budget)?;
        match stop {
            _ if self.can_use(&parts) => Ok(Divided::InParts(parts)),
            Stop::Memory(_) => Err(stop.into()),
            _ => self.build().map(Divided::Whole),
        }
    }

    /// A function has to give its result, and the other conditions are on one diagram.
    fn may_divide(&self) -> Result<bool, Stop> {
        let submodel = &self.submodel;
        Ok(submodel.layout.outputs.is_empty()
            && submodel.evaluated.is_none()
            && self.predicate.conditions.no_narrowing.is_none()
            && is_divisible(&submodel.subproblem.problem, &mut self.budget.meter())?)
    }

    fn try_whole(&self) -> Result<Built, Halt> {
        let time = self.budget.time_left().mul_f64(TIME_FOR_WHOLE);
        let nodes = self.pool.options.max_nodes;
        let nodes = nodes.unwrap_or_else(|| nodes_to_try(&self.submodel.subproblem.problem));
        self.build_within(&self.budget.within(time).with_max_nodes(Some(nodes)))
    }

    /// The subproblem with the places of its constraints, if MiniZinc gives them.
    fn traced(&self) -> &Subproblem {
        let all = (self.trace)();
        let traced = all
            .get(self.position)
            .and_then(|it| it.result.as_ref().ok());
        let same = traced.filter(|it| it.layout.columns == self.submodel.layout.columns);
        &same.unwrap_or(&self.submodel).subproblem
    }

    /// The body may stay beside the parts only if it does not mind the domains that they narrow.
    fn can_use(&self, parts: &Parts) -> bool {
        let may_keep_body = !self.pool.options.insist
            && !self.predicate.is_reflective()
            && self.predicate.conditions.root_only.is_none();
        !parts.list.is_empty() && (parts.left_out.is_none() || may_keep_body)
    }
}
