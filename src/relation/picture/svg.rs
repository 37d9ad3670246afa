//! Lays a picture out as SVG. The diagram is layered already, so this needs no Graphviz.

use std::fmt::Write;

use super::{Edge, Row, is_drawable, rows, title};
use crate::relation::Relation;

const INK: &str = "#1f2933";
const BLUE: &str = "#3b6ea5";
const GREY: &str = "#9aa5b1";
/// About the width of one character.
const CHAR: f64 = 6.6;

fn escaped(text: &str) -> String {
    let is_forbidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace(is_forbidden, " ")
}

fn text(x: f64, y: f64, anchor: &str, content: &str) -> String {
    format!(
        "<text x=\"{x:.1}\" y=\"{:.1}\" text-anchor=\"{anchor}\">{}</text>\n",
        y + 4.0,
        escaped(content)
    )
}

fn length(text: &str) -> f64 {
    text.chars().count() as f64 * CHAR
}

/// The diagram, or the plot of its widths.
pub fn svg(relation: &Relation) -> String {
    let (rows, title) = (rows(relation), title(relation));
    let (width, height, body) = if is_drawable(relation) {
        diagram(&rows, relation.mdd.is_empty())
    } else {
        widths(&rows)
    };
    let width = width.max(length(&title) * 1.35 + 32.0);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width:.0} {height:.0}\" width=\"{width:.0}\" \
         height=\"{height:.0}\" font-family=\"sans-serif\" font-size=\"11\" fill=\"{INK}\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n\
         <text x=\"16\" y=\"24\" font-size=\"14\" font-weight=\"bold\">{}</text>\n{body}</svg>\n",
        escaped(&title)
    )
}

