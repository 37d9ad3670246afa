//! Cuts long chains of definitions, such as a running total or a remainder carried from digit to digit.
//!
//! Substituted, such a chain is one deep term with its first variable at the bottom, and each step would rebuild all
//! of it. A new local every few links, placed where its value becomes known, keeps each step short.

use rustc_hash::FxHashMap;

use crate::base::ranges::Ranges;
use crate::problem::terms::{Term, Terms, View};
use crate::problem::{Problem, Var};

/// A layout is cut if a first variable lies this deep in a term.
const LONG: usize = 12;
/// The depth of the pieces.
const PIECE: usize = 3;

/// How a term looks once the cuts below it are made.
#[derive(Clone, Copy)]
struct Shape {
    first: Var,
    last: Var,
    /// How deep the first variable lies.
    depth: usize,
}

fn shape(view: &View<usize>, shapes: &[Shape]) -> Shape {
    if let View::Var(var) = *view {
        return Shape {
            first: var,
            last: var,
            depth: 0,
        };
    }
    let children: Vec<Shape> = view
        .children()
        .into_iter()
        .map(|child| shapes[child])
        .collect();
    let first = children
        .iter()
        .map(|child| child.first)
        .min()
        .unwrap_or(Var::MAX);
    let last = children.iter().map(|child| child.last).max().unwrap_or(0);
    let below = children
        .iter()
        .filter(|child| child.first == first)
        .map(|child| child.depth)
        .max()
        .unwrap_or(0);
    Shape {
        first,
        last,
        depth: below
            + usize::from(
                children
                    .iter()
                    .any(|child| child.last < last && child.first == first),
            ),
    }
}

/// The terms to cut at, each with the variable after which its value is known.
fn cuts(terms: &Terms, constraints: &[Term]) -> FxHashMap<Term, Var> {
    let entries = terms.listing(constraints).0;
    let mut whole: Vec<Shape> = Vec::new();
    entries
        .iter()
        .for_each(|(_, view)| whole.push(shape(view, &whole)));
    // A term is in a chain if a deep term reaches its first variable through it, and is known later than it.
    let mut in_chain = vec![false; entries.len()];
    let mut is_link = in_chain.clone();
    for (index, (_, view)) in entries.iter().enumerate().rev() {
        if in_chain[index] || whole[index].depth >= LONG {
            for child in view
                .children()
                .into_iter()
                .filter(|&child| whole[child].first == whole[index].first)
            {
                in_chain[child] = true;
                is_link[child] |= whole[child].last < whole[index].last;
            }
        }
    }
    let (mut shapes, mut cuts) = (Vec::new(), FxHashMap::default());
    for ((term, view), is_link) in entries.iter().zip(is_link) {
        let mut shape = shape(view, &shapes);
        if is_link && shape.depth >= PIECE {
            cuts.insert(*term, shape.last);
            shape = Shape {
                first: shape.last,
                depth: 0,
                ..shape
            };
        }
        shapes.push(shape);
    }
    cuts
}

pub(super) fn cut_chains(layout: Problem) -> Problem {
    let cuts = cuts(&layout.terms, &layout.constraints);
    if cuts.is_empty() {
        return layout;
    }
    let mut places: Vec<(Var, Var)> = (0..layout.domains.len()).map(|var| (var, var)).collect();
    let cut = layout.rewrite(layout.blank(), &mut |target, term, images| {
        let after = *cuts.get(&term)?;
        let definition = target
            .terms
            .build(layout.terms.view(term).map(|child| images[&child]));
        let (lo, hi) = target.terms.bounds(definition);
        let var = target.declare(Ranges::range(lo, hi));
        places.push((after, var));
        let mut value = target.var(var);
        if (lo, hi) == (0, 1) {
            value = target.terms.truth(value);
        }
        let defined = target.terms.equal(value, definition);
        target.require(defined);
        Some(value)
    });
    places.sort_unstable();
    cut.renumbered(&places.into_iter().map(|place| place.1).collect::<Vec<_>>())
}
