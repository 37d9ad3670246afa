//! One group, flattened and ready to be built.

use crate::base::budget::Budget;
use crate::front::Halt;
use crate::front::submodel::Submodel;
use crate::pool::{Built, Pool};

pub(crate) struct Job<'a> {
    pub submodel: Submodel,
    /// The predicate's, which all its jobs share.
    pub budget: &'a Budget,
    pub(super) pool: &'a Pool<'a>,
}

impl Job<'_> {
    /// The diagram that may take the place of the body. Whatever has to be known about a diagram
    /// before it is trusted is found out here.
    pub fn build(&self) -> Result<Built, Halt> {
        Ok(self.pool.build(&self.submodel.subproblem, self.budget)?)
    }
}