/// Each node's place across the picture, from 0 to 1. A node goes under the middle of its parents.
fn places(rows: &[Row<'_>]) -> Vec<Vec<f64>> {
    let mut places = vec![vec![0.5]];
    for (depth, row) in rows.iter().enumerate() {
        let width = rows.get(depth + 1).map_or(1, |next| next.width);
        let middle = |node: usize| {
            let parents: Vec<f64> = row
                .edges
                .iter()
                .filter(|edge| edge.to == node)
                .map(|edge| places[depth][edge.from])
                .collect();
            parents.iter().sum::<f64>() / parents.len().max(1) as f64
        };
        let mut nodes: Vec<usize> = (0..width).collect();
        nodes.sort_by(|&a, &b| middle(a).total_cmp(&middle(b)));
        let mut level = vec![0.0; width];
        nodes
            .into_iter()
            .enumerate()
            .for_each(|(rank, node)| level[node] = (rank as f64 + 0.5) / width as f64);
        places.push(level);
    }
    places
}

fn diagram(rows: &[Row<'_>], is_empty: bool) -> (f64, f64, String) {
    let left = 32.0 + rows.iter().map(|row| length(row.name)).fold(0.0, f64::max);
    let crowding = |row: &Row<'_>| {
        row.edges
            .iter()
            .map(|edge| length(&edge.label) + 14.0)
            .sum::<f64>()
            .max(row.width as f64 * 60.0)
    };
    let (span, step, top) = (rows.iter().map(crowding).fold(240.0, f64::max), 96.0, 56.0);
    let places = places(rows);
    let at =
        |depth: usize, node: usize| (left + places[depth][node] * span, top + depth as f64 * step);
    let (mut lines, mut marks) = (String::new(), String::new());
    for (depth, row) in rows.iter().enumerate() {
        marks += &text(16.0, top + (depth as f64 + 0.5) * step, "start", row.name);
        // The boxes of the labels so far. A label slides along its edge to where it covers none of them, nor an edge.
        let mut taken: Vec<(f64, f64, f64)> = Vec::new();
        for edge in &row.edges {
            let ((x1, y1), (x2, y2), size) = (
                at(depth, edge.from),
                at(depth + 1, edge.to),
                length(&edge.label) + 4.0,
            );
            _ = writeln!(
                lines,
                "<path d=\"M{x1:.1} {y1}L{x2:.1} {y2}\" stroke=\"{GREY}\"/>"
            );
            let across = |edge: &Edge, t: f64| {
                (1.0 - t) * at(depth, edge.from).0 + t * at(depth + 1, edge.to).0
            };
            let others = || row.edges.iter().filter(|other| !std::ptr::eq(*other, edge));
            let clearance = |t: f64| {
                others()
                    .map(|other| (across(other, t) - across(edge, t)).abs())
                    .fold(size / 2.0 + 8.0, f64::min)
            };
            let mut stops = [0.5, 0.35, 0.65, 0.2, 0.8];
            stops.sort_by(|&a, &b| clearance(b).total_cmp(&clearance(a)));
            let spots = stops.map(|t| (across(edge, t), y1 + t * step));
            let is_free = |&(x, y): &(f64, f64)| {
                taken
                    .iter()
                    .all(|o| (o.1 - y).abs() > 13.0 || (o.0 - x).abs() > (o.2 + size) / 2.0)
            };
            let (x, y) = spots.into_iter().find(is_free).unwrap_or(spots[0]);
            taken.push((x, y, size));
            _ = write!(
                marks,
                "<rect x=\"{:.1}\" y=\"{:.1}\" width=\"{size:.1}\" height=\"13\" fill=\"white\"/>",
                x - size / 2.0,
                y - 6.5
            );
            marks += &text(x, y, "middle", &edge.label);
        }
        for (x, y) in (0..row.width).map(|node| at(depth, node)) {
            _ = writeln!(
                marks,
                "<circle cx=\"{x:.1}\" cy=\"{y}\" r=\"6\" fill=\"{BLUE}\"/>"
            );
        }
    }
    if !is_empty {
        let (x, y) = at(rows.len(), 0);
        _ = writeln!(
            marks,
            "<rect x=\"{:.1}\" y=\"{}\" width=\"12\" height=\"12\"/>",
            x - 6.0,
            y - 6.0
        );
    }
    (
        left + span + 16.0,
        top + rows.len() as f64 * step + 24.0,
        lines + &marks,
    )
}

fn widths(rows: &[Row<'_>]) -> (f64, f64, String) {
    let (left, top, span, rise) = (76.0, 64.0, 720.0, 260.0);
    let widest = rows.iter().map(|row| row.width).max().unwrap_or(1).max(1);
    let power = 10_usize.pow((widest / 5).max(1).ilog10());
    let tick = [1, 2, 5, 10]
        .into_iter()
        .map(|unit| unit * power)
        .find(|tick| widest / tick <= 5)
        .unwrap_or(10 * power);
    let height = |width: usize| rise * width as f64 / widest.next_multiple_of(tick) as f64;
    let mut body = text(16.0, top - 20.0, "start", "nodes on each level");
    for value in (0..=widest.next_multiple_of(tick)).step_by(tick) {
        let y = top + rise - height(value);
        _ = writeln!(
            body,
            "<path d=\"M{left} {y:.1}h{span}\" stroke=\"#e4e7eb\"/>"
        );
        body += &text(left - 8.0, y, "end", &value.to_string());
    }
    let pitch = span / rows.len() as f64;
    let names_apart = ((rows.iter().map(|row| length(row.name)).fold(0.0, f64::max) + 16.0) / pitch)
        .ceil() as usize;
    for (depth, row) in rows.iter().enumerate() {
        let (x, bar, tall) = (
            left + depth as f64 * pitch,
            if pitch > 4.0 { pitch * 0.85 } else { pitch },
            height(row.width).max(0.5),
        );
        _ = writeln!(
            body,
            "<rect x=\"{x:.2}\" y=\"{:.2}\" width=\"{bar:.2}\" height=\"{tall:.2}\" \
             fill=\"{BLUE}\"><title>{}: {}</title></rect>",
            top + rise - tall,
            escaped(row.name),
            row.width
        );
        if depth % names_apart == 0 {
            body += &text(x + bar / 2.0, top + rise + 14.0, "middle", row.name);
        }
    }
    (left + span + 32.0, top + rise + 36.0, body)
}
