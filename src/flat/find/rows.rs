//! All the rules on one long row of variables, whichever items of the model they come from.
//!
//! FlatZinc has no rows, so they are guessed: the variables of a long sum or of a global, and those
//! that a loop of small constraints chains together. A row that is too wide for one diagram gets one for
//! each of its long rules.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::width::Width;
use super::{Finder, connected, leaves_of};
use crate::base::interner::Interner;
use crate::flat::cluster::{Candidate, Origin};
use crate::flat::cones::ConeId;
use crate::flat::payoff::Verdict;
use crate::flat::thresholds::{
    LINK_SIZES, MAX_ROW_LENGTH, MAX_ROW_PARTS, MAX_ROW_VALUES, MIN_ROW_LENGTH, RESULT_ROUNDS,
};
use crate::minizinc::flatzinc::FlatVar;

impl Finder<'_, '_> {
    pub(super) fn rows(&mut self) {
        if !self.judge.takes_rows() {
            return;
        }
        for seed in self.seeds() {
            if self.judge.has_stopped() || !self.judge.spend_on_search(seed.len()) {
                return;
            }
            let members = self.rules_on(seed);
            let order = self.in_level_order(&members);
            let width = Width::new(self.cones, &order);
            let most = width.narrow_enough(members.clone());
            let fits = !most.is_empty() && self.offer_row(&most) != Verdict::TooLarge;
            if !fits || self.is_claimed[most[0]] {
                self.offer_in_parts(&width, members);
            }
        }
    }

    fn offer_row(&mut self, members: &[ConeId]) -> Verdict {
        if !self.is_row(members) {
            return Verdict::NoGain;
        }
        let order = self.in_level_order(members);
        self.offer(Origin::Row, members, &order)
    }

    fn is_row(&self, members: &[ConeId]) -> bool {
        let leaves = leaves_of(self.cones, members).len();
        leaves >= MIN_ROW_LENGTH && !self.is_tree(members, leaves)
    }

    /// Offers each long rule that has no diagram yet, with all the short ones. The first diagram that
    /// is posted takes their place, and they only narrow the others.
    fn offer_in_parts(&mut self, width: &Width<'_>, members: Vec<ConeId>) {
        let (short, long): (Vec<_>, Vec<_>) = members.iter().partition(|&&it| width.is_short(it));
        if !(2..=MAX_ROW_PARTS).contains(&long.len()) {
            return;
        }
        for rule in long {
            let all = [&short[..], &[rule]].concat();
            if self.is_claimed[rule] || !width.fits(&all) || !self.is_row(&all) {
                continue;
            }
            let (context, own): (Vec<_>, Vec<_>) = all.iter().partition(|&&it| self.is_claimed[it]);
            let tops = |cones: &[ConeId]| cones.iter().map(|&it| self.cones.all[it].top).collect();
            let candidate = Candidate {
                origin: Origin::Row,
                tops: tops(&own),
                context: tops(&context),
                columns: self.in_level_order(&all),
                subtotal: None,
            };
            if self.judge.consider(candidate) == Verdict::Tabled {
                self.claim(&own);
            }
        }
    }

