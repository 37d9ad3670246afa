//! Writes a picture for Graphviz.
//!
//! At depth `D`, the column's name is the node `lD`, the diagram's nodes are `nD_0`, `nD_1` and so
//! on, and the number beside a bar is `wD`.

use std::fmt::{self, Display, Formatter};

use super::{Picture, Row, View};

const FONT: &str = r#"fontname="sans-serif""#;
const DISC: &str = r##"shape=circle, label="", width=0.2, style=filled, fillcolor="#3b6ea5""##;
const PLAIN_TEXT: &str = "shape=plain, style=solid";
/// The length of a bar for no node, and what the longest bar adds to that, in inches.
const LEAST_BAR: f64 = 0.02;
const FULL_BAR: f64 = 6.0;

pub(super) fn dot(picture: &Picture<'_>) -> String {
    Dot(picture).to_string()
}

struct Dot<'a>(&'a Picture<'a>);

impl Display for Dot<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Self(picture) = self;
        let title = quoted(&picture.title);
        writeln!(out, "digraph mdd {{")?;
        writeln!(out, "  label={title}; labelloc=t; {FONT};")?;
        writeln!(out, "  node [{DISC}, {FONT}];")?;
        writeln!(out, "  edge [arrowsize=0.5, fontsize=10, {FONT}];")?;
        match picture.view {
            View::Diagram => write_diagram(out, picture)?,
            View::Widths => write_widths(out, picture)?,
        }
        writeln!(out, "}}")
    }
}

fn write_diagram(out: &mut Formatter<'_>, picture: &Picture<'_>) -> fmt::Result {
    for (depth, row) in picture.rows.iter().enumerate() {
        open_rank(out, depth, row)?;
        for node in 0..row.width {
            write!(out, " n{depth}_{node};")?;
        }
        close_rank(out, depth)?;
        for arrow in &row.arrows {
            let from = format!("n{depth}_{}", arrow.from.index());
            let to = format!("n{}_{}", depth + 1, arrow.to.index());
            writeln!(out, "  {from} -> {to} [label={}];", quoted(&arrow.label))?;
        }
    }
    if picture.has_terminal {
        writeln!(out, "  n{}_0 [shape=square];", picture.rows.len())?;
    }
    Ok(())
}

fn write_widths(out: &mut Formatter<'_>, picture: &Picture<'_>) -> fmt::Result {
    writeln!(out, "  ranksep=0.02;")?;
    let widest = picture.widest();
    for (depth, row) in picture.rows.iter().enumerate() {
        let bar = format!("n{depth}_0");
        let length = LEAST_BAR + FULL_BAR * row.width as f64 / widest as f64;
        let shape = format!("shape=box, fixedsize=true, height=0.2, width={length:.2}");
        open_rank(out, depth, row)?;
        write!(out, " {bar} [{shape}];")?;
        write!(out, " w{depth} [{PLAIN_TEXT}, label=\"{}\"];", row.width)?;
        write!(out, " {bar} -> w{depth} [style=invis];")?;
        close_rank(out, depth)?;
        if let Some(above) = depth.checked_sub(1) {
            writeln!(out, "  n{above}_0 -> {bar} [style=invis, weight=10];")?;
        }
    }
    Ok(())
}

/// Starts a row with the name of its column.
fn open_rank(out: &mut Formatter<'_>, depth: usize, row: &Row<'_>) -> fmt::Result {
    let name = quoted(row.name);
    write!(
        out,
        "  {{ rank=same; l{depth} [{PLAIN_TEXT}, label={name}];"
    )
}

/// Ends a row, and hangs its name under that of the row above.
fn close_rank(out: &mut Formatter<'_>, depth: usize) -> fmt::Result {
    writeln!(out, " }}")?;
    if let Some(above) = depth.checked_sub(1) {
        writeln!(out, "  l{above} -> l{depth} [style=invis];")?;
    }
    Ok(())
}

/// A string that Graphviz shows as it is.
fn quoted(text: &str) -> String {
    let escaped = text
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;")
        .replace(char::is_control, " ");
    format!("\"{escaped}\"")
}
