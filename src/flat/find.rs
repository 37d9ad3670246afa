//! Looks for clusters, from the widest kind to the narrowest, and offers each to the judge.
//!
//! A cone that has been tabled is *claimed*, and is the top of no later cluster.

mod index;
mod locals;
mod rows;
mod scopes;
mod subexpressions;
mod width;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::cluster::{Candidate, Origin};
use super::cones::{ConeId, Cones};
use super::judge::Judge;
use super::payoff::Verdict;
use super::thresholds::{BOLD_SCANNING, MAX_SCANNED};
use crate::minizinc::flatzinc::FlatVar;
use index::Index;

struct Finder<'a, 'b> {
    cones: &'a Cones<'a>,
    index: Index<'a>,
    is_claimed: IndexVec<ConeId, bool>,
    judge: &'b mut Judge<'a>,
}

pub(super) fn find<'a>(cones: &'a Cones<'a>, judge: &mut Judge<'a>) {
    let mut finder = Finder {
        cones,
        index: Index::new(cones, judge.assessor().scaled(MAX_SCANNED, BOLD_SCANNING)),
        is_claimed: index_vec![false; cones.all.len()],
        judge,
    };
    finder.groups_with_locals();
    finder.rows();
    finder.equal_scopes();
    finder.subexpressions();
}

impl Finder<'_, '_> {
    /// Offers some unclaimed cones as one cluster, with its columns in the order of `leaves`.
    /// The hidden variables that no other cone has are projected away.
    fn offer(&mut self, origin: Origin, members: &[ConeId], leaves: &[FlatVar]) -> Verdict {
        debug_assert!(members.iter().all(|&cone| !self.is_claimed[cone]));
        let candidate = Candidate {
            origin,
            tops: members
                .iter()
                .map(|&cone| self.cones.all[cone].top)
                .collect(),
            context: Vec::new(),
            columns: self.columns(members, leaves),
            subtotal: None,
        };
        let verdict = self.judge.consider(candidate);
        if verdict == Verdict::Tabled {
            self.claim(members);
        }
        verdict
    }

    fn claim(&mut self, members: &[ConeId]) {
        for &cone in members {
            self.is_claimed[cone] = true;
        }
    }

    fn columns(&self, members: &[ConeId], leaves: &[FlatVar]) -> Vec<FlatVar> {
        let graph = self.cones.graph;
        let mut hidden = FxHashMap::<FlatVar, u32>::default();
        for &cone in members {
            for var in self.cones.leaves(cone).filter(|&var| graph.is_hidden(var)) {
                *hidden.entry(var).or_default() += 1;
            }
        }
        let columns = leaves.iter().copied();
        columns
            .filter(|var| hidden.get(var) != Some(&self.index.degree(*var)))
            .collect()
    }

    /// The cones that have no leaf but `leaves`, and are not claimed.
    fn unclaimed_within(&self, leaves: &[FlatVar]) -> Vec<ConeId> {
        let mut members = self.index.within(leaves);
        members.retain(|&cone| !self.is_claimed[cone]);
        members
    }
}

/// The leaves of some cones, in ascending order.
fn leaves_of(cones: &Cones<'_>, members: &[ConeId]) -> Vec<FlatVar> {
    let mut leaves: Vec<FlatVar> = members
        .iter()
        .flat_map(|&cone| cones.leaves(cone))
        .collect();
    leaves.sort_unstable();
    leaves.dedup();
    leaves
}

/// Sorts `members` into groups that are connected through the variables that `links` accepts.
fn connected(
    cones: &Cones<'_>,
    members: &[ConeId],
    links: impl Fn(FlatVar) -> bool,
) -> Vec<Vec<ConeId>> {
    let mut sets = petgraph::unionfind::UnionFind::<usize>::new(members.len());
    let mut first_with = FxHashMap::default();
    for (position, &cone) in members.iter().enumerate() {
        for var in cones.leaves(cone).filter(|&var| links(var)) {
            sets.union(*first_with.entry(var).or_insert(position), position);
        }
    }
    let mut numbers = FxHashMap::default();
    let mut groups: Vec<Vec<ConeId>> = Vec::new();
    for (position, &cone) in members.iter().enumerate() {
        let number = *numbers
            .entry(sets.find_mut(position))
            .or_insert(groups.len());
        if number == groups.len() {
            groups.push(Vec::new());
        }
        groups[number].push(cone);
    }
    groups
}
