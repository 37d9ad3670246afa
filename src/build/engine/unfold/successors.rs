//! What each part of a state becomes when a level's variable gets a value. Many states share a
//! part, so each part is in effect an automaton that is built as it is used, and the unfolding is
//! their product.

use rustc_hash::FxHashMap;

use super::part::{Part, Placed};
use crate::base::budget::map_growth;
use crate::build::problem::Var;
use crate::build::problem::interval::Interval;
use crate::build::problem::terms::{Assignment, Fold, Piece, Term, Terms};

/// What a range of values leads to.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Step {
    /// No solution.
    Dead,
    /// Different states for different values.
    Mixed,
    /// One state.
    Ready,
}

/// Whether a successor is worth remembering.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Memory {
    Keep,
    Forget,
}

/// A remembered step, and where its parts start and end in [`Successors::parts`].
#[derive(Clone, Copy)]
struct Transition {
    step: Step,
    start: u32,
    end: u32,
}

pub(super) struct Successors {
    var: Var,
    /// The conjunction of the constraints whose first variable this is. It is in every state.
    starting: Term,
    known: FxHashMap<Assignment, Transition>,
    parts: Vec<Placed>,
}

impl Successors {
    pub fn new(var: Var, starting: Term) -> Self {
        Self {
            var,
            starting,
            known: FxHashMap::default(),
            parts: Vec::new(),
        }
    }

    /// Writes to `fresh`, sorted by place, what `moving` and the starting constraints leave for the
    /// values in `range`.
    #[inline]
    pub fn of(
        &mut self,
        terms: &mut Terms,
        moving: &[Part],
        range: Interval,
        memory: Memory,
        fresh: &mut Vec<Placed>,
    ) -> Step {
        let piece = terms.piece(self.var, range);
        let starting = (self.starting != Term::TRUE).then_some(self.starting);
        let mut outcome = Step::Ready;
        fresh.clear();
        for truth in moving.iter().map(|part| part.term()).chain(starting) {
            let step = if memory == Memory::Keep || truth == self.starting {
                self.recall(terms, truth, piece, fresh)
            } else {
                derive(terms, truth, piece, fresh)
            };
            match step {
                Step::Dead => return Step::Dead,
                Step::Mixed => outcome = Step::Mixed,
                Step::Ready => {}
            }
        }
        fresh.sort_unstable_by_key(|placed| placed.place);
        outcome
    }

    /// Like [`derive`], but only once for each truth value and piece.
    #[inline]
    fn recall(
        &mut self,
        terms: &mut Terms,
        truth: Term,
        piece: Piece,
        fresh: &mut Vec<Placed>,
    ) -> Step {
        let key = Assignment {
            term: truth,
            piece: piece.term,
        };
        if let Some(&Transition { step, start, end }) = self.known.get(&key) {
            fresh.extend_from_slice(&self.parts[start as usize..end as usize]);
            return step;
        }
        let before = fresh.len();
        let step = derive(terms, truth, piece, fresh);
        let start = self.parts.len() as u32;
        self.parts.extend_from_slice(&fresh[before..]);
        if let Ok(end) = u32::try_from(self.parts.len()) {
            self.known.insert(key, Transition { step, start, end });
        }
        step
    }

    pub fn growth(&self) -> usize {
        map_growth(&self.known)
    }
}

/// Appends to `fresh` the parts that `truth` leaves for `piece`.
fn derive(terms: &mut Terms, truth: Term, piece: Piece, fresh: &mut Vec<Placed>) -> Step {
    match terms.assign(truth, piece) {
        Term::FALSE => Step::Dead,
        Term::TRUE => Step::Ready,
        rest if terms.first(rest) == piece.var => Step::Mixed,
        rest => {
            let elements = terms.elements(Fold::And, rest);
            fresh.extend(elements.map(|element| Placed::of(terms, element)));
            Step::Ready
        }
    }
}
