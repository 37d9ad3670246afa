//! One group, flattened and ready to be built.

use std::sync::Arc;

use super::conditions;
use super::desk::Desk;
use crate::base::budget::Budget;
use crate::front::Halt;
use crate::front::call_group::{CallGroup, Callers};
use crate::front::predicate::Predicate;
use crate::front::submodel::Submodel;
use crate::mdd::algebra::Gauge;
use crate::pool::{Built, Costed, Pool, Saving};
use crate::verify::Voucher;

pub(crate) struct Job<'a> {
    pub predicate: &'a Predicate,
    pub group: &'a CallGroup,
    /// All calls that may come to its relation.
    pub callers: &'a Callers,
    pub submodel: Submodel,
    /// The predicate's, which all its jobs share.
    pub budget: &'a Budget,
    pub(super) pool: &'a Pool<'a>,
    pub(super) desk: &'a Desk,
}

impl Job<'_> {
    /// The diagram that may take the place of the body. The pipeline checks it afterwards, and
    /// drops what was made of it if it is wrong.
    pub fn build(&self) -> Result<Built, Halt> {
        let conditions = &self.predicate.conditions;
        let subproblem = &self.submodel.subproblem;
        conditions::check_calls(conditions, self.group)?;
        let built = self.pool.build(subproblem, self.budget)?;
        conditions::check_diagram(conditions, subproblem, &built.mdd)?;
        if let Some(voucher) = self.voucher() {
            self.desk.put(voucher.claim(Arc::clone(&built.mdd)));
        }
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
        let costed = self.pool.build_costed(subproblem, saving, self.budget)?;
        if let Some((voucher, costed)) = self.voucher().zip(costed.as_ref()) {
            let paths = costed.weighted.paths(&mut Gauge::new(self.budget))?;
            self.desk.put(voucher.claim_costed(costed, paths.into()));
        }
        Ok(costed)
    }

    /// What it takes to check the diagram, for whoever builds that later. `None` if there is to be
    /// no check.
    pub fn voucher(&self) -> Option<Voucher> {
        self.desk.voucher(&self.submodel)
    }

    /// Says that the diagram is going to be used, so that its check can start beside the rest of
    /// the job.
    pub fn commit(&self) {
        self.desk.hand_in();
    }
}
