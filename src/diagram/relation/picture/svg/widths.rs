//! Draws a bar for the width of each level.

use super::{Anchor, BLUE, Drawing, MARGIN, Point, escaped, names_width, text};
use crate::diagram::relation::picture::{Picture, Row};

const PALE: &str = "#e4e7eb";

/// The box that the bars stand in.
const LEFT: f64 = 76.0;
const TOP: f64 = 64.0;
const WIDTH: f64 = 720.0;
const HEIGHT: f64 = 260.0;
const FLOOR: f64 = TOP + HEIGHT;

/// The middle of the caption, the middle of the columns' names, and the lower edge of the picture.
const CAPTION_Y: f64 = TOP - 20.0;
const NAMES_Y: f64 = FLOOR + 14.0;
const BOTTOM: f64 = FLOOR + 36.0;
/// Where the numbers of the axis end.
const NUMBERS_X: f64 = LEFT - 8.0;
/// The least space between two columns' names.
const NAME_GAP: f64 = 16.0;

/// Bars that are farther apart than this get a gap, and fill only a share of their room.
const GAPLESS_PITCH: f64 = 4.0;
const BAR_SHARE: f64 = 0.85;
/// Even the narrowest level can be seen.
const LEAST_BAR_HEIGHT: f64 = 0.5;
/// The most whole ticks that fit under the tallest bar.
const MAX_TICKS: usize = 5;

/// The vertical axis, which counts nodes.
struct Axis {
    /// The nodes from one line of the grid to the next.
    tick: usize,
    /// The nodes at the highest line.
    most: usize,
}

impl Axis {
    /// The axis with the finest tick that is 1, 2 or 5 times a power of ten.
    fn reaching(widest: usize) -> Self {
        let power = 10_usize.pow((widest / MAX_TICKS).max(1).ilog10());
        let tick = [power, 2 * power, 5 * power]
            .into_iter()
            .find(|tick| widest / tick <= MAX_TICKS)
            .unwrap_or(10 * power);
        Self {
            tick,
            most: widest.next_multiple_of(tick),
        }
    }

    fn height_of(&self, nodes: usize) -> f64 {
        HEIGHT * nodes as f64 / self.most as f64
    }
}

pub(super) fn draw(picture: &Picture<'_>) -> Drawing {
    let axis = Axis::reaching(picture.widest());
    Drawing {
        width: LEFT + WIDTH + 2.0 * MARGIN,
        height: BOTTOM,
        elements: caption() + &grid(&axis) + &bars(picture, &axis),
    }
}

fn caption() -> String {
    let start = Point {
        x: MARGIN,
        y: CAPTION_Y,
    };
    text(start, Anchor::Start, "nodes on each level")
}

fn grid(axis: &Axis) -> String {
    let mut elements = String::new();
    for nodes in (0..=axis.most).step_by(axis.tick) {
        let y = FLOOR - axis.height_of(nodes);
        elements += &format!("<path d=\"M{LEFT} {y:.1}h{WIDTH}\" stroke=\"{PALE}\"/>\n");
        elements += &text(Point { x: NUMBERS_X, y }, Anchor::End, &nodes.to_string());
    }
    elements
}

/// The bars, with the names of as many columns as fit under them.
fn bars(picture: &Picture<'_>, axis: &Axis) -> String {
    let pitch = WIDTH / picture.rows.len() as f64;
    let thickness = if pitch > GAPLESS_PITCH {
        pitch * BAR_SHARE
    } else {
        pitch
    };
    let bars_per_name = ((names_width(picture) + NAME_GAP) / pitch).ceil() as usize;

    let mut elements = String::new();
    for (depth, row) in picture.rows.iter().enumerate() {
        let left = LEFT + depth as f64 * pitch;
        elements += &bar(row, left, thickness, axis);
        if depth % bars_per_name == 0 {
            let x = left + thickness / 2.0;
            elements += &text(Point { x, y: NAMES_Y }, Anchor::Middle, row.name);
        }
    }
    elements
}

fn bar(row: &Row<'_>, left: f64, thickness: f64, axis: &Axis) -> String {
    let height = axis.height_of(row.width).max(LEAST_BAR_HEIGHT);
    let top = FLOOR - height;
    let tooltip = format!("{}: {}", escaped(row.name), row.width);
    format!(
        "<rect x=\"{left:.2}\" y=\"{top:.2}\" width=\"{thickness:.2}\" height=\"{height:.2}\" \
         fill=\"{BLUE}\"><title>{tooltip}</title></rect>\n"
    )
}
