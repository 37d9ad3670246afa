//! Draws the sample of a relation that is too large to be tried whole.

use std::collections::BTreeSet;

use rand::Rng;
use rand::seq::SliceRandom;

use super::Allowance;
use super::walker::{Step, Walker};
use crate::annotated::verify::values::{draw, finite, wanted};
use crate::base::ranges::Ranges;
use crate::diagram::mdd::{Branch, Depth, Mdd, NodeIndex};

/// How many nodes are looked at for one that lacks a value.
const NODES_TO_LOOK_AT: usize = 64;
/// How many changes to a member are tried for one that makes it a non-member.
const CHANGES_TO_TRY: usize = 16;
/// How many non-members go through a node of a small diagram, on a level of usual width.
const TRIES_FOR_A_NODE: u64 = 3;

/// A value that should come up in the column at a depth.
#[derive(Clone, Copy)]
struct Want {
    depth: Depth,
    value: i64,
}

pub(super) struct Sampler<'a, R> {
    mdd: &'a Mdd,
    random: &'a mut R,
    /// For each column, its values. They are finite.
    universes: Vec<Ranges>,
    /// The ends of all columns come first.
    wants: Vec<Want>,
    /// For each column, the wanted values that some member has, but none in the sample.
    unmet: Vec<BTreeSet<i64>>,
    tuples: BTreeSet<Vec<i64>>,
}

impl<'a, R: Rng> Sampler<'a, R> {
    /// There is at least one column, and each has a value.
    pub fn new(mdd: &'a Mdd, universes: &[&Ranges], random: &'a mut R) -> Self {
        let supports = mdd.supports();
        let universes = universes.iter().zip(&supports);
        let universes: Vec<Ranges> = universes.map(|(all, used)| finite(all, used)).collect();
        let mut unmet = vec![BTreeSet::new(); mdd.arity()];
        let mut ranked = Vec::new();
        for (depth, (column, level)) in mdd.columns_and_levels().enumerate() {
            let depth = Depth::new(depth);
            let values = wanted(&universes[column], &supports[column], level, random);
            for (rank, value) in values.into_iter().enumerate() {
                ranked.push((rank, Want { depth, value }));
                if supports[column].contains(value) {
                    unmet[column].insert(value);
                }
            }
        }
        ranked.sort_by_key(|&(rank, _)| rank);
        Self {
            mdd,
            random,
            universes,
            wants: ranked.into_iter().map(|(_, want)| want).collect(),
            unmet,
            tuples: BTreeSet::new(),
        }
    }

    pub fn sample(mut self, allowance: Allowance) -> Vec<Vec<i64>> {
        if self.mdd.is_empty() {
            self.cover_without_members(allowance);
            return self.tuples.into_iter().collect();
        }
        let walker = Walker::new(self.mdd, self.random);
        self.cover(&walker, allowance.stretched);
        // Covering may take all that is usual, and still leaves half of that to the rest.
        let rest = allowance.usual.saturating_sub(self.tuples.len());
        let rest = rest.max(allowance.usual / 2);
        self.add_refused_values(&walker, rest / 3);
        for _ in 0..rest / 3 {
            self.add_pair(&walker);
        }
        for _ in 0..rest / 6 {
            self.add_crossing(&walker);
        }
        if self.mdd.nodes() <= allowance.usual {
            self.add_gaps(&walker);
        }
        self.tuples.into_iter().collect()
    }

    /// For each node, tries values that it lacks: each in a member, in the place of the value
    /// there.
    fn add_gaps(&mut self, walker: &Walker<'_>) {
        let mean_width = self.mdd.nodes() / self.mdd.arity();
        for (depth, width) in self.mdd.widths().into_iter().enumerate() {
            let depth = Depth::new(depth);
            let column = walker.column(depth);
            // A node of a narrow level stands for more tuples, so it gets more tries.
            let share = mean_width.div_ceil(width) as u64;
            for (node, branches) in walker.level(depth).nodes().enumerate() {
                let present: Ranges = branches.iter().map(|it| (it.lo, it.hi)).collect();
                let gaps = self.universes[column].intersect(present.complement().ranges());
                for _ in 0..share * TRIES_FOR_A_NODE.min(2 * gaps.size()) {
                    let step = walker.any_step(depth, NodeIndex::new(node), self.random);
                    let mut tuple = self.member(walker, step);
                    tuple[column] = draw(&gaps, self.random);
                    self.tuples.insert(tuple);
                }
            }
        }
    }

