//! Finds every call of the predicates, with its real domains and its context, in one flattening of
//! the model.
//!
//! [`text`] puts a marker in each body, whose arguments [`describe`] writes. MiniZinc leaves one
//! marker in the FlatZinc for each call, and [`markers`] reads them.

mod constants;
mod describe;
mod markers;
mod text;

use std::sync::atomic::Ordering::Relaxed;

use tracing::info;

use super::call_group::CallGroup;
use super::flatten::Derived;
use super::predicate::Predicate;
use super::{Extractor, Halt};
use crate::base::budget::{Budget, Stop};
use crate::base::error::{Result, counted};
use crate::minizinc::flatzinc::Flat;
use crate::minizinc::run::{self, Failure, Library};
pub(super) use describe::description;
pub(super) use text::MARKERS;

/// What happens to the predicates' bodies in the probe.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Bodies {
    /// They are not flattened, as in the output. Calls within them are not seen.
    Replaced,
    Kept,
}

/// The calls of one predicate.
#[derive(Clone)]
pub(crate) enum Calls {
    Found(Vec<CallGroup>),
    Unknown(Stop),
}

/// What the probe found.
pub(crate) struct Probed {
    /// One for each predicate.
    pub calls: Vec<Calls>,
    /// Whether MiniZinc saw that the model has no solution, in which case it shows no call.
    pub is_inconsistent: bool,
}

impl Extractor<'_> {
    pub fn probe(
        &self,
        predicates: &[&Predicate],
        bodies: Bodies,
        budget: &Budget,
    ) -> Result<Probed> {
        self.options.progress.enter("finding the calls");
        info!(
            "probing for the calls of {}",
            counted(predicates.len(), "predicate")
        );
        let stop = match self.probe_together(predicates, bodies, budget) {
            Ok(probed) => return Ok(probed),
            Err(Halt::Fail(error)) => return Err(error),
            Err(Halt::Keep(stop)) => stop,
        };
        // One predicate that cannot be probed must not cost the others their turn.
        if matches!(stop, Stop::Unsupported(_)) && predicates.len() > 1 {
            info!("probing each half of them on its own, because {stop}");
            let (left, right) = predicates.split_at(predicates.len() / 2);
            let mut probed = self.probe(left, bodies, budget)?;
            probed
                .calls
                .extend(self.probe(right, bodies, budget)?.calls);
            return Ok(probed);
        }
        let stop = if stop.is_limit() {
            Stop::unsupported(format!(
                "while the whole model was flattened to find its calls, {stop}"
            ))
        } else {
            stop
        };
        Ok(Probed {
            calls: vec![Calls::Unknown(stop); predicates.len()],
            is_inconsistent: false,
        })
    }

    fn probe_together(
        &self,
        predicates: &[&Predicate],
        bodies: Bodies,
        budget: &Budget,
    ) -> Result<Probed, Halt> {
        let model = text::model(self.source, predicates, bodies);
        let flat = self.flatten_for_solver(&model, budget)?;
        let groups = markers::groups(&flat, predicates, &self.source.prefix)?;
        Ok(Probed {
            calls: groups.into_iter().map(Calls::Found).collect(),
            is_inconsistent: flat.is_failed(),
        })
    }

    /// A decomposition can narrow a domain that the solver's own global does not, so the library
    /// of a solver that the user has named is tried first.
    fn flatten_for_solver(&self, model: &str, budget: &Budget) -> Result<Flat, Halt> {
        if self.options.solver.is_some() {
            match self
                .minizinc
                .compile_probe(model, Library::SubmodelOnSolver, budget)
            {
                Ok(flatzinc) => {
                    self.has_used_solver.store(true, Relaxed);
                    return Ok(run::read(&flatzinc, budget)?);
                }
                Err(Failure::Stopped(stop)) => return Err(stop.into()),
                Err(_) => info!("the probe fails on the solver's library; trying the standard one"),
            }
        }
        self.flatten_as(Derived::Probe, model, budget)
    }
}
