//! The rules that wait to be applied. Each waits at most once.

use std::collections::VecDeque;

use index_vec::IndexVec;

index_vec::define_index_type! {
    pub(super) struct RuleId = u32;
}

/// When a rule that is woken gets its turn.
#[derive(Clone, Copy)]
pub(super) enum Urgency {
    First,
    InTurn,
    /// Once no other rule waits.
    Last,
}

#[derive(Clone, Copy)]
struct Status {
    urgency: Urgency,
    is_waiting: bool,
}

#[derive(Clone, Default)]
pub(super) struct Agenda {
    rules: IndexVec<RuleId, Status>,
    soon: VecDeque<RuleId>,
    last: VecDeque<RuleId>,
}

impl Agenda {
    /// Adds a rule, which waits from the start.
    pub fn add(&mut self, urgency: Urgency) -> RuleId {
        let is_waiting = false;
        let id = self.rules.push(Status {
            urgency,
            is_waiting,
        });
        self.push_all(&[id]);
        id
    }

    #[inline]
    pub fn push_all(&mut self, ids: &[RuleId]) {
        for &id in ids {
            let status = &mut self.rules[id];
            if std::mem::replace(&mut status.is_waiting, true) {
                continue;
            }
            match status.urgency {
                Urgency::First => self.soon.push_front(id),
                Urgency::InTurn => self.soon.push_back(id),
                Urgency::Last => self.last.push_back(id),
            }
        }
    }

    #[inline]
    pub fn pop(&mut self) -> Option<RuleId> {
        let id = self.soon.pop_front().or_else(|| self.last.pop_front())?;
        self.rules[id].is_waiting = false;
        Some(id)
    }
}
