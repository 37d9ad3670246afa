//! `regular`, propagated by domain.

use super::rule::{Operand, constant, constants, operands_of};
use super::store::{Propagation, Store};
use crate::base::ranges::Ranges;
use crate::minizinc::flatzinc::Expr;

/// States count from 1, and state 0 rejects.
pub(super) struct Automaton {
    items: Vec<Operand>,
    states: usize,
    symbols: usize,
    /// The next state, by state and then by symbol.
    next: Vec<i64>,
    start: usize,
    accepting: Ranges,
}

impl Automaton {
    /// From the arguments of `regular`, if they are those of a complete automaton.
    pub fn of(args: &[Expr]) -> Option<Self> {
        let [items, states, symbols, next, start, Expr::Set(accepting)] = args else {
            return None;
        };
        let automaton = Self {
            items: operands_of(items.items())?,
            states: constant(states)?.try_into().ok()?,
            symbols: constant(symbols)?.try_into().ok()?,
            next: constants(next.items())?,
            start: constant(start)?.try_into().ok()?,
            accepting: Ranges::clone(accepting),
        };
        let states = 0..=automaton.states as i64;
        let is_complete = automaton.states.checked_mul(automaton.symbols)? == automaton.next.len()
            && (1..=automaton.states).contains(&automaton.start)
            && automaton.next.iter().all(|state| states.contains(state));
        is_complete.then_some(automaton)
    }

    /// The number of transitions, once for each item.
    pub fn size(&self) -> usize {
        self.next.len() * self.items.len()
    }

    pub fn propagate(&self, store: &mut Store) -> Propagation {
        for &item in &self.items {
            store.keep_between(item, 1, self.symbols as i64)?;
        }
        let reached = self.reached(store);
        let mut live: Vec<bool> = (0..=self.states)
            .map(|state| state > 0 && self.accepting.contains(state as i64))
            .collect();
        for (&item, states) in self.items.iter().zip(&reached).rev() {
            let mut live_before = vec![false; self.states + 1];
            let mut supported = Ranges::default();
            for symbol in store.values(item).values() {
                for &state in states
                    .iter()
                    .filter(|&&state| live[self.step(state, symbol)])
                {
                    live_before[state] = true;
                    supported.push(symbol, symbol);
                }
            }
            store.keep(item, &supported)?;
            live = live_before;
        }
        store.keep_between(Operand::Fixed(live[self.start].into()), 1, 1)
    }

    /// The states that can be reached before each item.
    fn reached(&self, store: &Store) -> Vec<Vec<usize>> {
        let mut reached = Vec::new();
        let mut current = vec![self.start];
        for &item in &self.items {
            let mut following = Vec::new();
            for symbol in store.values(item).values() {
                following.extend(current.iter().map(|&state| self.step(state, symbol)));
            }
            following.sort_unstable();
            following.dedup();
            following.retain(|&state| state > 0);
            reached.push(std::mem::replace(&mut current, following));
        }
        reached
    }

    fn step(&self, state: usize, symbol: i64) -> usize {
        self.next[(state - 1) * self.symbols + symbol as usize - 1] as usize
    }
}
