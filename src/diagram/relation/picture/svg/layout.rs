//! Where the nodes, the edges and the labels of a diagram go.

use index_vec::{IndexVec, index_vec};

use super::{MARGIN, Point, names_width, text_width};
use crate::diagram::mdd::{Depth, NodeIndex};
use crate::diagram::relation::picture::{Arrow, Picture, Row};

/// The height of the root.
const TOP: f64 = 56.0;
/// From one row to the next.
const ROW_HEIGHT: f64 = 96.0;
/// The blank space under the terminal.
const BOTTOM: f64 = 24.0;
/// The least width for the nodes of a row.
const LEAST_SPAN: f64 = 240.0;
/// The width that a node needs, and that a label needs beyond its text.
const NODE_ROOM: f64 = 60.0;
const LABEL_ROOM: f64 = 14.0;

pub(super) const LABEL_HEIGHT: f64 = 13.0;
/// What the box of a label adds to the width of its text.
const LABEL_PADDING: f64 = 4.0;
/// An edge that is this far from the side of a label's box is as good as one farther away.
const AMPLE_CLEARANCE: f64 = 8.0;
/// Where along its edge a label may stand, the best first.
const LABEL_STOPS: [f64; 5] = [0.5, 0.35, 0.65, 0.2, 0.8];

/// The places of a row's nodes across the picture, from 0 to 1.
type Places = IndexVec<NodeIndex, f64>;

pub(super) struct Layout {
    /// Where the names of the columns end.
    left: f64,
    /// The width that the nodes are spread over.
    span: f64,
    /// For each row, and then for the terminal.
    places: IndexVec<Depth, Places>,
}

/// The straight line of an edge.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub from: Point,
    pub to: Point,
}

/// The box of an edge's label.
pub(super) struct LabelBox {
    pub centre: Point,
    pub width: f64,
}

impl Layout {
    pub fn of(picture: &Picture<'_>) -> Self {
        let mut places: IndexVec<Depth, Places> = index_vec![index_vec![0.5]];
        for (depth, row) in picture.rows.iter_enumerated() {
            let width_below = picture.rows.get(depth + 1).map_or(1, |next| next.width);
            places.push(place_children(row, &places[depth], width_below));
        }
        let room = picture.rows.iter().map(room_for);
        Self {
            left: 2.0 * MARGIN + names_width(picture),
            span: room.fold(LEAST_SPAN, f64::max),
            places,
        }
    }

    pub fn width(&self) -> f64 {
        self.left + self.span + MARGIN
    }

    pub fn height(&self) -> f64 {
        self.terminal().y + BOTTOM
    }

    pub fn node(&self, depth: Depth, node: NodeIndex) -> Point {
        Point {
            x: self.left + self.places[depth][node] * self.span,
            y: TOP + depth.index() as f64 * ROW_HEIGHT,
        }
    }

    pub fn terminal(&self) -> Point {
        self.node(self.places.last_idx(), NodeIndex::new(0))
    }

    /// Where the name of a row's column starts: beside the row's edges.
    pub fn name(&self, depth: Depth) -> Point {
        Point {
            x: MARGIN,
            y: TOP + (depth.index() as f64 + 0.5) * ROW_HEIGHT,
        }
    }

    pub fn line(&self, depth: Depth, arrow: &Arrow) -> Line {
        Line {
            from: self.node(depth, arrow.from),
            to: self.node(depth + 1, arrow.to),
        }
    }
}

/// The width that a row's labels need side by side, or its nodes if they need more.
fn room_for(row: &Row<'_>) -> f64 {
    let labels = row.arrows.iter().map(|arrow| text_width(&arrow.label));
    let for_labels: f64 = labels.map(|width| width + LABEL_ROOM).sum();
    for_labels.max(row.width as f64 * NODE_ROOM)
}

/// Spreads the `count` nodes below `row` evenly, in the order of the middles of their parents.
fn place_children(row: &Row<'_>, parents: &Places, count: usize) -> Places {
    let middles: Places = (0..count)
        .map(|child| middle_of_parents(row, parents, NodeIndex::new(child)))
        .collect();
    let mut children: Vec<NodeIndex> = middles.indices().collect();
    children.sort_by(|&left, &right| middles[left].total_cmp(&middles[right]));

    let mut places: Places = index_vec![0.0; count];
    for (rank, child) in children.into_iter().enumerate() {
        places[child] = (rank as f64 + 0.5) / count as f64;
    }
    places
}

fn middle_of_parents(row: &Row<'_>, parents: &Places, child: NodeIndex) -> f64 {
    let places: Vec<f64> = row
        .arrows
        .iter()
        .filter(|arrow| arrow.to == child)
        .map(|arrow| parents[arrow.from])
        .collect();
    places.iter().sum::<f64>() / places.len().max(1) as f64
}

/// The box of each label of a row, whose edges have these `lines`. A label slides along its edge to
/// where it covers no earlier label, and is farthest from the other edges.
pub(super) fn place_labels(row: &Row<'_>, lines: &[Line]) -> Vec<LabelBox> {
    let mut placed: Vec<LabelBox> = Vec::new();
    for (index, arrow) in row.arrows.iter().enumerate() {
        let line = lines[index];
        let others = [&lines[..index], &lines[index + 1..]].concat();
        let width = text_width(&arrow.label) + LABEL_PADDING;

        let centres = stops_by_clearance(line, &others, width).map(|stop| line.point_at(stop));
        let free = centres.into_iter().find(|&centre| {
            let label = LabelBox { centre, width };
            placed.iter().all(|earlier| earlier.is_apart_from(&label))
        });
        let centre = free.unwrap_or(centres[0]);
        placed.push(LabelBox { centre, width });
    }
    placed
}

/// The stops for a label of this width, with those first that are farthest from the `others`.
fn stops_by_clearance(line: Line, others: &[Line], width: f64) -> [f64; 5] {
    let ample = width / 2.0 + AMPLE_CLEARANCE;
    let mut stops = LABEL_STOPS;
    stops.sort_by(|&first, &second| {
        let at_first = line.clearance(others, first).min(ample);
        let at_second = line.clearance(others, second).min(ample);
        at_second.total_cmp(&at_first)
    });
    stops
}

impl Line {
    /// The point that is the fraction `stop` of the way down.
    fn point_at(self, stop: f64) -> Point {
        Point {
            x: (1.0 - stop) * self.from.x + stop * self.to.x,
            y: self.from.y + stop * ROW_HEIGHT,
        }
    }

    /// The distance across to the nearest of the `others`, at the height of `stop`.
    fn clearance(self, others: &[Self], stop: f64) -> f64 {
        let here = self.point_at(stop).x;
        others
            .iter()
            .map(|other| (other.point_at(stop).x - here).abs())
            .fold(f64::INFINITY, f64::min)
    }
}

impl LabelBox {
    fn is_apart_from(&self, other: &Self) -> bool {
        let down = (self.centre.y - other.centre.y).abs();
        let across = (self.centre.x - other.centre.x).abs();
        down > LABEL_HEIGHT || across > (self.width + other.width) / 2.0
    }
}
