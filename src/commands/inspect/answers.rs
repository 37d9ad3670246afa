//! A relation in a few words.

use crate::base::error::counted;
use crate::base::ranges::Ranges;
use crate::base::report::brief;
use crate::diagram::relation::{Column, Relation, quoted};

/// The most groups of columns, and the most ranges or names for each, that a description has.
const DESCRIBED: usize = 8;

/// A relation's size in one line.
pub fn summary(relation: &Relation) -> String {
    let mdd = relation.mdd();
    let tuples = counted(brief(&mdd.count()), "tuple");
    let columns = counted(mdd.arity(), "column");
    let nodes = counted(mdd.nodes(), "node");
    format!("{}: {tuples}, {columns}, {nodes}", relation.name())
}

/// The columns' domains in a few words, such as "`a` to `c` in {1..3}".
pub fn describe_domains(relation: &Relation) -> String {
    let described: Vec<(&str, String)> = relation
        .columns()
        .iter()
        .zip(relation.domains())
        .map(|(column, domain)| (column.name(), describe_values(column, &domain)))
        .collect();
    let groups = described.chunk_by(|left, right| left.1 == right.1);
    shortened(groups.map(|group| {
        let (first, values) = &group[0];
        match group {
            [_, .., (last, _)] => format!("{} to {} in {values}", quoted(first), quoted(last)),
            _ => format!("{} in {values}", quoted(first)),
        }
    }))
}

fn describe_values(column: &Column, domain: &Ranges) -> String {
    let values = if column.labels.is_empty() {
        shortened(domain.ranges().iter().map(|&(lo, hi)| match hi - lo {
            0 => column.show(lo),
            _ => format!("{}..{}", column.show(lo), column.show(hi)),
        }))
    } else {
        shortened(domain.values().map(|value| column.show(value)))
    };
    format!("{{{}}}", values.replace(char::is_control, " "))
}

fn shortened(items: impl Iterator<Item = String>) -> String {
    let mut items: Vec<String> = items.take(DESCRIBED + 1).collect();
    if let Some(one_too_many) = items.get_mut(DESCRIBED) {
        *one_too_many = "…".into();
    }
    items.join(", ")
}
