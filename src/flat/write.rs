//! Writes the model back: its own text, less what has gone, with the relations put in.

mod additions;
mod marks;
mod sums;

use std::ops::Range;

use super::graph::Graph;
use super::plan::Plan;
use super::regret::Bound;
use crate::minizinc::flatzinc::Expr;
use crate::minizinc::flatzinc::layout::Layout;
use crate::minizinc::target::Target;
use additions::Additions;

/// Some bytes of the text, and what takes their place.
struct Change {
    bytes: Range<usize>,
    text: String,
}

impl Change {
    fn cut(bytes: Range<usize>) -> Self {
        Self {
            bytes,
            text: String::new(),
        }
    }

    fn insert(at: u32, text: String) -> Self {
        Self {
            bytes: at as usize..at as usize,
            text,
        }
    }
}

pub(super) fn write(
    graph: &Graph<'_>,
    plan: &Plan,
    bound: Option<&Bound>,
    target: &Target,
) -> String {
    let document = graph.document;
    let layout = &document.layout;
    let mut additions = Additions::new(graph, target);
    let mut replaced_addends = Vec::new();
    for posted in &plan.posted {
        let total = additions.post(posted);
        replaced_addends.extend(posted.candidate.subtotal.as_ref().zip(total));
    }
    if let Some(bound) = bound {
        additions.post_bound(bound);
    }

    // FlatZinc has its predicates, constants, variables and constraints in this order.
    let mut changes = vec![
        Change::insert(
            layout.after_predicates.unwrap_or(0),
            additions.predicates() + &additions.constants,
        ),
        Change::insert(place_for_variables(layout), additions.variables),
        Change::insert(layout.solve, additions.constraints),
    ];
    changes.extend(cuts(graph, plan));
    changes.extend(sums::rewritten(graph, plan, replaced_addends));
    spliced(document.text, changes)
}

/// After the model's own variables, unless some of those come after a constraint.
fn place_for_variables(layout: &Layout) -> u32 {
    let after_variables = layout.variables.last().map(|last| last.item.end);
    let first_constraint = layout.constraints.iter().flatten().next();
    let places = [after_variables, first_constraint.map(|it| it.item.start)];
    places.into_iter().flatten().fold(layout.solve, u32::min)
}

fn cuts(graph: &Graph<'_>, plan: &Plan) -> Vec<Change> {
    let removals = &plan.removals(graph);
    let layout = &graph.document.layout;
    let mut cuts = Vec::new();
    for (id, _) in removals
        .constraints
        .iter_enumerated()
        .filter(|entry| *entry.1)
    {
        cuts.push(Change::cut(graph.text(id).item.bytes()));
    }
    for var in marks::stale(graph, plan, removals) {
        let mark = layout.variables[var].defined_mark;
        cuts.extend(mark.map(|mark| Change::cut(mark.bytes())));
    }
    for (var, _) in removals
        .variables
        .iter_enumerated()
        .filter(|entry| *entry.1)
    {
        cuts.push(Change::cut(layout.variables[var].item.bytes()));
    }
    for array in &layout.arrays {
        let mut vars = array.items.iter().filter_map(Expr::as_var);
        if vars.any(|var| removals.variables[var]) {
            cuts.push(Change::cut(array.item.bytes()));
        }
    }
    cuts
}

/// `text` with `changes` made. They do not overlap, except that a cut may come twice.
fn spliced(text: &str, mut changes: Vec<Change>) -> String {
    changes.sort_by_key(|change| (change.bytes.start, change.bytes.end));
    let mut result = String::with_capacity(text.len());
    let mut done = 0;
    for change in changes {
        debug_assert!(change.bytes.start >= done || change.bytes.end == done);
        result += &text[done..change.bytes.start.max(done)];
        result += &change.text;
        done = change.bytes.end;
    }
    result + &text[done..]
}

/// `[a,b,…]`.
fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    format!("[{}]", items.join(","))
}
