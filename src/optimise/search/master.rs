//! The LP that mixes tuples, for the blocks that are still free.
//!
//! Its rows are the links, and then one for each part. Its columns are the extras, then one for each
//! way to break a link at a penalty, and then the tuples. So it always has a solution.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::lp::{Lp, Solution};
use crate::base::ranges::INF;
use crate::optimise::paths::{Paths, Tuple};
use crate::optimise::program::{Column, Plan, Program};
use crate::optimise::sum::Interval;

/// A share that is nearer than this to an integer is taken for that integer.
pub(super) const TOLERANCE: f64 = 1e-6;
/// The LP keeps this many tuples for each of its rows. At twice as many, the dearest go.
const TUPLES_PER_ROW: usize = 3;

const NOT_NEGATIVE: Interval = Interval { lo: 0, hi: INF };

/// Equal blocks, which share one row and one search.
pub(super) struct Part {
    pub kind: usize,
    /// Those that have no tuple yet.
    pub blocks: Vec<usize>,
    pub paths: Arc<Paths>,
    /// Whether each choice is ruled out. It is empty if none is.
    pub banned: Vec<bool>,
}

/// A tuple in the LP.
pub(super) struct Member {
    pub part: usize,
    pub column: Arc<Column>,
    /// How many blocks have been given it.
    pub taken: i64,
    is_banned: bool,
}

pub(super) struct Master<'a> {
    pub program: &'a Program,
    pub parts: Vec<Part>,
    pub members: Vec<Member>,
    /// The tuple of each block that has one.
    pub fixed: Vec<Option<Arc<Column>>>,
    /// What those tuples cost, with the program's constant.
    pub fixed_cost: i64,
    /// What they leave of each link.
    pub links: Vec<Interval>,
    pub extras: Vec<Interval>,
    /// The cost of missing a link by one.
    pub penalty: f64,
    /// Whether it refuses a tuple that breaks its own limits.
    pub is_strict: bool,
    /// Of the last solve. Its cost includes all that is fixed.
    pub solution: Solution,
    lp: Lp,
    /// The cost that the LP does not know of.
    offset: f64,
    /// The position of the first tuple among the LP's columns.
    first_member: usize,
    known: FxHashSet<(usize, Tuple)>,
}

impl Part {
    pub fn allows(&self, column: &Column) -> bool {
        let is_banned = |&choice: &u32| self.banned[choice as usize];
        self.banned.is_empty() || !column.tuple.iter().any(is_banned)
    }
}

impl<'a> Master<'a> {
    /// Each block is either in one of `parts` or `fixed`.
    pub fn new(
        program: &'a Program,
        parts: Vec<Part>,
        fixed: Vec<Option<Arc<Column>>>,
        penalty: f64,
    ) -> Self {
        let mut links = program.links.clone();
        let mut fixed_cost = program.constant;
        for column in fixed.iter().flatten() {
            spend(column, &mut fixed_cost, &mut links);
        }
        let counts = parts.iter().map(|part| part.blocks.len() as i64);
        let counts = counts.map(Interval::single);
        let mut lp = Lp::new(links.iter().copied().chain(counts));
        for extra in &program.extras {
            let entries = extra.effect.entries.iter().copied();
            lp.add(extra.effect.cost as f64, extra.within, entries);
        }
        let mut first_member = program.extras.len();
        for (row, link) in links.iter().enumerate() {
            for (limit, direction) in [(link.lo, 1), (link.hi, -1)] {
                if limit.abs() != INF {
                    lp.add(penalty, NOT_NEGATIVE, [(row as u32, direction)].into_iter());
                    first_member += 1;
                }
            }
        }
        Self {
            program,
            parts,
            members: Vec::new(),
            fixed,
            fixed_cost,
            links,
            extras: program.extras.iter().map(|extra| extra.within).collect(),
            penalty,
            is_strict: false,
            solution: Solution::default(),
            lp,
            offset: fixed_cost as f64,
            first_member,
            known: FxHashSet::default(),
        }
    }

    /// Adds a tuple that its part allows, unless the LP has it. Says whether it was new.
    pub fn add(&mut self, part: usize, column: Arc<Column>) -> bool {
        let kind = &self.program.kinds[self.parts[part].kind];
        let is_refused = self.is_strict && !kind.keeps_limits(&column);
        if is_refused || !self.known.insert((part, column.tuple.clone())) {
            return false;
        }
        let own_row = ((self.links.len() + part) as u32, 1);
        let entries = column.effect.entries.iter().copied().chain([own_row]);
        self.lp
            .add(column.effect.cost as f64, NOT_NEGATIVE, entries);
        self.members.push(Member {
            part,
            column,
            taken: 0,
            is_banned: false,
        });
        true
    }

    /// Says whether the LP was solved.
    pub fn solve(&mut self) -> bool {
        self.forget_dear_tuples();
        let Some(solution) = self.lp.solve() else {
            return false;
        };
        self.solution = Solution {
            cost: solution.cost + self.offset,
            ..solution
        };
        true
    }

