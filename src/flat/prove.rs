//! `--verify=full`: each relation that is to be posted is held against its constraints on every
//! tuple.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::judge::Judge;
use super::trial::{Doubt, Trial};
use crate::base::budget::Budget;

/// Returns how many relations were too large for that, or for the time that is left.
pub(super) fn prove(judge: &Judge<'_>, budget: &Budget) -> Result<usize, Doubt> {
    let posted = judge.plan.posted.iter();
    let origins = posted.map(|it| (Rc::as_ptr(&it.assessed), it.candidate.origin));
    let origins = FxHashMap::from_iter(origins);
    let mut unproved = 0;
    for (pattern, assessed) in &judge.patterns {
        if let Ok(assessed) = assessed
            && let Some(&origin) = origins.get(&Rc::as_ptr(assessed))
        {
            let mut trial = Trial::new(pattern, assessed.relation(), origin)?;
            unproved += usize::from(!trial.exhaust(budget)?);
        }
    }
    Ok(unproved)
}
