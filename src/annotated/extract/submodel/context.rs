//! At the root, a body's first constraints narrow the domains that its later ones ask about. In a
//! reified call they do not. So a body that asks is flattened a second time for its reified calls,
//! and `rounds` sees to it that the two agree.

use tracing::info;

use super::text::Context;
use super::{Doubt, Flattened, Flattener};
use crate::annotated::extract::call_group::CallGroup;
use crate::base::error::Result;

impl Flattener<'_> {
    /// One result for each group, in their order.
    pub(super) fn in_each_context(&self, groups: &[&CallGroup]) -> Result<Vec<Flattened>> {
        let firsts = self.in_each_spelling(groups)?;
        let mut reified = groups.to_vec();
        reified.retain(|group| group.has_reified_call);
        let is_doubtful =
            self.predicate.is_reflective() && self.predicate.conditions.allow_reified_calls();
        if !is_doubtful || reified.is_empty() {
            return Ok(firsts);
        }
        info!(
            "`{}` depends on domains and has reified calls; flattening those reified, to compare",
            self.predicate.name()
        );
        let doubting = Flattener {
            context: Context::Reified,
            ..*self
        };
        let mut seconds = doubting.in_batches(&reified)?.into_iter();
        let results = groups.iter().zip(firsts).map(|(group, first)| {
            match group.has_reified_call.then(|| seconds.next()).flatten() {
                Some(second) => first.with_opinion(Doubt::Context, second),
                None => first,
            }
        });
        Ok(results.collect())
    }
}
