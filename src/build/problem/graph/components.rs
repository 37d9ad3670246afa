//! The frontier of a connected graph, a tree or a path: which of the vertices that can still get
//! links are in one component.

use super::frontier::{FULL, Mark, Marks, Timetable, Verdict};
use super::{Link, Shape, Vertex};
use crate::build::problem::Var;

/// Each component is named after its least marked vertex, before and afterwards.
pub(super) fn advance(
    timetable: &Timetable,
    marks: &mut Marks,
    chosen: &[Link<()>],
    next: Var,
) -> Verdict {
    // The marks alone would not show a path whose last two ends become full.
    let mut components = marks.iter().filter(|it| it.vertex == it.partner).count();
    for link in chosen {
        let known = marks.len();
        let added = add(timetable.shape, marks, link);
        components += marks.len() - known;
        match added {
            Added::Inside => {}
            Added::Joining => components -= 1,
            Added::Breaking => return Verdict::Broken,
        }
    }
    let marked = marks.len();
    marks.retain(|&mut Mark { vertex, .. }| {
        timetable.entering[vertex].is_pending(next) || timetable.leaving[vertex].is_pending(next)
    });
    if chosen.is_empty() && marks.len() == marked {
        return Verdict::Open;
    }
    // A component that has lost its last vertex can grow no more, so it has to be the only one.
    match count_components(marks) {
        left if left == components => Verdict::Open,
        _ if components == 1 => Verdict::Complete,
        _ => Verdict::Broken,
    }
}

/// What a link does to the components.
enum Added {
    Inside,
    Joining,
    Breaking,
}

/// Joins the components of the link's ends. Their name can be any vertex for now.
fn add(shape: Shape, marks: &mut Marks, link: &Link<()>) -> Added {
    let kept = enter(shape, marks, link.from);
    if link.is_loop() {
        return Added::Inside;
    }
    let merged = enter(shape, marks, link.to);
    if kept == FULL || merged == FULL || (kept == merged && shape.is_acyclic()) {
        return Added::Breaking;
    }
    if kept == merged {
        return Added::Inside;
    }
    for mark in marks {
        if mark.partner == merged {
            mark.partner = kept;
        }
    }
    Added::Joining
}

/// Gives `vertex` one more link, and returns the component that it had.
fn enter(shape: Shape, marks: &mut Marks, vertex: Vertex) -> Vertex {
    match marks.binary_search_by_key(&vertex, |mark| mark.vertex) {
        Ok(index) if shape == Shape::Path => std::mem::replace(&mut marks[index].partner, FULL),
        Ok(index) => marks[index].partner,
        Err(index) => {
            let partner = vertex;
            marks.insert(index, Mark { vertex, partner });
            vertex
        }
    }
}

/// Names each component after its least marked vertex, and counts them.
fn count_components(marks: &mut [Mark]) -> usize {
    // The first mark of each component, with the component's old name.
    let mut firsts = Marks::new();
    for mark in marks.iter_mut().filter(|mark| mark.partner != FULL) {
        match firsts.iter().find(|first| first.partner == mark.partner) {
            Some(first) => mark.partner = first.vertex,
            None => {
                firsts.push(*mark);
                mark.partner = mark.vertex;
            }
        }
    }
    firsts.len()
}
