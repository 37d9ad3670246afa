//! Draws every node and every edge.

use super::layout::{LABEL_HEIGHT, LabelBox, Layout, Line, place_labels};
use super::{Anchor, BLUE, Drawing, Point, text};
use crate::diagram::mdd::NodeIndex;
use crate::diagram::relation::picture::Picture;

const GREY: &str = "#9aa5b1";
const NODE_RADIUS: f64 = 6.0;

pub(super) fn draw(picture: &Picture<'_>) -> Drawing {
    let layout = Layout::of(picture);
    // All lines are drawn first, so that none crosses a label or a node.
    let mut background = String::new();
    let mut foreground = String::new();
    for (depth, row) in picture.rows.iter_enumerated() {
        let lines: Vec<Line> = row
            .arrows
            .iter()
            .map(|arrow| layout.line(depth, arrow))
            .collect();
        background.extend(lines.iter().map(stroke));

        foreground += &text(layout.name(depth), Anchor::Start, row.name);
        for (arrow, place) in row.arrows.iter().zip(place_labels(row, &lines)) {
            foreground += &blank(&place);
            foreground += &text(place.centre, Anchor::Middle, &arrow.label);
        }
        for node in 0..row.width {
            foreground += &disc(layout.node(depth, NodeIndex::new(node)));
        }
    }
    if picture.has_terminal {
        foreground += &square(layout.terminal());
    }
    Drawing {
        width: layout.width(),
        height: layout.height(),
        elements: background + &foreground,
    }
}

fn stroke(&Line { from, to }: &Line) -> String {
    let path = format!("M{:.1} {}L{:.1} {}", from.x, from.y, to.x, to.y);
    format!("<path d=\"{path}\" stroke=\"{GREY}\"/>\n")
}

/// The white ground under a label.
fn blank(&LabelBox { centre, width }: &LabelBox) -> String {
    let x = centre.x - width / 2.0;
    let y = centre.y - LABEL_HEIGHT / 2.0;
    format!(
        "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{LABEL_HEIGHT}\" \
         fill=\"white\"/>"
    )
}

fn disc(Point { x, y }: Point) -> String {
    format!("<circle cx=\"{x:.1}\" cy=\"{y}\" r=\"{NODE_RADIUS}\" fill=\"{BLUE}\"/>\n")
}

fn square(centre: Point) -> String {
    let x = centre.x - NODE_RADIUS;
    let y = centre.y - NODE_RADIUS;
    let side = 2.0 * NODE_RADIUS;
    format!("<rect x=\"{x:.1}\" y=\"{y}\" width=\"{side}\" height=\"{side}\"/>\n")
}
