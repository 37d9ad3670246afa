//! Cuts long chains of definitions, such as a running total or a remainder carried from digit to
//! digit.
//!
//! Substituted, such a chain is one deep term with its first variable at the bottom, and each step
//! would rebuild all of it. A new local every few links, placed where its value becomes known,
//! keeps each step short.

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

use crate::base::ranges::Ranges;
use crate::build::problem::terms::{Listing, Position, Term, View};
use crate::build::problem::{Problem, Var};

/// A layout is cut if a first variable lies this deep in a term.
const LONG: usize = 12;
/// The depth of the pieces.
const PIECE: usize = 3;

/// How a term looks once the cuts below it are made.
#[derive(Clone, Copy)]
struct Shape {
    first: Var,
    last: Var,
    /// How deep the first variable lies, counting the terms that are known later than their child.
    depth: usize,
}

type Shapes = IndexVec<Position, Shape>;

impl Shape {
    fn of_var(var: Var) -> Self {
        Self {
            first: var,
            last: var,
            depth: 0,
        }
    }

    fn of(view: &View<Position>, shapes: &Shapes) -> Self {
        if let View::Var(var) = *view {
            return Self::of_var(var);
        }
        let mut children: Vec<Self> = view.children().iter().map(|&child| shapes[child]).collect();
        let first = children
            .iter()
            .map(|child| child.first)
            .min()
            .unwrap_or(Var::NONE);
        let last = children
            .iter()
            .map(|child| child.last)
            .max()
            .unwrap_or(Var::new(0));
        children.retain(|child| child.first == first);
        let below = children.iter().map(|child| child.depth).max().unwrap_or(0);
        let waits = children.iter().any(|child| child.last < last);
        let depth = below + usize::from(waits);
        Self { first, last, depth }
    }
}

/// Whether each term is a link: a deep term reaches its first variable through it, and the term
/// above it is known later than it is.
fn links(listing: &Listing) -> IndexVec<Position, bool> {
    let mut shapes = Shapes::new();
    for entry in &listing.entries {
        shapes.push(Shape::of(&entry.view, &shapes));
    }
    let mut in_chain = listing.per_term(false);
    let mut is_link = listing.per_term(false);
    for (position, entry) in listing.entries.iter_enumerated().rev() {
        let parent = shapes[position];
        if !in_chain[position] && parent.depth < LONG {
            continue;
        }
        for child in entry.view.children() {
            if shapes[child].first == parent.first {
                in_chain[child] = true;
                is_link[child] |= shapes[child].last < parent.last;
            }
        }
    }
    is_link
}

/// The terms to cut at, each with the variable after which its value is known.
fn cuts(layout: &Problem) -> FxHashMap<Term, Var> {
    let listing = layout.terms.listing(&layout.constraints);
    let mut shapes = Shapes::new();
    let mut cuts = FxHashMap::default();
    for (entry, is_link) in listing.entries.iter().zip(links(&listing)) {
        let mut shape = Shape::of(&entry.view, &shapes);
        if is_link && shape.depth >= PIECE {
            cuts.insert(entry.term, shape.last);
            shape = Shape::of_var(shape.last);
        }
        shapes.push(shape);
    }
    cuts
}

pub(super) fn cut_chains(layout: Problem) -> Problem {
    let cuts = cuts(&layout);
    if cuts.is_empty() {
        return layout;
    }
    let mut places: IndexVec<Var, Var> = layout.domains.indices().collect();
    let cut = layout.rewrite(layout.blank(), |copy, term, images| {
        places.push(*cuts.get(&term)?);
        let definition = copy.rebuild(&layout.terms.view(term), images);
        Some(name(copy, definition))
    });
    placed(&cut, &places)
}

/// `problem` with each variable at its place, which is the old variable that it is or that it
/// follows.
pub(super) fn placed(problem: &Problem, places: &IndexVec<Var, Var>) -> Problem {
    debug_assert_eq!(places.len(), problem.domains.len());
    let mut sequence: Vec<Var> = places.indices().collect();
    sequence.sort_by_key(|&var| places[var]);
    problem.renumbered(&sequence)
}

/// A new local that equals `definition`.
pub(super) fn name(problem: &mut Problem, definition: Term) -> Term {
    let (lo, hi) = problem.terms.bounds(definition);
    let mut value = problem.fresh(Ranges::range(lo, hi));
    if (lo, hi) == (0, 1) {
        value = problem.terms.truth(value);
    }
    let is_defined = problem.terms.equal(value, definition);
    problem.require(is_defined);
    value
}
