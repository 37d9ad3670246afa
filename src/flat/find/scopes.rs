//! Constraints with the same few variables, with those whose variables are among them.

use std::cmp::Reverse;

use super::{Finder, leaves_of};
use crate::base::interner::Interner;
use crate::flat::cluster::Origin;
use crate::flat::cones::ConeId;

impl Finder<'_, '_> {
    /// The widest scopes come first, as they take in the narrower ones.
    pub(super) fn equal_scopes(&mut self) {
        let mut seeds: Vec<ConeId> = self.cones.all.indices().collect();
        seeds.sort_by_key(|&cone| Reverse(self.cones.leaves(cone).count()));
        let mut tried = Interner::default();
        for seed in seeds {
            if self.judge.has_stopped() {
                return;
            }
            let mut leaves = leaves_of(self.cones, &[seed]);
            if self.is_claimed[seed] || !self.cones.is_narrow(&leaves) {
                continue;
            }
            let known = tried.len();
            if (tried.intern(&leaves) as usize) < known {
                continue;
            }
            let mut members = self.unclaimed_within(&leaves);
            if !members.contains(&seed) {
                members.push(seed);
            }
            // A result is the last column, because the earlier ones then determine its value.
            leaves.sort_by_key(|&var| self.cones.all[seed].result == Some(var));
            self.offer(Origin::Scope, &members, &leaves);
        }
    }
}