    /// Sets of leaves that may be rows, the longest first.
    fn seeds(&self) -> Vec<Vec<FlatVar>> {
        let cones = self.cones;
        let mut seeds = Interner::default();
        let mut loops = FxHashMap::<(&str, usize), usize>::default();
        let mut link_sets = vec![Vec::new(); LINK_SIZES.len()];
        for (id, cone) in cones.all.iter_enumerated() {
            let length = cones.leaves(id).count();
            if self.is_claimed[id] || length < 2 || !self.has_small_domains(cones.inputs(id)) {
                continue;
            }
            if (MIN_ROW_LENGTH..=MAX_ROW_LENGTH).contains(&cones.inputs(id).len()) {
                seeds.intern(cones.inputs(id));
            }
            for (set, _) in LINK_SIZES
                .iter()
                .enumerate()
                .filter(|size| length <= *size.1)
            {
                link_sets[set].push(id);
            }
            if length <= LINK_SIZES[LINK_SIZES.len() - 1] {
                let shape = (&*cones.graph.constraint(cone.top).name, length);
                let set = *loops.entry(shape).or_insert(link_sets.len());
                link_sets.resize(link_sets.len().max(set + 1), Vec::new());
                link_sets[set].push(id);
            }
        }
        for chain in link_sets
            .iter()
            .flat_map(|links| connected(cones, links, |_| true))
        {
            let leaves = leaves_of(cones, &chain);
            if (MIN_ROW_LENGTH..=MAX_ROW_LENGTH).contains(&leaves.len())
                && self.has_small_domains(&leaves)
            {
                seeds.intern(&leaves);
            }
        }
        let mut seeds: Vec<Vec<FlatVar>> = (0..seeds.len() as u32)
            .map(|id| seeds.get(id).to_vec())
            .collect();
        seeds.sort_by_key(|seed| Reverse(seed.len()));
        seeds
    }

    fn has_small_domains(&self, vars: &[FlatVar]) -> bool {
        vars.iter()
            .all(|&var| self.cones.graph.size(var) <= MAX_ROW_VALUES)
    }

    /// The unclaimed cones that depend on `row` alone.
    fn rules_on(&self, row: Vec<FlatVar>) -> Vec<ConeId> {
        let mut leaves = row.clone();
        let mut members = Vec::new();
        for _ in 0..RESULT_ROUNDS {
            members = self.index.fed_by(&leaves);
            members.retain(|&cone| !self.is_claimed[cone] && self.has_usable_result(cone));
            let grown = leaves_of(self.cones, &members);
            if grown == leaves || grown.len() > MAX_ROW_LENGTH {
                break;
            }
            leaves = grown;
        }
        // A value that is only computed for others to use would be one more column for nothing.
        let mut used = row;
        used.extend(members.iter().flat_map(|&cone| self.cones.inputs(cone)));
        used.sort_unstable();
        members.retain(|&cone| match self.cones.all[cone].result {
            Some(result) => {
                used.binary_search(&result).is_ok()
                    || self.cones.inputs(cone).len() >= MIN_ROW_LENGTH
            }
            None => true,
        });
        members
    }

    fn has_usable_result(&self, cone: ConeId) -> bool {
        let graph = self.cones.graph;
        let result = self.cones.all[cone].result;
        result.is_none_or(|var| graph.is_hidden(var) || graph.size(var) <= MAX_ROW_VALUES)
    }

    /// The leaves as they are declared, but with each result after the last of its inputs.
    fn in_level_order(&self, members: &[ConeId]) -> Vec<FlatVar> {
        let mut places = FxHashMap::<FlatVar, FlatVar>::default();
        for _ in 0..RESULT_ROUNDS {
            for &cone in members {
                let inputs = self.cones.inputs(cone).iter();
                let last = inputs
                    .map(|input| *places.get(input).unwrap_or(input))
                    .max();
                places.extend(self.cones.all[cone].result.zip(last));
            }
        }
        let mut order = leaves_of(self.cones, members);
        order.sort_by_key(|var| (*places.get(var).unwrap_or(var), places.contains_key(var)));
        order
    }

    /// Whether the scopes overlap without a cycle. Tables for each then deduce all that one
    /// diagram would.
    fn is_tree(&self, members: &[ConeId], leaves: usize) -> bool {
        let mut scopes: Vec<Vec<FlatVar>> = members
            .iter()
            .map(|&cone| leaves_of(self.cones, &[cone]))
            .collect();
        if scopes.iter().filter(|scope| scope.len() == leaves).count() > 1 {
            return false;
        }
        scopes.sort_unstable();
        scopes.dedup();
        let links: usize = scopes
            .iter()
            .map(|scope| scope.len().saturating_sub(1))
            .sum();
        links < leaves
    }
}
