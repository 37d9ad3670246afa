//! Deals groups out to runs of MiniZinc, which go side by side.

use tracing::info;

use super::{Flattened, Flattener};
use crate::annotated::extract::call_group::CallGroup;
use crate::base::budget::Stop;
use crate::base::error::{Result, counted};
use crate::base::threads::parallel;

/// About the most variables that one run declares.
const BATCH_VARIABLES: usize = 20_000;
/// What a group costs beyond its own variables, in variables.
const GROUP_OVERHEAD: usize = 40;

impl Flattener<'_> {
    /// One result for each group, in their order.
    pub(super) fn in_batches(&self, groups: &[&CallGroup]) -> Result<Vec<Flattened>> {
        let mut sound = Vec::new();
        let mut faults = Vec::new();
        for &group in groups {
            let fault = self.check(group).err();
            if fault.is_none() {
                sound.push(group);
            }
            faults.push(fault);
        }
        let batches = sound.chunks(self.batch_size(&sound));
        info!(
            "`{}`: flattening {} in {}",
            self.predicate.name(),
            counted(sound.len(), "submodel"),
            counted(batches.len(), "run")
        );
        let mut flattened = Vec::new();
        for batch in parallel(batches, |batch| self.bisecting(batch)) {
            flattened.extend(batch?);
        }
        debug_assert_eq!(flattened.len(), sound.len());
        let mut flattened = flattened.into_iter();
        let results = faults.into_iter().filter_map(|fault| match fault {
            Some(stop) => Some(Flattened::Stopped(stop)),
            None => flattened.next(),
        });
        Ok(results.collect())
    }

    /// Fails if the group is not worth a place in a run.
    fn check(&self, group: &CallGroup) -> Result<(), Stop> {
        self.budget.check(0)?;
        self.variables(group)?;
        Ok(())
    }

    fn batch_size(&self, groups: &[&CallGroup]) -> usize {
        // Submodels that share the model's own variables could not be told apart.
        if self.predicate.reads_indirectly {
            return 1;
        }
        let sizes = groups.iter().map(|group| group.domains.len());
        let largest = sizes.max().unwrap_or(0);
        (BATCH_VARIABLES / (largest + GROUP_OVERHEAD)).max(1)
    }
}
