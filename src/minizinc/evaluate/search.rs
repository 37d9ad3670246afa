//! Finds the values that were not given: it propagates, and then searches depth first.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::agenda::{Agenda, Urgency};
use super::read::Network;
use super::store::{Cell, Narrowed, Store};
use crate::base::ranges::INF;

/// A rule that costs more steps than this waits for the cheaper ones.
const CHEAP: u64 = 16;
/// How many passes over the model are free. Following definitions takes two or three.
const FREE_PASSES: u64 = 12;

pub(super) enum Outcome {
    /// The value of each cell.
    Found(Vec<i64>),
    Refuted,
    CutShort,
}

/// Why propagation has ended early.
enum Halt {
    Conflict,
    OutOfSteps,
}

/// A cell was kept to one side of a cut, and the other side is still to be tried.
struct Choice {
    cell: Cell,
    other_side: (i128, i128),
    mark: usize,
    /// Where in the order of the cells the search was.
    position: usize,
}

pub(super) struct Search<'a> {
    network: &'a Network,
    pub store: Store<'a>,
    /// The constraint of the last conflict.
    pub culprit: Option<usize>,
    agenda: Agenda,
    /// The watches that rules have asked for on the way. They are never taken back.
    late_watches: FxHashMap<Cell, SmallVec<[u32; 2]>>,
    step_limit: u64,
}

impl<'a> Search<'a> {
    pub fn new(network: &'a Network) -> Self {
        Self {
            network,
            store: Store::new(&network.bounds, &network.holed),
            culprit: None,
            agenda: Agenda::new(network.rules.len()),
            late_watches: FxHashMap::default(),
            step_limit: 0,
        }
    }

    /// Finds values for all cells, with the best `objective` that it can within `steps`.
    pub fn run(&mut self, objective: Option<(Cell, bool)>, steps: u64) -> Outcome {
        let steps = steps.saturating_add(FREE_PASSES * self.network.cost);
        self.step_limit = steps;
        for rule in 0..self.network.rules.len() {
            self.wake(rule as u32, Urgency::Narrowed);
        }
        match self.propagate() {
            Err(Halt::Conflict) => return Outcome::Refuted,
            Err(Halt::OutOfSteps) => return Outcome::CutShort,
            Ok(()) => self.store.forget(),
        }
        match objective.filter(|&(cell, _)| self.store.value(cell).is_none()) {
            Some((cell, is_maximised)) => self.optimise(cell, is_maximised, steps),
            None => self.descend(Ok(()), steps),
        }
    }

    /// Tries the objective's best bound, which is mostly right, and else bisects.
    fn optimise(&mut self, objective: Cell, is_maximised: bool, steps: u64) -> Outcome {
        let sign = if is_maximised { -1 } else { 1 };
        let reach = |search: &mut Self, cost: i128| {
            let narrowed = match is_maximised {
                true => search.store.at_least(objective, -cost),
                false => search.store.at_most(objective, cost),
            };
            search.descend(narrowed, steps / 4)
        };
        let (lo, hi) = self.store.wide(objective);
        let mut unreached = if is_maximised { -hi } else { lo };
        if let found @ Outcome::Found(_) = reach(self, unreached) {
            return found;
        }
        let mut best = match self.descend(Ok(()), steps) {
            Outcome::Found(cells) => cells,
            other => return other,
        };
        loop {
            let reached = sign * i128::from(best[objective.index()]);
            if reached - unreached <= 1 || self.store.steps > steps.saturating_mul(2) {
                return Outcome::Found(best);
            }
            let middle = (reached + unreached).div_euclid(2);
            match reach(self, middle) {
                Outcome::Found(cells) => best = cells,
                _ => unreached = middle,
            }
        }
    }

    /// Searches after a first change, and then undoes all.
    fn descend(&mut self, first: Narrowed, steps: u64) -> Outcome {
        self.step_limit = self.store.steps.saturating_add(steps);
        let outcome = self.explore(first);
        self.store.undo(0);
        outcome
    }

