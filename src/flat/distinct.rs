//! Which pairs of variables an `all_different` keeps apart.
//!
//! A relation over two of them can leave out the tuples in which they are equal. That often
//! raises the least cost of a step, which no bound on the arithmetic would.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::graph::{ConstraintId, Graph, Role};
use super::thresholds::MAX_DISTINCT_GROUPS;
use crate::minizinc::flatzinc::FlatVar;
use crate::minizinc::flatzinc::meaning::Kind;

#[derive(Default)]
pub(super) struct Distinct {
    groups: FxHashMap<FlatVar, SmallVec<[ConstraintId; 4]>>,
}

impl Distinct {
    pub fn new(graph: &Graph<'_>) -> Self {
        let mut distinct = Self::default();
        for (id, &role) in graph.roles.iter_enumerated() {
            if role != Role::Root || graph.meaning(id).kind != Kind::AllDifferent {
                continue;
            }
            for &var in graph.occurrences(id) {
                let groups = distinct.groups.entry(var).or_default();
                if groups.len() < MAX_DISTINCT_GROUPS {
                    groups.push(id);
                }
            }
        }
        distinct
    }

    /// `first` and `second` are two different variables.
    pub fn keeps_apart(&self, first: FlatVar, second: FlatVar) -> bool {
        debug_assert_ne!(first, second);
        match (self.groups.get(&first), self.groups.get(&second)) {
            (Some(ours), Some(theirs)) => ours.iter().any(|group| theirs.contains(group)),
            _ => false,
        }
    }
}
