//! One group, flattened and ready to be built.

use super::conditions;
use crate::base::budget::Budget;
use crate::front::Halt;
use crate::front::call_group::{CallGroup, Callers};
use crate::front::predicate::Predicate;
use crate::front::submodel::Submodel;
use crate::pool::{Built, Pool};

pub(crate) struct Job<'a> {
    pub predicate: &'a Predicate,
    pub group: &'a CallGroup,
    /// All calls that may come to its relation.
    pub callers: &'a Callers,
    pub submodel: Submodel,
    /// The predicate's, which all its jobs share.
    pub budget: &'a Budget,
    pub(super) pool: &'a Pool<'a>,
}

impl Job<'_> {
    /// The diagram that may take the place of the body. Whatever has to be known about a diagram
    /// before it is trusted is found out here.
    pub fn build(&self) -> Result<Built, Halt> {
        let conditions = &self.predicate.conditions;
        let subproblem = &self.submodel.subproblem;
        conditions::check_calls(conditions, self.group)?;
        let built = self.pool.build(subproblem, self.budget)?;
        conditions::check_diagram(conditions, subproblem, &built.mdd)?;
        Ok(built)
    }
}
