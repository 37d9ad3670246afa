//! Pictures of a relation, as DOT and as SVG. One that is too large to read is shown by the widths of its levels.

mod svg;

use std::fmt::Write;

use crate::base::error::counted;
use crate::base::ranges::Ranges;
use crate::mdd::edges;
use crate::relation::{Column, Relation};
use crate::report::brief;
pub use svg::svg;

/// The most edges, and the widest level, in a diagram that is drawn whole.
const MAX_EDGES: usize = 300;
const MAX_WIDTH: usize = 24;
/// A longer label is cut short.
const LABEL_CHARS: usize = 28;

/// An edge between a node of some level and one of the next.
struct Edge {
    from: usize,
    to: usize,
    label: String,
}

/// A level's column name, its width and its edges.
struct Row<'a> {
    name: &'a str,
    width: usize,
    edges: Vec<Edge>,
}

fn is_drawable(relation: &Relation) -> bool {
    relation.mdd.edges() <= MAX_EDGES
        && relation
            .mdd
            .widths()
            .iter()
            .all(|&width| width <= MAX_WIDTH)
}

/// The levels. They have their edges only if the diagram is small enough to draw.
fn rows(relation: &Relation) -> Vec<Row<'_>> {
    let is_drawable = is_drawable(relation);
    let row = |(level, &column): (&crate::mdd::Level, &usize)| {
        let column: &Column = &relation.columns[column];
        let nodes = level
            .nodes()
            .enumerate()
            .take(if is_drawable { usize::MAX } else { 0 });
        let edges = nodes.flat_map(|(from, branches)| {
            edges(branches).into_iter().map(move |(to, values)| Edge {
                from,
                to: to as usize,
                label: label(column, &values),
            })
        });
        Row {
            name: column.name(),
            width: level.width(),
            edges: edges.collect(),
        }
    };
    relation
        .mdd
        .levels()
        .iter()
        .zip(relation.mdd.order())
        .map(row)
        .collect()
}

fn label(column: &Column, values: &Ranges) -> String {
    let range = |&(lo, hi): &(i64, i64)| match hi - lo {
        0 => column.show(lo),
        1 => format!("{},{}", column.show(lo), column.show(hi)),
        _ => format!("{}..{}", column.show(lo), column.show(hi)),
    };
    let text = values
        .ranges()
        .iter()
        .take(LABEL_CHARS)
        .map(range)
        .collect::<Vec<_>>()
        .join(",");
    if text.chars().count() > LABEL_CHARS {
        text.chars().take(LABEL_CHARS - 1).collect::<String>() + "…"
    } else {
        text
    }
}

fn title(relation: &Relation) -> String {
    let mdd = relation.mdd();
    format!(
        "{}: {}, {}, {}",
        relation.name,
        counted(brief(&mdd.count()), "tuple"),
        counted(mdd.nodes(), "node"),
        counted(mdd.edges(), "edge")
    )
}

/// The diagram for Graphviz.
pub fn dot(relation: &Relation) -> String {
    let quoted = |text: &str| {
        format!(
            "\"{}\"",
            text.replace('\\', "\\\\")
                .replace('"', "\\\"")
                .replace('&', "&amp;")
                .replace(char::is_control, " ")
        )
    };
    let (rows, is_drawable) = (rows(relation), is_drawable(relation));
    let mut text = format!(
        "digraph mdd {{\n  label={}; labelloc=t; fontname=\"sans-serif\";\n",
        quoted(&title(relation))
    );
    text += "  node [shape=circle, label=\"\", width=0.2, style=filled, fillcolor=\"#3b6ea5\", fontname=\"sans-serif\"];\n";
    text += "  edge [arrowsize=0.5, fontsize=10, fontname=\"sans-serif\"];\n";
    text += if is_drawable { "" } else { "  ranksep=0.02;\n" };
    let widest = rows.iter().map(|row| row.width).max().unwrap_or(0).max(1);
    for (depth, row) in rows.iter().enumerate() {
        _ = write!(
            text,
            "  {{ rank=same; l{depth} [shape=plain, style=solid, label={}];",
            quoted(row.name)
        );
        if is_drawable {
            (0..row.width).for_each(|node| _ = write!(text, " n{depth}_{node};"));
        } else {
            let bar = 0.02 + 6.0 * row.width as f64 / widest as f64;
            _ = write!(
                text,
                " n{depth}_0 [shape=box, fixedsize=true, height=0.2, width={bar:.2}];"
            );
            _ = write!(
                text,
                " w{depth} [shape=plain, style=solid, label=\"{}\"]; n{depth}_0 -> w{depth} [style=invis];",
                row.width
            );
        }
        text += " }\n";
        if depth > 0 {
            _ = writeln!(text, "  l{} -> l{depth} [style=invis];", depth - 1);
        }
        if depth > 0 && !is_drawable {
            _ = writeln!(
                text,
                "  n{}_0 -> n{depth}_0 [style=invis, weight=10];",
                depth - 1
            );
        }
        for Edge { from, to, label } in &row.edges {
            _ = writeln!(
                text,
                "  n{depth}_{from} -> n{}_{to} [label={}];",
                depth + 1,
                quoted(label)
            );
        }
    }
    if is_drawable && !relation.mdd.is_empty() {
        _ = writeln!(text, "  n{}_0 [shape=square];", rows.len());
    }
    text + "}\n"
}
