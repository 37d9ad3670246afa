//! The truth of some links' forming a shape, as a term.
//!
//! The term is a frontier and a list of the undecided links, in the order of their first variables.
//! Giving the first variable a value moves the links that it decides into the frontier.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Assignment, Op, Piece, Question, Term, Terms};
use crate::base::budget::map_growth;
use crate::base::interner::Interner;
use crate::build::problem::Var;
use crate::build::problem::graph::frontier::{Mark, Marks, Timetable, Verdict};
use crate::build::problem::graph::{Link, Shape};

/// A graph on its way to being decided.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct GraphOp {
    timetable: u32,
    frontier: u32,
    /// A list of [`Op::Link`], which ends in zero.
    pub undecided: Term,
}

/// A list of links without those that are decided.
#[derive(Clone, Copy)]
struct Sifted {
    undecided: Term,
    /// The number of the chosen ones among the [`Graphs::choices`].
    chosen: u32,
}

/// What the graph terms of a store refer to.
#[derive(Clone, Default)]
pub(super) struct Graphs {
    timetables: Vec<Arc<Timetable>>,
    frontiers: Interner<Mark>,
    choices: Interner<Link<()>>,
    /// What a value makes of a list. Many frontiers share each list.
    steps: FxHashMap<Assignment, Sifted>,
}

/// A graph term taken apart, for a build that keeps its frontiers by itself.
pub(crate) struct OpenGraph {
    pub timetable: Arc<Timetable>,
    pub marks: Marks,
    /// The list of the undecided links.
    pub undecided: Term,
}

/// What a value makes of a list of undecided links.
#[derive(Clone)]
pub(crate) struct Decision {
    pub undecided: Term,
    /// The first variable of those.
    pub next: Var,
    pub chosen: Vec<Link<()>>,
}

impl Graphs {
    pub fn growth(&self) -> usize {
        self.frontiers.growth() + map_growth(&self.steps)
    }
}

impl Terms {
    /// 1 if the chosen `links` form `shape`, and otherwise 0.
    pub fn graph(&mut self, shape: Shape, links: &[Link]) -> Term {
        debug_assert!(shape.allows_loops() || !links.iter().any(Link::is_loop));
        let timed: Vec<_> = links
            .iter()
            .map(|link| link.with(self.support(&[link.truth]).pop()))
            .collect();
        let timetable = self.graphs.timetables.len() as u32;
        self.graphs
            .timetables
            .push(Arc::new(Timetable::new(shape, &timed)));
        let sifted = self.sift(links.to_vec(), Term::ZERO);
        self.advance(timetable, Marks::new(), sifted)
    }

    pub fn open_graph(&self, term: Term) -> Option<OpenGraph> {
        let Op::Graph(graph) = self.op(term) else {
            return None;
        };
        Some(OpenGraph {
            timetable: Arc::clone(&self.graphs.timetables[graph.timetable as usize]),
            marks: Marks::from_slice(self.graphs.frontiers.get(graph.frontier)),
            undecided: graph.undecided,
        })
    }

    /// `list` has no variable below that of `piece`.
    pub fn decide_links(&mut self, list: Term, piece: Piece) -> Decision {
        let Sifted { undecided, chosen } = self.assign_links(list, piece);
        Decision {
            undecided,
            next: self.first(undecided),
            chosen: self.graphs.choices.get(chosen).to_vec(),
        }
    }

    pub(super) fn assign_graph(&mut self, graph: GraphOp, piece: Piece) -> Term {
        let key = Assignment {
            term: graph.undecided,
            piece: piece.term,
        };
        let sifted = match self.graphs.steps.get(&key) {
            Some(&known) => known,
            None => {
                let sifted = self.assign_links(graph.undecided, piece);
                self.graphs.steps.insert(key, sifted);
                sifted
            }
        };
        let marks = Marks::from_slice(self.graphs.frontiers.get(graph.frontier));
        self.advance(graph.timetable, marks, sifted)
    }

    fn assign_links(&mut self, mut list: Term, piece: Piece) -> Sifted {
        let mut leading = Vec::new();
        while let Op::Link(link, rest) = self.op(list)
            && self.first(list) == piece.var
        {
            leading.push(link.with(self.assign(link.truth, piece)));
            list = rest;
        }
        self.sift(leading, list)
    }

    /// Takes the decided links out of `leading`, and puts the others into the list `tail`.
    fn sift(&mut self, mut leading: Vec<Link>, mut tail: Term) -> Sifted {
        debug_assert!(leading.iter().all(|link| self.is_truth(link.truth)));
        let chosen = leading.iter().filter(|link| link.truth == Term::TRUE);
        let chosen = self
            .graphs
            .choices
            .intern(&Vec::from_iter(chosen.map(|link| link.with(()))));
        leading.retain(|link| self.as_const(link.truth).is_none());
        let last = leading.iter().map(|link| self.first(link.truth)).max();
        while let Op::Link(link, rest) = self.op(tail)
            && Some(self.first(tail)) <= last
        {
            leading.push(link);
            tail = rest;
        }
        leading
            .sort_unstable_by_key(|link| (self.first(link.truth), link.from, link.to, link.truth));
        for link in leading.into_iter().rev() {
            tail = self.make(Op::Link(link, tail), (0, 1), self.first(link.truth));
        }
        Sifted {
            undecided: tail,
            chosen,
        }
    }

    fn advance(&mut self, timetable: u32, mut marks: Marks, sifted: Sifted) -> Term {
        let Sifted { undecided, chosen } = sifted;
        let next = self.first(undecided);
        let chosen = self.graphs.choices.get(chosen);
        self.work += 2 + marks.len();
        match self.graphs.timetables[timetable as usize].advance(&mut marks, chosen, next) {
            Verdict::Broken => Term::FALSE,
            Verdict::Complete => self.none_chosen(undecided),
            Verdict::Open if undecided == Term::ZERO => {
                debug_assert!(marks.is_empty());
                Term::TRUE
            }
            Verdict::Open => {
                let graph = GraphOp {
                    timetable,
                    frontier: self.graphs.frontiers.intern(&marks),
                    undecided,
                };
                self.make(Op::Graph(graph), (0, 1), next)
            }
        }
    }

    /// The truth of no link of `list` being chosen.
    fn none_chosen(&mut self, list: Term) -> Term {
        let Op::Link(link, rest) = self.op(list) else {
            return Term::TRUE;
        };
        self.remembered(Question::NoneChosen(list), |terms| {
            let others = terms.none_chosen(rest);
            let own = terms.not(link.truth);
            terms.and(&[others, own])
        })
    }

    pub(super) fn shape(&self, graph: GraphOp) -> Shape {
        self.graphs.timetables[graph.timetable as usize].shape
    }

    /// The undecided links, and chosen ones that stand for the frontier.
    pub(super) fn links(&self, graph: GraphOp) -> Vec<Link> {
        let timetable = &self.graphs.timetables[graph.timetable as usize];
        let decided = timetable.links_for(self.graphs.frontiers.get(graph.frontier));
        let mut links: Vec<Link> = decided.iter().map(|link| link.with(Term::TRUE)).collect();
        links.extend(self.listed_links(graph.undecided));
        links
    }

    /// The links of `list`, in the order of their first variables.
    pub fn listed_links(&self, mut list: Term) -> Vec<Link> {
        let mut links = Vec::new();
        while let Op::Link(link, rest) = self.op(list) {
            links.push(link);
            list = rest;
        }
        links
    }
}
