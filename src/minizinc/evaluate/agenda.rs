//! The rules that have to run, in an order that follows definitions first.
//!
//! Bounds that creep along a chain of rules would take quadratic time, so a rule that has heard of a
//! fixed cell goes before those that have heard of a bound.

use std::collections::VecDeque;

/// The rules of each kind wait for all of the kinds before.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Urgency {
    /// One of its cells has been fixed.
    Fixed,
    Narrowed,
    /// It is long, as a sum is that should not be added up again for each of its terms.
    Costly,
    NotWaiting,
}

pub(super) struct Agenda {
    /// A rule that has become more urgent is in two of them.
    queues: [VecDeque<u32>; 3],
    urgencies: Vec<Urgency>,
}

impl Agenda {
    pub fn new(rules: usize) -> Self {
        Self {
            queues: Default::default(),
            urgencies: vec![Urgency::NotWaiting; rules],
        }
    }

    pub fn add(&mut self, rule: u32, urgency: Urgency) {
        if urgency < self.urgencies[rule as usize] {
            self.urgencies[rule as usize] = urgency;
            self.queues[urgency as usize].push_back(rule);
        }
    }

    pub fn take(&mut self) -> Option<u32> {
        loop {
            let rule = self.queues.iter_mut().find_map(VecDeque::pop_front)?;
            let urgency = &mut self.urgencies[rule as usize];
            if std::mem::replace(urgency, Urgency::NotWaiting) != Urgency::NotWaiting {
                return Some(rule);
            }
        }
    }

    pub fn clear(&mut self) {
        while self.take().is_some() {}
    }
}
