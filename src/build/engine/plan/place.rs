//! Places each local variable beside the columns that it has most to do with.

use std::collections::VecDeque;

use index_vec::IndexVec;
use smallvec::SmallVec;

use crate::build::problem::terms::{Listing, Position, View};
use crate::build::problem::{Problem, Var};

/// A term with more locals than this is crowded.
const FEW_LOCALS: usize = 8;
/// The columns of a crowded term count as this far apart at least.
const CROWDED_WIDTH: usize = 32;
/// A switch with this many cases is a lookup in an array.
const LOOKUP_CASES: usize = 4;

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
    /// Whether its term has so many locals that it says little about where each belongs.
    is_crowded: bool,
}

impl Span {
    fn at(level: usize) -> Self {
        Self {
            first: level,
            last: level,
            is_crowded: false,
        }
    }

    fn hull(self, other: Self) -> Self {
        Self {
            first: self.first.min(other.first),
            last: self.last.max(other.last),
            ..self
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
            let least = if span.is_crowded { CROWDED_WIDTH } else { 0 };
            let width = least.max(span.last - span.first);
            ((width + 4).ilog2(), span.end(side))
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

/// `sequence` with the elements of the hidden arrays that variables index at its end, if there are
/// any. By then the columns have chosen the few that matter.
pub(super) fn with_lookups_last(problem: &Problem, sequence: &[Var]) -> Option<Vec<Var>> {
    let terms = &problem.terms;
    let mut is_looked_up = problem.per_var(false);
    for term in terms.reachable(&problem.constraints) {
        if let View::Switch(_, cases) = terms.view(term)
            && cases.len() >= LOOKUP_CASES
        {
            let elements = cases
                .iter()
                .filter_map(|it| terms.as_var(problem.subject(it.to)));
            elements.for_each(|var| is_looked_up[var] = true);
        }
    }
    for &column in &problem.columns {
        is_looked_up[column] = false;
    }
    let mut moved = sequence.to_vec();
    moved.sort_by_key(|&var| is_looked_up[var]);
    (moved != sequence).then_some(moved)
}

/// The span of the columns in each term that has some.
fn spans(listing: &Listing, levels: &Levels) -> IndexVec<Position, Option<Span>> {
    let mut spans: IndexVec<Position, Option<Span>> = IndexVec::new();
    // For each term, just enough of its locals to show whether it is crowded.
    let mut locals: IndexVec<Position, SmallVec<[Var; 2]>> = IndexVec::new();
    for entry in &listing.entries {
        let children = entry.view.children();
        let mut own = SmallVec::from_iter(children.iter().flat_map(|&it| &locals[it]).copied());
        let mut span = children
            .iter()
            .filter_map(|&it| spans[it])
            .reduce(Span::hull);
        if let View::Var(var) = entry.view {
            span = levels[var].map(Span::at);
            own.extend(span.is_none().then_some(var));
        }
        own.sort_unstable();
        own.dedup();
        own.truncate(FEW_LOCALS + 1);
        let is_crowded = own.len() > FEW_LOCALS;
        spans.push(span.map(|span| Span { is_crowded, ..span }));
        locals.push(own);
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
