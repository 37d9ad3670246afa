//! What has to be remembered of the links that are decided.

use index_vec::{IndexVec, index_vec};
use smallvec::SmallVec;

use super::{Link, Shape, Vertex, components, cycle, vertex_count};
use crate::build::problem::Var;

/// What is remembered of one vertex. A frontier is a list of marks, sorted by vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Mark {
    pub vertex: Vertex,
    /// In a cycle, the last vertex of the path that starts here. In the other shapes, the least
    /// marked vertex of the component. Or else [`FULL`].
    pub partner: Vertex,
}

/// The partner of a vertex that can take no more links.
pub(super) const FULL: Vertex = Vertex::from_raw_unchecked(u32::MAX);

pub(crate) type Marks = SmallVec<[Mark; 16]>;

/// What the links so far come to.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Verdict {
    /// The frontier says what is left to do.
    Open,
    /// They have the shape, and any further link would spoil it.
    Complete,
    Broken,
}

/// A link as one of its ends sees it.
#[derive(Clone, Copy)]
pub(super) struct Neighbour {
    pub vertex: Vertex,
    /// The last variable of the link's truth.
    pub last: Var,
}

/// The links on one side of a vertex, the last to be decided first.
#[derive(Clone, Default)]
pub(super) struct Side(Vec<Neighbour>);

impl Side {
    /// The other ends of the links that may be undecided when `next` is the first open variable.
    pub fn pending(&self, next: Var) -> impl Iterator<Item = Vertex> {
        let pending = self
            .0
            .iter()
            .take_while(move |neighbour| neighbour.last >= next);
        pending.map(|neighbour| neighbour.vertex)
    }

    pub fn is_pending(&self, next: Var) -> bool {
        self.pending(next).next().is_some()
    }
}

/// A graph with the variable by which each link is decided at the latest.
pub(crate) struct Timetable {
    pub shape: Shape,
    pub(super) entering: IndexVec<Vertex, Side>,
    pub(super) leaving: IndexVec<Vertex, Side>,
}

impl Timetable {
    /// `links` have their last variables, or none if they are decided already.
    pub fn new(shape: Shape, links: &[Link<Option<Var>>]) -> Self {
        let mut entering = index_vec![Side::default(); vertex_count(links)];
        let mut leaving = entering.clone();
        let mut latest_first = links.to_vec();
        latest_first.sort_by_key(|link| std::cmp::Reverse(link.truth));
        for Link { from, to, truth } in latest_first {
            if let Some(last) = truth {
                entering[to].0.push(Neighbour { vertex: from, last });
                leaving[from].0.push(Neighbour { vertex: to, last });
            }
        }
        Self {
            shape,
            entering,
            leaving,
        }
    }

    /// Adds the `chosen` links to the frontier `marks`, and forgets what no longer matters now that
    /// `next` is the first open variable.
    pub fn advance(&self, marks: &mut Marks, chosen: &[Link<()>], next: Var) -> Verdict {
        let verdict = match self.shape {
            Shape::Cycle => cycle::advance(self, marks, chosen, next),
            _ => components::advance(self, marks, chosen, next),
        };
        debug_assert!(verdict != Verdict::Open || marks.is_sorted_by(|a, b| a.vertex < b.vertex));
        verdict
    }

    /// Chosen links that leave the same to do as the frontier `marks`.
    pub fn links_for(&self, marks: &[Mark]) -> Vec<Link<()>> {
        let (full, open): (Vec<Mark>, Vec<Mark>) =
            marks.iter().partition(|mark| mark.partner == FULL);
        let mut links = Vec::new();
        for &Mark { vertex, partner } in &open {
            let mut to = partner;
            if self.shape == Shape::Path && vertex == partner {
                if open.iter().filter(|mark| mark.partner == partner).count() > 1 {
                    continue;
                }
                // The other end of this path is gone, and a new vertex stands for it.
                to = vertex + self.entering.len();
            }
            links.push(chosen(vertex, to));
        }
        // A vertex that is full lies inside some path, and it makes no difference in which.
        for mark in full {
            let end = std::mem::replace(&mut links[0].to, mark.vertex);
            links.push(chosen(mark.vertex, end));
        }
        links
    }
}

fn chosen(from: Vertex, to: Vertex) -> Link<()> {
    Link {
        from,
        to,
        truth: (),
    }
}
