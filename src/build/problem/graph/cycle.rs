//! The frontier of a directed cycle: where each of the paths chosen so far starts and ends.
//!
//! A vertex inside a path is marked only while links can both enter and leave it. Otherwise one
//! more link would make it the start or the end of a path that cannot go on, which fails anyway.

use super::frontier::{FULL, Mark, Marks, Timetable, Verdict};
use super::{Link, Vertex};
use crate::build::problem::Var;

pub(super) fn advance(
    timetable: &Timetable,
    marks: &mut Marks,
    chosen: &[Link<()>],
    next: Var,
) -> Verdict {
    for (index, link) in chosen.iter().enumerate() {
        match add(marks, link) {
            Verdict::Open => {}
            Verdict::Complete if index + 1 == chosen.len() => return Verdict::Complete,
            _ => return Verdict::Broken,
        }
    }
    let outlook = Outlook {
        timetable,
        marks,
        next,
    };
    if !outlook.can_close() {
        return Verdict::Broken;
    }
    marks.retain(|mark| mark.partner != FULL || is_open_both_ways(timetable, mark.vertex, next));
    marks.sort_unstable_by_key(|mark| mark.vertex);
    Verdict::Open
}

fn is_open_both_ways(timetable: &Timetable, vertex: Vertex, next: Var) -> bool {
    timetable.entering[vertex].is_pending(next) && timetable.leaving[vertex].is_pending(next)
}

/// What a vertex is to the paths so far.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Unmarked,
    /// Of the path whose mark is at this index.
    Start(usize),
    End(usize),
    Inside,
}

fn role(marks: &[Mark], vertex: Vertex) -> Role {
    for (index, mark) in marks.iter().enumerate() {
        if mark.vertex == vertex {
            return if mark.partner == FULL {
                Role::Inside
            } else {
                Role::Start(index)
            };
        }
        if mark.partner == vertex {
            return Role::End(index);
        }
    }
    Role::Unmarked
}

fn count_paths(marks: &[Mark]) -> usize {
    marks.iter().filter(|mark| mark.partner != FULL).count()
}

fn add(marks: &mut Marks, &Link { from, to, .. }: &Link<()>) -> Verdict {
    let source = role(marks, from);
    let mut end = to;
    match role(marks, to) {
        Role::Unmarked => {}
        Role::Start(path) if source == Role::End(path) && count_paths(marks) == 1 => {
            return Verdict::Complete;
        }
        Role::Start(path) if source != Role::End(path) => {
            end = std::mem::replace(&mut marks[path].partner, FULL);
        }
        _ => return Verdict::Broken,
    }
    let mut partner = end;
    match source {
        Role::Unmarked => {}
        Role::End(path) => {
            marks[path].partner = end;
            partner = FULL;
        }
        Role::Start(_) | Role::Inside => return Verdict::Broken,
    }
    let vertex = from;
    marks.push(Mark { vertex, partner });
    Verdict::Open
}

/// The paths so far, and the links that may still join them.
struct Outlook<'a> {
    timetable: &'a Timetable,
    marks: &'a [Mark],
    next: Var,
}

/// How a path can be continued at one of its ends.
#[derive(Clone, Copy, PartialEq)]
enum Way {
    None,
    /// Only by a link to or from the path with this index.
    Forced(usize),
    Free,
}

impl Outlook<'_> {
    /// False if some path cannot be continued, or if the only continuations close a short cycle.
    fn can_close(&self) -> bool {
        let paths = count_paths(self.marks);
        let mut follower =
            smallvec::SmallVec::<[Option<usize>; 16]>::from_elem(None, self.marks.len());
        for (path, mark) in self.marks.iter().enumerate() {
            if mark.partner == FULL {
                continue;
            }
            // With other paths about, a path's own start is no way to go on.
            let own = (paths > 1).then_some(path);
            let sources = self.timetable.entering[mark.vertex].pending(self.next);
            let targets = self.timetable.leaving[mark.partner].pending(self.next);
            let is_consistent = match self.way(sources, own, Role::End) {
                Way::None => false,
                Way::Forced(before) => *follower[before].get_or_insert(path) == path,
                Way::Free => true,
            } && match self.way(targets, own, Role::Start) {
                Way::None => false,
                Way::Forced(after) => *follower[path].get_or_insert(after) == after,
                Way::Free => true,
            };
            if !is_consistent {
                return false;
            }
        }
        !has_short_cycle(&follower, paths)
    }

    /// How a path can go on through `neighbours`. One that is marked has to be a `wanted` end of a
    /// path other than `own`.
    fn way(
        &self,
        neighbours: impl Iterator<Item = Vertex>,
        own: Option<usize>,
        wanted: fn(usize) -> Role,
    ) -> Way {
        let mut way = Way::None;
        for vertex in neighbours {
            match role(self.marks, vertex) {
                Role::Unmarked if is_open_both_ways(self.timetable, vertex, self.next) => {
                    return Way::Free;
                }
                found @ (Role::Start(path) | Role::End(path))
                    if found == wanted(path) && own != Some(path) =>
                {
                    if way != Way::None {
                        return Way::Free;
                    }
                    way = Way::Forced(path);
                }
                _ => {}
            }
        }
        way
    }
}

/// Whether following `follower` leads back to some path in fewer than `paths` steps.
fn has_short_cycle(follower: &[Option<usize>], paths: usize) -> bool {
    (0..follower.len()).any(|start| {
        let walk = std::iter::successors(follower[start], |&path| follower[path]);
        walk.take(paths.saturating_sub(1)).any(|path| path == start)
    })
}
