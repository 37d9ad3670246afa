//! Tries a run again when one of its submodels has spoilt it for all.
//!
//! MiniZinc fails a whole run if one submodel is inconsistent or faulty. Such a batch is halved
//! until the culprit is alone.

use std::time::Instant;

use tracing::info;

use super::attempt::Attempt;
use super::membership::Spelling;
use super::text::Context;
use super::{Flattened, Flattener};
use crate::annotated::extract::call_group::CallGroup;
use crate::base::budget::Stop;
use crate::base::error::Result;

/// A batch of no more groups than this is halved without a reified try.
const FEW_GROUPS: usize = 4;

impl Flattener<'_> {
    /// One result for each group, in their order.
    pub(super) fn bisecting(&self, groups: &[&CallGroup]) -> Result<Vec<Flattened>> {
        let start = Instant::now();
        let is_alone = groups.len() == 1;
        // A second opinion that cannot be had is done without, so its culprit is not looked for.
        let is_first_opinion = self.spelling == Spelling::Operators;
        let mut results = match self.reifying(groups)? {
            Attempt::Separated(results) => results,
            Attempt::Inconsistent if is_alone => vec![self.inconsistent(groups[0])?],
            Attempt::Inconsistent => return self.halves(groups, "one of them has no solution"),
            Attempt::Entangled => return self.halves(groups, "they share a variable"),
            Attempt::Stopped(Stop::Unsupported(cause)) if !is_alone && is_first_opinion => {
                return self.halves(groups, &cause);
            }
            Attempt::Stopped(stop) => {
                let each = groups.iter().map(|_| Flattened::Stopped(stop.clone()));
                each.collect()
            }
            Attempt::StandInTouched => groups.iter().map(|_| Flattened::StandInTouched).collect(),
        };
        let share = start.elapsed() / groups.len() as u32;
        for result in &mut results {
            if let Flattened::Done(submodel) = result {
                submodel.layout.time = share;
            }
        }
        Ok(results)
    }

    /// Calls that are only reified can have many empty relations, and halving would take a run for
    /// each. Reified, as they are in the model, none of them fails.
    fn reifying(&self, groups: &[&CallGroup]) -> Result<Attempt> {
        let attempt = self.attempt(groups, self.context)?;
        let may_help = matches!(attempt, Attempt::Inconsistent | Attempt::Entangled)
            && self.context == Context::Root
            && groups.len() > FEW_GROUPS
            && groups.iter().any(|group| !group.has_root_call);
        if !may_help {
            return Ok(attempt);
        }
        info!(
            "`{}`: {} submodels fail together at the root; trying them reified",
            self.predicate.name(),
            groups.len()
        );
        self.attempt(groups, Context::AsCalled)
    }

    /// The result for a group that MiniZinc finds inconsistent. It says so too when it unifies sets
    /// or optional variables with disjoint domains, although both could be empty or absent. Under a
    /// condition it unifies nothing.
    fn inconsistent(&self, group: &CallGroup) -> Result<Flattened> {
        let operands = &self.predicate.operands;
        let may_be_wrong = operands.iter().any(|operand| {
            operand
                .declared
                .has_leaf(|leaf| leaf.is_var && (leaf.is_set || leaf.is_opt))
        });
        if may_be_wrong && self.context == Context::Root {
            info!(
                "`{}` seems to have no solution; trying it reified",
                self.predicate.name()
            );
            match self.attempt(&[group], Context::Reified)? {
                Attempt::Separated(mut results) => return Ok(results.swap_remove(0)),
                Attempt::StandInTouched => return Ok(Flattened::StandInTouched),
                Attempt::Stopped(stop) => return Ok(Flattened::Stopped(stop)),
                Attempt::Inconsistent | Attempt::Entangled => {}
            }
        }
        Ok(self.empty_relation(group).into())
    }

    fn halves(&self, groups: &[&CallGroup], cause: &str) -> Result<Vec<Flattened>> {
        debug_assert!(
            groups.len() > 1,
            "one submodel is not entangled with itself"
        );
        info!(
            "`{}`: halving a run of {} submodels, because {cause}",
            self.predicate.name(),
            groups.len()
        );
        let (left, right) = groups.split_at(groups.len().div_ceil(2));
        let mut results = self.bisecting(left)?;
        results.extend(self.bisecting(right)?);
        Ok(results)
    }
}
