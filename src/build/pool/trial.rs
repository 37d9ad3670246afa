//! Builds that may come to nothing: they are limited by work, and stored only if they are wanted.

use std::time::Instant;

use super::{Built, Key, Pool};
use crate::base::budget::{Budget, Stop};
use crate::base::options::Engine;
use crate::build::engine;
use crate::build::subproblem::Subproblem;

/// A diagram that is not in the cache until [`Pool::keep`] is called.
pub(crate) struct Tentative {
    pub built: Built,
    /// Where it would be stored.
    key: Option<Key>,
}

impl Pool<'_> {
    /// The diagram of a subproblem, if it is in the cache or takes no more than `work` steps.
    pub fn build_within(
        &self,
        subproblem: Subproblem,
        work: u64,
        budget: &Budget,
    ) -> Result<Tentative, Stop> {
        let start = Instant::now();
        let order = &self.options.order;
        let key = self
            .cache
            .as_ref()
            .map(|_| Key::of(&subproblem.problem, order));
        if let Some(built) = self
            .cache
            .as_ref()
            .zip(key)
            .and_then(|(cache, key)| cache.load(key))
        {
            return Ok(Tentative { built, key: None });
        }
        let mdd = engine::build_within(subproblem.problem, order, work, budget)?;
        let built = Built {
            mdd: mdd.into(),
            engine: Engine::Topdown,
            is_cached: false,
            time: start.elapsed(),
        };
        Ok(Tentative { built, key })
    }

    pub fn keep(&self, tentative: &Tentative) {
        if let Some(key) = tentative.key {
            self.store(key, &tentative.built);
        }
    }
}
