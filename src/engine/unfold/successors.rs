//! What each part of a state becomes when a level's variable gets a value. Many states share a part, so each part is
//! in effect an automaton that is built as it is used, and the unfolding is their product.

use rustc_hash::FxHashMap;

use super::state::Part;
use crate::base::budget::growth;
use crate::problem::Var;
use crate::problem::terms::{Fold, Term, Terms};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Step {
    Dead,
    /// The values of the range lead to different states.
    Mixed,
    Ready,
}

pub(super) struct Successors {
    var: Var,
    /// The conjunction of the constraints whose first variable this is. It is a part of every state.
    starting: Term,
    /// By truth value and piece: the step, and where its parts start and end in `parts`.
    known: FxHashMap<(Term, Term), (Step, u32, u32)>,
    parts: Vec<(u64, Part)>,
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

    /// Writes to `fresh`, sorted by place, what `moving` and the starting constraints leave for values in a range.
    #[inline]
    pub fn of(
        &mut self,
        terms: &mut Terms,
        moving: &[Part],
        (lo, hi): (i64, i64),
        remember: bool,
        fresh: &mut Vec<(u64, Part)>,
    ) -> Step {
        let (piece, starting, mut all) =
            (terms.piece(self.var, lo, hi), self.starting, Step::Ready);
        fresh.clear();
        for truth in moving
            .iter()
            .map(|part| part.term())
            .chain((starting != Term::TRUE).then_some(starting))
        {
            let start = fresh.len();
            let step = match (remember || truth == starting)
                .then(|| self.known.get(&(truth, piece)))
            {
                None => self.derive(terms, truth, piece, fresh),
                Some(Some(&(step, from, to))) => {
                    fresh.extend_from_slice(&self.parts[from as usize..to as usize]);
                    step
                }
                Some(None) => {
                    let (step, from) = (self.derive(terms, truth, piece, fresh), self.parts.len());
                    self.parts.extend_from_slice(&fresh[start..]);
                    self.known.extend(
                        u32::try_from(self.parts.len())
                            .ok()
                            .map(|to| ((truth, piece), (step, from as u32, to))),
                    );
                    step
                }
            };
            match step {
                Step::Dead => return step,
                Step::Mixed => all = step,
                Step::Ready => {}
            }
        }
        fresh.sort_unstable_by_key(|part| part.0);
        all
    }

    fn derive(
        &self,
        terms: &mut Terms,
        truth: Term,
        piece: Term,
        fresh: &mut Vec<(u64, Part)>,
    ) -> Step {
        match terms.assign(truth, self.var, piece) {
            Term::FALSE => return Step::Dead,
            Term::TRUE => {}
            rest if terms.first(rest) == self.var => return Step::Mixed,
            rest => fresh.extend(
                terms
                    .elements(Fold::And, rest)
                    .map(|part| Part::of(terms, part)),
            ),
        }
        Step::Ready
    }

    pub fn growth(&self) -> usize {
        growth(self.known.len(), self.known.capacity(), 20)
    }
}