    /// Each tuple's share in the last solution, beyond the blocks that have been given it.
    pub fn shares(&self) -> impl Iterator<Item = (usize, f64)> {
        let values = self.solution.values.iter().skip(self.first_member);
        let shares = values
            .zip(&self.members)
            .map(|(value, it)| value - it.taken as f64);
        shares.enumerate().filter(|pair| pair.1 > TOLERANCE)
    }

    /// By how much the last solution misses the links.
    pub fn violation(&self) -> f64 {
        let slacks = &self.solution.values[self.extras.len()..self.first_member];
        slacks.iter().sum()
    }

    pub fn set_penalty(&mut self, penalty: f64) {
        if std::mem::replace(&mut self.penalty, penalty) == penalty {
            return;
        }
        for column in self.extras.len()..self.first_member {
            self.lp.set_cost(column, penalty);
        }
    }

    /// Gives a tuple to one more block of its part.
    pub fn take(&mut self, index: usize) {
        let member = &mut self.members[index];
        let Some(block) = self.parts[member.part].blocks.pop() else {
            return;
        };
        member.taken += 1;
        self.fixed[block] = Some(Arc::clone(&member.column));
        spend(&member.column, &mut self.fixed_cost, &mut self.links);
        let within = NOT_NEGATIVE.shifted(member.taken);
        self.lp.set_bounds(self.first_member + index, within);
        let part = member.part;
        if self.parts[part].blocks.is_empty() {
            self.close(part);
        }
    }

    /// Fixes the shares of a part without free blocks, so that the LP makes no idle steps on them.
    fn close(&mut self, part: usize) {
        for (index, member) in self.members.iter().enumerate() {
            if member.part == part {
                let within = Interval::single(member.taken);
                self.lp.set_bounds(self.first_member + index, within);
            }
        }
    }

    pub fn set_extra(&mut self, extra: usize, within: Interval) {
        if std::mem::replace(&mut self.extras[extra], within) != within {
            self.lp.set_bounds(extra, within);
        }
    }

    /// Makes the LP follow a change in what the parts ban. No tuple may have been taken.
    pub fn apply_bans(&mut self) {
        for (index, member) in self.members.iter_mut().enumerate() {
            let is_banned = !self.parts[member.part].allows(&member.column);
            if std::mem::replace(&mut member.is_banned, is_banned) != is_banned {
                let within = if is_banned {
                    Interval::single(0)
                } else {
                    NOT_NEGATIVE
                };
                self.lp.set_bounds(self.first_member + index, within);
            }
        }
    }

    /// The plan that gives each free block one of the tuples with the largest shares, and rounds the
    /// extras. It is the last solution, if that is whole.
    pub fn rounded(&self) -> Option<Plan> {
        let mut columns = self.fixed.clone();
        let mut free = Vec::from_iter(self.parts.iter().map(|part| part.blocks.clone()));
        for (index, share) in self.shares() {
            let member = &self.members[index];
            for _ in 0..share.round() as usize {
                columns[free[member.part].pop()?] = Some(Arc::clone(&member.column));
            }
        }
        let values = self.solution.values.iter().zip(&self.extras);
        let rounded = values.map(|(value, it)| (value.round() as i64).clamp(it.lo, it.hi));
        Some(Plan {
            columns: Option::from_iter(columns)?,
            extras: rounded.collect(),
        })
    }

    /// Removes the tuples of closed parts, and the dearest of the others if there are too many. Only
    /// tuples outside the basis go, so the next solve still has its start.
    fn forget_dear_tuples(&mut self) {
        let kept = TUPLES_PER_ROW * (self.links.len() + self.parts.len());
        let reduced_costs = self.solution.reduced_costs.iter().skip(self.first_member);
        let mut going = Vec::new();
        let mut dear = Vec::new();
        for (index, (member, &cost)) in self.members.iter().zip(reduced_costs).enumerate() {
            if cost.abs() <= TOLERANCE || member.taken > 0 {
                continue;
            }
            match self.parts[member.part].blocks.is_empty() {
                true => going.push(index),
                false => dear.push((index, cost)),
            }
        }
        let open = self.members.len() - going.len();
        if open > 2 * kept {
            dear.sort_by(|a, b| b.1.total_cmp(&a.1));
            going.extend(dear.iter().take(open - kept).map(|pair| pair.0));
        }
        if going.is_empty() {
            return;
        }
        going.sort_unstable();
        for &index in going.iter().rev() {
            let member = self.members.remove(index);
            self.known
                .remove(&(member.part, member.column.tuple.clone()));
        }
        let columns = going.iter().map(|index| self.first_member + index);
        self.lp.remove(&Vec::from_iter(columns));
        self.solution = Solution::default();
    }
}

fn spend(column: &Column, cost: &mut i64, links: &mut [Interval]) {
    *cost += column.effect.cost;
    for &(link, factor) in &column.effect.entries {
        links[link as usize] = links[link as usize].shifted(-factor);
    }
}
