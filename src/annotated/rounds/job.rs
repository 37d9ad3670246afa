//! One group, flattened and ready to be built.

use std::time::Instant;

use super::conditions;
use super::divide::Traced;
use crate::annotated::extract::Halt;
use crate::annotated::extract::call_group::{CallGroup, Callers};
use crate::annotated::extract::predicate::Predicate;
use crate::annotated::extract::submodel::Submodel;
use crate::base::budget::Budget;
use crate::build::pool::{Built, Costed, Pool, Saving};

pub(crate) struct Job<'a> {
    pub predicate: &'a Predicate,
    pub group: &'a CallGroup,
    /// The group's place among its predicate's.
    pub position: usize,
    /// All calls that may come to its relation.
    pub callers: &'a Callers,
    pub submodel: Submodel,
    /// The predicate's, which all its jobs share.
    pub budget: &'a Budget,
    pub start: Instant,
    pub(super) pool: &'a Pool<'a>,
    pub(super) trace: &'a Traced<'a>,
}

impl Job<'_> {
    /// The diagram that may take the place of the body. It has yet to be checked.
    pub fn build(&self) -> Result<Built, Halt> {
        self.build_within(&self.budget.with_max_nodes(self.pool.options.max_nodes))
    }

    pub(super) fn build_within(&self, budget: &Budget) -> Result<Built, Halt> {
        let conditions = &self.predicate.conditions;
        let subproblem = &self.submodel.subproblem;
        conditions::check_calls(conditions, self.group)?;
        let built = self.pool.build(subproblem, budget)?;
        conditions::check_diagram(conditions, subproblem, &built.mdd)?;
        Ok(built)
    }

    /// The same with costs on its arcs, if the relation has a cost and that brings `saving`.
    pub fn build_costed(&self, saving: Saving) -> Result<Option<Costed>, Halt> {
        let conditions = &self.predicate.conditions;
        if conditions.no_narrowing.is_some() || !self.submodel.may_have_cost() {
            return Ok(None);
        }
        conditions::check_calls(conditions, self.group)?;
        let subproblem = &self.submodel.subproblem;
        Ok(self.pool.build_costed(subproblem, saving, self.budget)?)
    }
}
