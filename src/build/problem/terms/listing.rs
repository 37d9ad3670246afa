//! Walks over all the terms under some roots, children first.

use index_vec::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Term, Terms, View};
use crate::build::problem::Var;

index_vec::define_index_type! {
    /// A term's place in a [`Listing`].
    pub(crate) struct Position = u32;
}

pub(crate) struct Entry {
    pub term: Term,
    pub view: View<Position>,
}

/// The terms under some roots, each once and after its children.
pub(crate) struct Listing {
    pub entries: IndexVec<Position, Entry>,
    pub roots: Vec<Position>,
}

impl Listing {
    /// A table with `value` for each term.
    pub fn per_term<T: Clone>(&self, value: T) -> IndexVec<Position, T> {
        index_vec![value; self.entries.len()]
    }
}

enum Visit {
    /// The term's children are still to be visited.
    Enter(Term),
    Leave(Term),
}

impl Terms {
    /// The terms under `roots` and the roots themselves, each once and after its children.
    pub fn reachable(&self, roots: &[Term]) -> Vec<Term> {
        let mut seen = FxHashSet::default();
        let mut order = Vec::new();
        let mut stack: Vec<Visit> = roots.iter().rev().copied().map(Visit::Enter).collect();
        while let Some(visit) = stack.pop() {
            match visit {
                Visit::Enter(term) if seen.insert(term) => {
                    stack.push(Visit::Leave(term));
                    let children = self.view(term).children();
                    stack.extend(children.into_iter().rev().map(Visit::Enter));
                }
                Visit::Enter(_) => {}
                Visit::Leave(term) => order.push(term),
            }
        }
        order
    }

    /// The variables under `roots`, in ascending order.
    pub fn support(&self, roots: &[Term]) -> Vec<Var> {
        let terms = self.reachable(roots).into_iter();
        let mut vars: Vec<Var> = terms.filter_map(|term| self.as_var(term)).collect();
        vars.sort_unstable();
        vars
    }

    pub fn listing(&self, roots: &[Term]) -> Listing {
        let order = self.reachable(roots);
        let mut entries = IndexVec::with_capacity(order.len());
        let mut positions = FxHashMap::with_capacity_and_hasher(order.len(), Default::default());
        for term in order {
            let view = self.view(term).map(|child| positions[&child]);
            positions.insert(term, entries.push(Entry { term, view }));
        }
        let roots = roots.iter().map(|root| positions[root]).collect();
        Listing { entries, roots }
    }
}
