//! Pictures of a relation, as DOT and as SVG. A diagram that is too large to read is shown by the
//! widths of its levels.

mod dot;
mod svg;

use index_vec::IndexVec;

use super::{Column, Relation};
use crate::base::error::counted;
use crate::base::ranges::Ranges;
use crate::base::report::brief;
use crate::diagram::mdd::{Depth, Edge, Level, Mdd, NodeIndex};

/// The most edges in a diagram that is drawn whole.
const MAX_EDGES: usize = 300;
/// The most nodes on a level of a diagram that is drawn whole.
const MAX_WIDTH: usize = 24;
/// A longer label is cut short.
const LABEL_CHARS: usize = 28;

impl Relation {
    /// A picture for Graphviz. Past 300 edges or 24 nodes on a level, it shows the widths of the
    /// levels in place of the diagram.
    ///
    /// ```
    /// # use mddc::{Options, Relation};
    /// let less = Relation::from_csv("less", "a,b\n1,2\n1,3\n2,3", &Options::default())?;
    /// assert!(less.to_dot().contains(r#"n1_0 -> n2_0 [label="2,3"]"#));
    /// # Ok::<(), mddc::Error>(())
    /// ```
    pub fn to_dot(&self) -> String {
        dot::dot(&Picture::of(self))
    }

    /// The picture of [`to_dot`](Self::to_dot) as SVG, which needs no Graphviz.
    ///
    /// ```
    /// # use mddc::{Options, Relation};
    /// let less = Relation::from_csv("less", "a,b\n1,2\n1,3\n2,3", &Options::default())?;
    /// assert_eq!(less.to_svg().matches("<circle").count(), less.mdd().nodes());
    /// # Ok::<(), mddc::Error>(())
    /// ```
    pub fn to_svg(&self) -> String {
        svg::svg(&Picture::of(self))
    }
}

/// What a picture shows, in whichever format.
struct Picture<'a> {
    title: String,
    view: View,
    rows: IndexVec<Depth, Row<'a>>,
    /// An empty relation has none.
    has_terminal: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum View {
    /// Every node and every edge.
    Diagram,
    /// A bar for the width of each level.
    Widths,
}

/// A level.
struct Row<'a> {
    /// The name of its column.
    name: &'a str,
    width: usize,
    /// Its edges, in [`View::Diagram`] only.
    arrows: Vec<Arrow>,
}

/// An edge from a node of some row to one of the next.
struct Arrow {
    from: NodeIndex,
    to: NodeIndex,
    label: String,
}

impl<'a> Picture<'a> {
    fn of(relation: &'a Relation) -> Self {
        let mdd = relation.mdd();
        let view = View::suiting(mdd);
        let rows = mdd
            .columns_and_levels()
            .map(|(column, level)| Row::of(&relation.columns[column], level, view))
            .collect();
        Self {
            title: title(relation),
            view,
            rows,
            has_terminal: !mdd.is_empty(),
        }
    }

    /// The width of the widest row, and at least 1.
    fn widest(&self) -> usize {
        self.rows.iter().map(|row| row.width).fold(1, usize::max)
    }
}

impl View {
    fn suiting(mdd: &Mdd) -> Self {
        let is_narrow = mdd.widths().iter().all(|&width| width <= MAX_WIDTH);
        if is_narrow && mdd.edges() <= MAX_EDGES {
            Self::Diagram
        } else {
            Self::Widths
        }
    }
}

impl<'a> Row<'a> {
    fn of(column: &'a Column, level: &Level, view: View) -> Self {
        Self {
            name: column.name(),
            width: level.width(),
            arrows: match view {
                View::Diagram => arrows(column, level),
                View::Widths => Vec::new(),
            },
        }
    }
}

fn arrows(column: &Column, level: &Level) -> Vec<Arrow> {
    let mut arrows = Vec::new();
    for Edge { from, to, label } in level.edges() {
        let label = show_values(column, &label);
        arrows.push(Arrow { from, to, label });
    }
    arrows
}

fn show_values(column: &Column, values: &Ranges) -> String {
    let ranges: Vec<String> = values
        .ranges()
        .iter()
        .take(LABEL_CHARS)
        .map(|&(lo, hi)| show_range(column, lo, hi))
        .collect();
    let text = ranges.join(",");
    if text.chars().count() <= LABEL_CHARS {
        return text;
    }
    text.chars().take(LABEL_CHARS - 1).chain(['…']).collect()
}

fn show_range(column: &Column, lo: i64, hi: i64) -> String {
    match hi - lo {
        0 => column.show(lo),
        1 => format!("{},{}", column.show(lo), column.show(hi)),
        _ => format!("{}..{}", column.show(lo), column.show(hi)),
    }
}

fn title(relation: &Relation) -> String {
    let mdd = relation.mdd();
    let tuples = counted(brief(&mdd.count()), "tuple");
    let nodes = counted(mdd.nodes(), "node");
    let edges = counted(mdd.edges(), "edge");
    format!("{}: {tuples}, {nodes}, {edges}", relation.name())
}
