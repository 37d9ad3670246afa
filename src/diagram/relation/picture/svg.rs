//! Writes a picture as SVG. The diagram is layered already, so this needs no Graphviz.
//!
//! All lengths are in pixels, and `y` grows downwards.

mod diagram;
mod layout;
mod widths;

use super::{Picture, View};

const INK: &str = "#1f2933";
const BLUE: &str = "#3b6ea5";
/// The blank space at the left and at the right.
const MARGIN: f64 = 16.0;
/// About the width of one character.
const CHAR_WIDTH: f64 = 6.6;
/// From the middle of a line of text down to its baseline.
const BASELINE: f64 = 4.0;
/// How much wider the title's characters are than the others.
const TITLE_SCALE: f64 = 1.35;

/// All of a picture but its title.
struct Drawing {
    width: f64,
    height: f64,
    elements: String,
}

#[derive(Clone, Copy)]
struct Point {
    x: f64,
    y: f64,
}

/// The part of a text that stands at its point.
#[derive(Clone, Copy)]
enum Anchor {
    Start,
    Middle,
    End,
}

/// The diagram, or the plot of its widths.
pub(super) fn svg(picture: &Picture<'_>) -> String {
    let drawing = match picture.view {
        View::Diagram => diagram::draw(picture),
        View::Widths => widths::draw(picture),
    };
    let title = escaped(&picture.title);
    let title_width = text_width(&picture.title) * TITLE_SCALE + 2.0 * MARGIN;
    let width = drawing.width.max(title_width);
    let height = drawing.height;
    let elements = drawing.elements;
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width:.0} {height:.0}\" \
         width=\"{width:.0}\" height=\"{height:.0}\" \
         font-family=\"sans-serif\" font-size=\"11\" fill=\"{INK}\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n\
         <text x=\"{MARGIN}\" y=\"24\" font-size=\"14\" font-weight=\"bold\">{title}</text>\n\
         {elements}</svg>\n"
    )
}

/// A line of text whose middle is at the height of `at`.
fn text(at: Point, anchor: Anchor, content: &str) -> String {
    let x = at.x;
    let y = at.y + BASELINE;
    let anchor = match anchor {
        Anchor::Start => "start",
        Anchor::Middle => "middle",
        Anchor::End => "end",
    };
    let content = escaped(content);
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{content}</text>\n")
}

fn text_width(text: &str) -> f64 {
    text.chars().count() as f64 * CHAR_WIDTH
}

/// The width of the longest name of a column.
fn names_width(picture: &Picture<'_>) -> f64 {
    let widths = picture.rows.iter().map(|row| text_width(row.name));
    widths.fold(0.0, f64::max)
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace(is_forbidden_in_xml, " ")
}

fn is_forbidden_in_xml(character: char) -> bool {
    character.is_control() || matches!(character, '\u{fffe}' | '\u{ffff}')
}
