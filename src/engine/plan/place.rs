//! Places each local variable beside the columns that it has most to do with.

use std::collections::VecDeque;

use crate::problem::terms::View;
use crate::problem::{Problem, Var};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    /// Guess the local, then check the columns. Suits a local that the columns follow from.
    Before,
    /// Suits a local that follows from the columns.
    After,
}

/// The first and the last position of some columns.
type Span = (usize, usize);

/// The columns in `order`, with the locals among them.
pub(super) fn sequence(problem: &Problem, order: &[usize], side: Side) -> Vec<Var> {
    let mut position = vec![None; problem.domains.len()];
    order
        .iter()
        .enumerate()
        .for_each(|(at, &column)| position[problem.columns[column]] = Some(at));
    let mut anchors = anchors(problem, &position, side);
    let locals = problem.locals();
    if locals.iter().any(|&var| anchors[var].is_none()) {
        spread(problem, &mut anchors);
    }
    let rank = if side == Side::Before { 0 } else { 2 };
    let columns = problem.columns.iter().map(|&var| (position[var], 1, var));
    let mut keys: Vec<_> = columns
        .chain(locals.into_iter().map(|var| (anchors[var], rank, var)))
        .collect();
    keys.sort_unstable_by_key(|&(at, rank, var)| (at.unwrap_or(usize::MAX), rank, var));
    keys.into_iter().map(|key| key.2).collect()
}

/// For each local that shares a constraint with a column, the position to put it at.
fn anchors(problem: &Problem, position: &[Option<usize>], side: Side) -> Vec<Option<usize>> {
    let entries = problem.terms.listing(&problem.constraints).0;
    let mut spans: Vec<Option<Span>> = Vec::with_capacity(entries.len());
    for (_, view) in &entries {
        spans.push(match view {
            View::Var(var) => position[*var].map(|at| (at, at)),
            _ => view
                .children()
                .into_iter()
                .filter_map(|child| spans[child])
                .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))),
        });
    }
    // A term without columns takes after the narrowest term around it that has some, and the earliest of those.
    let key = |span: &Span| {
        (
            (span.1 - span.0 + 4).ilog2(),
            if side == Side::Before { span.0 } else { span.1 },
        )
    };
    let (mut around, mut anchors) = (vec![None; entries.len()], vec![None; position.len()]);
    for (index, (_, view)) in entries.iter().enumerate().rev() {
        let Some(span) = spans[index].or(around[index]) else {
            continue;
        };
        match view {
            View::Var(var) if position[*var].is_none() => anchors[*var] = Some(key(&span).1),
            _ => view
                .children()
                .into_iter()
                .for_each(|c| around[c] = around[c].into_iter().chain([span]).min_by_key(key)),
        }
    }
    anchors
}

/// Gives each local without an anchor that of the nearest local with one.
fn spread(problem: &Problem, anchors: &mut [Option<usize>]) {
    let mut scopes: Vec<Vec<Var>> = problem
        .constraints
        .iter()
        .map(|&c| problem.terms.support(&[c]))
        .collect();
    let mut uses = vec![Vec::new(); anchors.len()];
    scopes
        .iter()
        .enumerate()
        .for_each(|(index, scope)| scope.iter().for_each(|&var| uses[var].push(index)));
    let mut queue: VecDeque<Var> = (0..anchors.len())
        .filter(|&var| anchors[var].is_some())
        .collect();
    queue.make_contiguous().sort_by_key(|&var| anchors[var]);
    while let Some(var) = queue.pop_front() {
        for other in uses[var]
            .iter()
            .flat_map(|&index| std::mem::take(&mut scopes[index]))
        {
            if anchors[other].is_none() {
                anchors[other] = anchors[var];
                queue.push_back(other);
            }
        }
    }
}