    /// Has each wanted value come up, in no more than `most` tuples.
    fn cover(&mut self, walker: &Walker<'_>, most: usize) {
        let supports = self.mdd.supports();
        for Want { depth, value } in self.wants.clone() {
            let column = walker.column(depth);
            if self.tuples.len() >= most {
                return;
            }
            if !supports[column].contains(value) {
                let step = walker.step_at(depth, self.random);
                let mut tuple = self.member(walker, step);
                tuple[column] = value;
                self.tuples.insert(tuple);
            } else if self.unmet[column].contains(&value) {
                let node = walker.find_node(depth, usize::MAX, self.random, |it| has(it, value));
                let node = node.expect("a value of the support is a node's");
                let member = self.member(walker, Step { depth, node, value });
                self.add_member(member);
            }
        }
    }

    /// For an empty relation, the wanted values side by side, and then random tuples.
    fn cover_without_members(&mut self, allowance: Allowance) {
        let mut columns = vec![Vec::new(); self.mdd.arity()];
        for want in &self.wants {
            columns[self.mdd.order()[want.depth.index()]].push(want.value);
        }
        let longest = columns.iter().map(Vec::len).max().unwrap_or(0);
        for rank in 0..longest.min(allowance.stretched) {
            let tuple = columns.iter().map(|values| values[rank % values.len()]);
            self.tuples.insert(tuple.collect());
        }
        for _ in 0..allowance.usual {
            let tuple = self.universes.iter().map(|it| draw(it, self.random));
            self.tuples.insert(tuple.collect());
        }
    }

    /// Adds up to `most` non-members, each a member with a wanted value put in one column.
    fn add_refused_values(&mut self, walker: &Walker<'_>, most: usize) {
        let mut wants = self.wants.clone();
        wants.shuffle(self.random);
        for Want { depth, value } in wants.into_iter().take(most) {
            let lacking =
                walker.find_node(depth, NODES_TO_LOOK_AT, self.random, |it| !has(it, value));
            for _ in 0..CHANGES_TO_TRY {
                let step = match lacking {
                    Some(node) => walker.any_step(depth, node, self.random),
                    None => walker.step_at(depth, self.random),
                };
                let mut tuple = self.member(walker, step);
                tuple[walker.column(depth)] = value;
                if !self.mdd.contains(&tuple) {
                    self.tuples.insert(tuple);
                    break;
                }
            }
        }
    }

    /// Adds a member through a random node, and a non-member that differs from it in one column.
    fn add_pair(&mut self, walker: &Walker<'_>) {
        let depth = Depth::new(self.random.random_range(0..self.mdd.arity()));
        let step = walker.step_at(depth, self.random);
        let member = self.member(walker, step);
        let mut column = walker.column(depth);
        for attempt in 0..CHANGES_TO_TRY {
            let mut tuple = member.clone();
            tuple[column] = self.changed(column, member[column], attempt);
            if !self.mdd.contains(&tuple) {
                self.tuples.insert(tuple);
                break;
            }
            if attempt > 0 {
                column = self.random.random_range(0..self.mdd.arity());
            }
        }
        self.add_member(member);
    }

    /// Adds the start of one member with the end of another. Under a checksum, any change to one
    /// column is false anyway, so only such a tuple can show that a branch is missing.
    fn add_crossing(&mut self, walker: &Walker<'_>) {
        let cut = self.random.random_range(0..self.mdd.arity());
        let [first, second] = [(); 2].map(|()| walker.step_at(Depth::new(cut), self.random));
        let mut tuple = self.member(walker, first);
        let other = self.member(walker, second);
        for &column in &self.mdd.order()[cut..] {
            tuple[column] = other[column];
        }
        self.tuples.insert(tuple);
    }

    /// Another value for a column: by turns the one above and the one below, and in the end any.
    fn changed(&mut self, column: usize, value: i64, attempt: usize) -> i64 {
        let universe = &self.universes[column];
        let next = if attempt.is_multiple_of(2) {
            value + 1
        } else {
            value - 1
        };
        if attempt < CHANGES_TO_TRY / 2 && universe.contains(next) {
            next
        } else {
            draw(universe, self.random)
        }
    }

    /// A member that takes `step`, and below it values that have not come up.
    fn member(&mut self, walker: &Walker<'_>, step: Step) -> Vec<i64> {
        let unmet = &self.unmet;
        walker.member(step, self.random, |column, branches| {
            let unmet = &unmet[column];
            let mut branches = branches.iter().take_while(|_| !unmet.is_empty());
            branches.find_map(|branch| unmet.range(branch.lo..=branch.hi).next().copied())
        })
    }

    fn add_member(&mut self, member: Vec<i64>) {
        for (unmet, value) in self.unmet.iter_mut().zip(&member) {
            unmet.remove(value);
        }
        self.tuples.insert(member);
    }
}

fn has(branches: &[Branch], value: i64) -> bool {
    Branch::follow(branches, value).is_some()
}
