//! What the optimiser asks of the flat route: the checked relation of some constraints, and the
//! values that follow from one variable.

use std::sync::Arc;

use index_vec::IndexVec;

use super::cluster::Origin;
use super::pattern::{Pattern, is_small};
use super::propagator::{Propagator, Store};
use super::trial::{Doubt, Trial};
use crate::base::budget::{Budget, Stop};
use crate::base::ranges::Ranges;
use crate::build::pool::Pool;
use crate::diagram::mdd::Mdd;
use crate::minizinc::flatzinc::{Constraint, Flat, FlatVar, Variable};

/// A small model whose first variables are the columns of a relation. Equal ones have equal
/// relations.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Rules(Pattern);

impl Rules {
    pub fn new(flat: Flat, columns: usize) -> Self {
        Self(Pattern {
            asks_for_domain: vec![false; flat.constraints.len()],
            minds_holes: vec![true; columns],
            flat,
        })
    }

    /// Builds the relation within `work` steps, and holds it against the constraints as the flat
    /// route does with its own. Needs a deep stack.
    pub fn relation(&self, pool: &Pool<'_>, work: u64, budget: &Budget) -> Result<Arc<Mdd>, Stop> {
        if !self.0.flat.vars.iter().all(|var| is_small(&var.domain)) {
            return Err(Stop::unsupported("a variable in it can pass 2^31"));
        }
        let tentative = pool.build_within(self.0.subproblem(budget)?, work, budget)?;
        let relation = &tentative.built.mdd;
        let trial = Trial::new(&self.0, relation, Origin::Row);
        match trial.and_then(|mut trial| trial.run()) {
            Ok(_) => {
                pool.keep(&tentative);
                Ok(Arc::clone(relation))
            }
            Err(Doubt::Malformed) => Err(Stop::unsupported("its diagram cannot be checked")),
            Err(Doubt::Mismatch) => Err(Stop::unsupported(
                "its diagram failed the check against the constraints; \
                 this is a fault in mddc, so please report the model",
            )),
        }
    }
}

/// Tries values under some constraints, one at a time.
pub(crate) struct Consequences {
    propagator: Propagator,
    store: Store,
}

impl Consequences {
    /// `None` if a constraint is malformed, or they cannot all hold.
    pub fn new<'a>(
        vars: &IndexVec<FlatVar, Variable>,
        constraints: impl Iterator<Item = &'a Constraint>,
    ) -> Option<Self> {
        let mut propagator = Propagator::new(vars.len(), constraints.map(|it| (it, false)))?;
        let mut store = Store::new(vars.iter().map(|var| var.domain.clone()));
        propagator.propagate_all(&mut store).ok()?;
        Some(Self { propagator, store })
    }

    /// What `read` makes of the domains when `var` is `value`. `None` if it cannot be.
    pub fn of<T>(
        &mut self,
        var: FlatVar,
        value: i64,
        read: impl FnOnce(&IndexVec<FlatVar, Ranges>) -> T,
    ) -> Option<T> {
        let mark = self.store.mark();
        let value = Ranges::single(value);
        let outcome = self.propagator.decide(&mut self.store, var, &value);
        let result = outcome.ok().map(|()| read(&self.store.domains));
        self.store.undo(mark);
        result
    }
}
