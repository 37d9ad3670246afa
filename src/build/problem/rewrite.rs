//! Copies a problem term by term, which is how its variables are renumbered, narrowed or replaced.

use rustc_hash::FxHashMap;

use super::terms::{Term, View};
use super::{Problem, Var};

/// What the terms of the old problem have become in the copy.
pub(crate) type Images = FxHashMap<Term, Term>;

impl Problem {
    /// The same variables and columns without constraints.
    pub fn blank(&self) -> Self {
        Self {
            domains: self.domains.clone(),
            columns: self.columns.clone(),
            ..Self::default()
        }
    }

    /// The same variables and columns with some of the constraints.
    pub fn with_only(&self, constraints: Vec<Term>) -> Self {
        let some = Self {
            constraints,
            ..self.clone()
        };
        some.copy_into(self.blank())
    }

    /// Adds the constraints to `copy`, simplified over its domains.
    pub fn copy_into(&self, copy: Self) -> Self {
        self.rewrite(copy, |_, _, _| None)
    }

    /// Adds the constraints to `copy`, children first. `rule` says what a term becomes, or `None`
    /// to rebuild it from the images of its children. A variable then keeps its number.
    pub fn rewrite(
        &self,
        mut copy: Self,
        mut rule: impl FnMut(&mut Self, Term, &Images) -> Option<Term>,
    ) -> Self {
        let mut images = Images::default();
        for term in self.terms.reachable(&self.constraints) {
            let image = match rule(&mut copy, term, &images) {
                Some(image) => image,
                None => copy.rebuild(&self.terms.view(term), &images),
            };
            images.insert(term, image);
        }
        for constraint in &self.constraints {
            copy.require(images[constraint]);
            copy.settle_places(self.place_of(*constraint));
        }
        copy.terms.overflowed |= self.terms.overflowed;
        copy.merge_tests();
        self.copy_hints(&mut copy, images);
        copy
    }

    /// Copies the hints, without the terms that have a variable which no constraint has.
    fn copy_hints(&self, copy: &mut Self, mut images: Images) {
        let had_overflowed = copy.terms.overflowed;
        for term in self.terms.reachable(&self.maybe_distinct.concat()) {
            let view = self.terms.view(term);
            let has_parts = !matches!(view, View::Var(_))
                && view
                    .children()
                    .iter()
                    .all(|child| images.contains_key(child));
            if has_parts && !images.contains_key(&term) {
                images.insert(term, copy.rebuild(&view, &images));
            }
        }
        if std::mem::replace(&mut copy.terms.overflowed, had_overflowed) {
            return;
        }
        for group in &self.maybe_distinct {
            let group = group.iter().filter_map(|term| images.get(term).copied());
            copy.maybe_distinct.push(group.collect());
        }
    }

    /// The term for a view of another problem, whose children have `images` in this one.
    pub fn rebuild(&mut self, view: &View, images: &Images) -> Term {
        match *view {
            View::Var(var) => self.var(var),
            _ => self.terms.build(view.map(|child| images[&child])),
        }
    }

    /// The same problem with `sequence[i]` as variable `i`. The sequence may leave out locals that
    /// nothing mentions.
    pub fn renumbered(&self, sequence: &[Var]) -> Self {
        let mut copy = Self::default();
        let mut numbers = self.per_var(Var::NONE);
        for &var in sequence {
            debug_assert_eq!(numbers[var], Var::NONE, "a variable comes twice");
            numbers[var] = copy.domains.push(self.domains[var].clone());
        }
        copy.columns = self.columns.iter().map(|&var| numbers[var]).collect();
        debug_assert!(!copy.columns.contains(&Var::NONE), "a column is left out");
        self.rewrite(copy, |copy, term, _| {
            let var = self.terms.as_var(term)?;
            Some(copy.var(numbers[var]))
        })
    }
}
