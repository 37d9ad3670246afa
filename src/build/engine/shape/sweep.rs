//! Takes the frontier of a graph down the diagram of the other constraints, level by level.

use rustc_hash::FxHashMap;

use super::waiting::Waiting;
use crate::base::budget::{Budget, Load, Meter, Stop, Widest};
use crate::base::interner::Interner;
use crate::build::problem::Var;
use crate::build::problem::graph::Vertex;
use crate::build::problem::graph::frontier::{Mark, Marks, Timetable, Verdict};
use crate::build::problem::terms::{Decision, OpenGraph, Term, Terms};
use crate::diagram::mdd::algebra::{Draft, Gauge};
use crate::diagram::mdd::{Branch, Level, Mdd, NodeIndex};

/// The work of one step, besides one for each mark.
const STEP_WORK: usize = 4;
/// The states include those that turn out dead or alike. A diagram is taken to be too large once
/// they are this many times the nodes that it may have.
const STATES_PER_NODE: usize = 8;

struct State {
    /// Its node in the diagram of the other constraints.
    node: NodeIndex,
    undecided: Term,
    /// Whether the shape is there already, so that no further link may be chosen.
    is_complete: bool,
    marks: Marks,
}

/// The states of one level, each as its three fields and then two words for each mark.
#[derive(Default)]
struct States {
    words: Interner<u32>,
    buffer: Vec<u32>,
}

impl States {
    fn intern(&mut self, state: &State) -> NodeIndex {
        self.buffer.clear();
        self.buffer.extend([
            state.node.raw(),
            state.undecided.to_bits(),
            state.is_complete.into(),
        ]);
        for mark in &state.marks {
            self.buffer.extend([mark.vertex.raw(), mark.partner.raw()]);
        }
        NodeIndex::from_raw(self.words.intern(&self.buffer))
    }

    fn get(&self, number: usize) -> State {
        let (fields, marks) = self.words.get(number as u32).split_at(3);
        let marks = marks.chunks_exact(2).map(|pair| Mark {
            vertex: Vertex::from_raw_unchecked(pair[0]),
            partner: Vertex::from_raw_unchecked(pair[1]),
        });
        State {
            node: NodeIndex::from_raw(fields[0]),
            undecided: Term::from_bits(fields[1]),
            is_complete: fields[2] == 1,
            marks: marks.collect(),
        }
    }
}

struct Sweep<'a> {
    terms: Terms,
    timetable: &'a Timetable,
    waiting: Waiting,
    meter: Meter,
    /// What each value of this level makes of each list of links.
    decisions: FxHashMap<(Term, i64), Decision>,
    /// The states of the levels above.
    finished: usize,
}

/// The variables of `terms` are the columns, numbered by their levels in `rest`, which is not empty.
pub(super) fn run(
    terms: Terms,
    mut graph: OpenGraph,
    rest: &Mdd,
    budget: &Budget,
) -> Result<Mdd, Stop> {
    let mut sweep = Sweep {
        waiting: Waiting::take_from(&mut graph, &terms),
        terms,
        timetable: &graph.timetable,
        meter: budget.meter(),
        decisions: FxHashMap::default(),
        finished: 0,
    };
    let mut states = States::default();
    states.intern(&State {
        node: NodeIndex::ROOT,
        undecided: graph.undecided,
        is_complete: false,
        marks: graph.marks.clone(),
    });
    let mut levels = Vec::new();
    let mut width_above = 0;
    for (depth, (column, level)) in rest.columns_and_levels().enumerate() {
        let nodes = states.words.len();
        let is_growing = nodes > std::mem::replace(&mut width_above, nodes);
        budget.progress().set_width(nodes, is_growing);
        budget.report_width(Widest {
            column,
            nodes,
            is_growing: None,
        });
        budget.check_size(sweep.finished / STATES_PER_NODE)?;
        let mut below = States::default();
        levels.push(sweep.level(Var::new(depth), level, &states, &mut below)?);
        states = below;
    }
    let draft = Draft {
        order: rest.order().to_vec(),
        levels,
        accepting: vec![true; states.words.len()].into(),
    };
    draft.finish(&mut Gauge::new(budget))
}

impl Sweep<'_> {
    /// A node for each of `states`, whose children are added to `below`.
    fn level(
        &mut self,
        var: Var,
        rest: &Level,
        states: &States,
        below: &mut States,
    ) -> Result<Level, Stop> {
        self.decisions.clear();
        let mut level = Level::default();
        let mut branches = Vec::new();
        let reached = self.waiting.reached_by(var);
        for number in 0..states.words.len() {
            let mut state = states.get(number);
            for &mark in &reached {
                let place = state.marks.partition_point(|it| it.vertex < mark.vertex);
                state.marks.insert(place, mark);
            }
            for branch in rest.node(state.node) {
                for value in branch.lo..=branch.hi {
                    if let Some(child) = self.child(&state, var, value, branch.to) {
                        Branch::single(value, below.intern(&child)).append_to(&mut branches);
                    }
                }
            }
            let work = (1 + branches.len()) * (STEP_WORK + state.marks.len());
            self.meter.tick_with(work, || Load {
                nodes: self.finished + number,
                growth: below.words.growth(),
            })?;
            level.push_node(branches.drain(..));
        }
        self.finished += level.width();
        Ok(level)
    }

    /// The state after `value`, unless that spoils the shape.
    fn child(&mut self, state: &State, var: Var, value: i64, node: NodeIndex) -> Option<State> {
        let decision = self
            .decisions
            .entry((state.undecided, value))
            .or_insert_with(|| {
                let piece = self.terms.piece(var, (value, value));
                self.terms.decide_links(state.undecided, piece)
            });
        let mut marks = Marks::from_slice(&state.marks);
        let verdict = match state.is_complete {
            true if decision.chosen.is_empty() => Verdict::Complete,
            true => Verdict::Broken,
            false => self
                .timetable
                .advance(&mut marks, &decision.chosen, decision.next),
        };
        if verdict == Verdict::Complete {
            if !self.waiting.is_empty() {
                return None;
            }
            marks.clear();
        }
        (verdict != Verdict::Broken).then_some(State {
            node,
            undecided: decision.undecided,
            is_complete: verdict == Verdict::Complete,
            marks,
        })
    }
}
