//! Remembers where a problem's constraints were written.
//!
//! Tests of one term are merged into one constraint, so a place is filed under the term that is tested.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Problem;
use super::terms::{Term, View};
use crate::base::place::Place;

#[derive(Clone, Default)]
pub(crate) struct Places {
    of_subject: FxHashMap<Term, Arc<Place>>,
    /// How many of the constraints have been given their place.
    settled: usize,
}

impl Problem {
    pub fn place_of(&self, constraint: Term) -> Option<&Arc<Place>> {
        let places = &self.places.of_subject;
        match places.is_empty() {
            true => None,
            false => places.get(&self.subject(constraint)),
        }
    }

    /// Gives `place` to the constraints that have been required since the last call.
    pub fn settle_places(&mut self, place: Option<&Arc<Place>>) {
        let first = std::mem::replace(&mut self.places.settled, self.constraints.len());
        let Some(place) = place else {
            return;
        };
        for position in first..self.constraints.len() {
            let subject = self.subject(self.constraints[position]);
            let entry = self.places.of_subject.entry(subject);
            entry.or_insert_with(|| Arc::clone(place));
        }
    }

    /// The term that a constraint tests, or else the constraint.
    pub fn subject(&self, constraint: Term) -> Term {
        match self.terms.view(constraint) {
            View::In(subject, _) => subject,
            _ => constraint,
        }
    }
}
