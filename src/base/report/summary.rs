//! The lines that tell a user what became of each predicate.

use std::collections::BTreeSet;

use super::{RelationReport, Report};
use crate::base::error::counted;

/// A predicate with more relations than this gets one line for them all.
const MOST_LINES: usize = 8;

/// A line for each relation, or for each predicate that has many. Parts have lines below theirs.
pub fn summary_lines(report: &Report) -> Vec<String> {
    let mut lines = Vec::new();
    let is_same = |a: &RelationReport, b: &RelationReport| {
        (&a.predicate, &a.file, a.line) == (&b.predicate, &b.file, b.line)
    };
    for relations in report.relations.chunk_by(is_same) {
        if relations.len() > MOST_LINES {
            lines.push(together(relations));
            let split = relations.iter().find(|it| !it.parts.is_empty());
            lines.extend(split.into_iter().flat_map(of_parts));
            continue;
        }
        for relation in relations {
            lines.push(relation.to_string());
            lines.extend(of_parts(relation));
        }
    }
    lines
}

fn together(relations: &[RelationReport]) -> String {
    let predicate = &relations[0].predicate;
    let calls = counted(relations.iter().map(|it| it.calls).sum::<usize>(), "call");
    let tabled = Vec::from_iter(relations.iter().filter(|it| it.nodes.is_some()));
    let Some(most_nodes) = tabled.iter().filter_map(|it| it.nodes).max() else {
        return format!("{predicate}: kept, {calls}");
    };
    let forms = BTreeSet::from_iter(tabled.iter().filter_map(|it| it.emit));
    let mut line = format!(
        "{predicate}: {} of up to {}, {calls}, {}",
        counted(tabled.len(), "relation"),
        counted(most_nodes, "node"),
        Vec::from_iter(forms).join(" and ")
    );
    let split = tabled.iter().filter(|it| !it.parts.is_empty()).count();
    let is_cached = tabled.iter().all(|it| it.cached);
    if split > 0 {
        line += &format!(", {split} in parts");
    }
    if tabled.len() < relations.len() {
        line += &format!(", {} more kept", relations.len() - tabled.len());
    }
    if is_cached {
        line += " (cache)";
    }
    line
}

fn of_parts(relation: &RelationReport) -> impl Iterator<Item = String> {
    relation.notes.iter().map(|note| format!("  {note}"))
}
