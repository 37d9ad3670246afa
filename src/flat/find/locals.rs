//! Constraints that are tied together by variables that nothing else needs, such as those of a
//! `let`.
//!
//! However many such variables they have, their relation is over the others alone.

use index_vec::IndexVec;

use super::{Finder, connected, leaves_of};
use crate::flat::cluster::Origin;
use crate::flat::cones::ConeId;
use crate::flat::thresholds::MAX_CONES_WITH_LOCALS;
use crate::minizinc::flatzinc::FlatVar;

/// Which hidden variables tie cones together. With too many, the whole model is one group.
#[derive(Clone, Copy, PartialEq)]
enum Links {
    /// All but the terms of the objective and the elements of the user's arrays. MiniZinc does not
    /// mark the elements of a local array as its own.
    Unnamed,
    /// Like the first, but only those that MiniZinc has marked as introduced.
    Introduced,
    /// Of those, the ones that no wide cone has.
    InNarrowCones,
}

impl Finder<'_, '_> {
    pub(super) fn groups_with_locals(&mut self) {
        for links in [Links::Unnamed, Links::Introduced, Links::InNarrowCones] {
            let is_link = self.links(links);
            let linked: Vec<ConeId> = self
                .cones
                .all
                .indices()
                .filter(|&cone| self.cones.leaves(cone).any(|var| is_link[var]))
                .collect();
            for members in connected(self.cones, &linked, |var| is_link[var]) {
                if (2..=MAX_CONES_WITH_LOCALS).contains(&members.len()) && !self.judge.has_stopped()
                {
                    self.offer_group(members);
                }
            }
        }
    }

    /// Which variables may be the locals of a group.
    fn links(&self, links: Links) -> IndexVec<FlatVar, bool> {
        let graph = self.cones.graph;
        let objective = graph.document.flat.objective;
        let mut is_link: IndexVec<FlatVar, bool> = graph
            .usage
            .indices()
            .map(|var| self.may_link(var, links))
            .collect();
        for cone in self.cones.all.indices() {
            let has_objective = self.cones.leaves(cone).any(|var| Some(var) == objective);
            let is_too_wide =
                links == Links::InNarrowCones && !self.cones.is_narrow(self.cones.inputs(cone));
            if has_objective || is_too_wide || self.is_claimed[cone] {
                for var in self.cones.leaves(cone) {
                    is_link[var] = false;
                }
            }
        }
        is_link
    }

    fn may_link(&self, var: FlatVar, links: Links) -> bool {
        let graph = self.cones.graph;
        let is_unnamed = !graph.document.layout.variables[var].is_in_users_array;
        graph.is_hidden(var)
            && (graph.is_introduced(var) || (links == Links::Unnamed && is_unnamed))
    }

    fn offer_group(&mut self, mut members: Vec<ConeId>) {
        if members.iter().any(|&cone| self.is_claimed[cone]) {
            return;
        }
        let columns = self.columns(&members, &leaves_of(self.cones, &members));
        if !self.cones.is_narrow(&columns) {
            return;
        }
        members.extend(self.unclaimed_within(&columns));
        members.sort_unstable();
        members.dedup();
        self.offer(Origin::Scope, &members, &columns);
    }
}