    fn explore(&mut self, mut narrowed: Narrowed) -> Outcome {
        let mut choices: Vec<Choice> = Vec::new();
        let mut position = 0;
        // The cell that has failed is chosen again, so choices that it does not depend on cost little.
        let mut failing = None;
        loop {
            match narrowed
                .or(Err(Halt::Conflict))
                .and_then(|()| self.propagate())
            {
                Ok(()) => {}
                Err(Halt::OutOfSteps) => return Outcome::CutShort,
                Err(Halt::Conflict) => {
                    let Some(choice) = choices.pop() else {
                        return Outcome::Refuted;
                    };
                    self.store.undo(choice.mark);
                    failing.get_or_insert(choice.cell);
                    position = choice.position;
                    let (lo, hi) = choice.other_side;
                    narrowed = self.store.narrow(choice.cell, lo, hi);
                    continue;
                }
            }
            failing = failing.filter(|&cell| self.store.value(cell).is_none());
            let Some(cell) = failing.or_else(|| self.next_open(&mut position)) else {
                return Outcome::Found(self.store.values());
            };
            let [side, other_side] = sides(self.store.wide(cell), failing.is_some());
            choices.push(Choice {
                cell,
                other_side,
                mark: self.store.mark(),
                position,
            });
            narrowed = self.store.narrow(cell, side.0, side.1);
        }
    }

    fn next_open(&mut self, position: &mut usize) -> Option<Cell> {
        loop {
            let cell = *self.network.order.get(*position)?;
            self.store.steps += 1;
            if self.store.value(cell).is_none() {
                return Some(cell);
            }
            *position += 1;
        }
    }

    /// Runs the rules until none changes anything. It leaves no rule on the agenda.
    fn propagate(&mut self) -> Result<(), Halt> {
        let outcome = self.run_agenda();
        self.agenda.clear();
        outcome
    }

    fn run_agenda(&mut self) -> Result<(), Halt> {
        loop {
            self.wake_watchers();
            if self.store.steps > self.step_limit {
                return Err(Halt::OutOfSteps);
            }
            let Some(number) = self.agenda.take() else {
                return Ok(());
            };
            self.store.steps += self.network.costs[number as usize];
            let rule = &self.network.rules[number as usize];
            let narrowed = rule.propagate(&mut self.store);
            if let Some(cell) = self.store.wanted.take() {
                let watchers = self.late_watches.entry(cell).or_default();
                self.store.steps += watchers.len() as u64 / 8;
                if !watchers.contains(&number) {
                    watchers.push(number);
                }
            }
            if narrowed.is_err() {
                self.culprit = Some(rule.constraint as usize);
                return Err(Halt::Conflict);
            }
        }
    }

    fn wake_watchers(&mut self) {
        while let Some(cell) = self.store.changed.pop() {
            let late = self.late_watches.get(&cell).cloned().unwrap_or_default();
            let watchers = self.network.watchers(cell);
            self.store.steps += 1 + (watchers.len() + late.len()) as u64 / 4;
            let urgency = match self.store.value(cell) {
                Some(_) => Urgency::Fixed,
                None => Urgency::Narrowed,
            };
            for &rule in watchers.iter().chain(&late) {
                self.wake(rule, urgency);
            }
        }
    }

    fn wake(&mut self, rule: u32, urgency: Urgency) {
        match self.network.costs[rule as usize] > CHEAP {
            true => self.agenda.add(rule, Urgency::Costly),
            false => self.agenda.add(rule, urgency),
        }
    }
}

/// Cuts a range in two, of which the first is tried first. That is the least value alone, as a slack
/// wants, or a half once that has failed. Without a least value, the search starts from zero.
fn sides((lo, hi): (i128, i128), has_failed: bool) -> [(i128, i128); 2] {
    if lo == (-INF).into() {
        let cut = hi.min(0);
        return [(cut, hi), (lo, cut - 1)];
    }
    let cut = match has_failed && hi < INF.into() {
        true => (lo + hi).div_euclid(2),
        false => lo,
    };
    [(lo, cut), (cut + 1, hi)]
}
