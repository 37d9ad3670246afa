//! Places each local variable beside the columns that it has most to do with.

use std::collections::VecDeque;

use index_vec::IndexVec;

use crate::build::problem::terms::{Listing, Position, View};
use crate::build::problem::{Problem, Var};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    /// Guess the local, then check the columns. Suits a local that the columns follow from.
    Before,
    /// Suits a local that follows from the columns.
    After,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Before, Self::After];
}

/// For each variable, the level of the column that it is or that it stands beside.
type Levels = IndexVec<Var, Option<usize>>;

/// The levels of the first and the last of some columns.
#[derive(Clone, Copy)]
struct Span {
    first: usize,
    last: usize,
}

impl Span {
    fn hull(self, other: Self) -> Self {
        Self {
            first: self.first.min(other.first),
            last: self.last.max(other.last),
        }
    }

    fn end(self, side: Side) -> usize {
        match side {
            Side::Before => self.first,
            Side::After => self.last,
        }
    }

    /// The narrower span, or the earlier one if they are about as wide.
    fn tighter(self, other: Self, side: Side) -> Self {
        std::cmp::min_by_key(self, other, |span| {
            ((span.last - span.first + 4).ilog2(), span.end(side))
        })
    }
}

/// The columns in `order`, with the locals among them.
pub(super) fn sequence(problem: &Problem, order: &[usize], side: Side) -> Vec<Var> {
    let mut sequence: Vec<Var> = order
        .iter()
        .map(|&column| problem.columns[column])
        .collect();
    let locals = problem.locals();
    if locals.is_empty() {
        return sequence;
    }
    let mut levels = problem.per_var(None);
    for (level, &var) in sequence.iter().enumerate() {
        levels[var] = Some(level);
    }
    let mut anchors = anchors(problem, &levels, side);
    if locals.iter().any(|&var| anchors[var].is_none()) {
        spread(problem, &mut anchors);
    }
    // The sort is stable, so this decides on which side of its column a local ends up.
    sequence = match side {
        Side::Before => [locals, sequence].concat(),
        Side::After => [sequence, locals].concat(),
    };
    sequence.sort_by_key(|&var| levels[var].or(anchors[var]).unwrap_or(usize::MAX));
    sequence
}

/// The span of the columns in each term that has some.
fn spans(listing: &Listing, levels: &Levels) -> IndexVec<Position, Option<Span>> {
    let mut spans: IndexVec<Position, Option<Span>> = IndexVec::new();
    for entry in &listing.entries {
        let span = match entry.view {
            View::Var(var) => levels[var].map(|first| Span { first, last: first }),
            _ => {
                let children = entry.view.children().into_iter();
                children.filter_map(|child| spans[child]).reduce(Span::hull)
            }
        };
        spans.push(span);
    }
    spans
}

/// For each local that shares a constraint with a column, the level to put it at.
fn anchors(problem: &Problem, levels: &Levels, side: Side) -> Levels {
    let listing = problem.terms.listing(&problem.constraints);
    let spans = spans(&listing, levels);
    // A term without columns takes after the tightest term around it that has some.
    let mut around: IndexVec<Position, Option<Span>> = listing.per_term(None);
    let mut anchors = problem.per_var(None);
    for (position, entry) in listing.entries.iter_enumerated().rev() {
        let Some(span) = spans[position].or(around[position]) else {
            continue;
        };
        if let View::Var(var) = entry.view
            && levels[var].is_none()
        {
            anchors[var] = Some(span.end(side));
        }
        for child in entry.view.children() {
            around[child] = Some(around[child].map_or(span, |known| known.tighter(span, side)));
        }
    }
    anchors
}

/// Gives each local without an anchor that of the nearest local with one.
fn spread(problem: &Problem, anchors: &mut Levels) {
    let mut scopes = Vec::new();
    let mut uses = problem.per_var(Vec::new());
    for (index, &constraint) in problem.constraints.iter().enumerate() {
        let scope = problem.terms.support(&[constraint]);
        for &var in &scope {
            uses[var].push(index);
        }
        scopes.push(scope);
    }
    let mut anchored: Vec<Var> = anchors
        .indices()
        .filter(|&var| anchors[var].is_some())
        .collect();
    anchored.sort_by_key(|&var| anchors[var]);
    let mut queue = VecDeque::from(anchored);
    while let Some(var) = queue.pop_front() {
        for &index in &uses[var] {
            for other in std::mem::take(&mut scopes[index]) {
                if anchors[other].is_none() {
                    anchors[other] = anchors[var];
                    queue.push_back(other);
                }
            }
        }
    }
}
