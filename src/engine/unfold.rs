//! Unfolds constraints into a diagram from the root down, merging equal states.
//!
//! A state is what is left of the constraints once the variables above have values: a sorted list of truth values.
//! Constraints that no value has touched yet are the same for all states, and are left out. Terms are simplified and
//! shared, so a linear sum leaves its partial sum, a window its last few values and `all_different` the values in use:
//! this is dynamic programming whose states are found, not written by hand. The residuals are the derivatives of
//! Brzozowski, "Derivatives of regular expressions" (1964), taken of constraints.
//!
//! Each state is visited once, and becomes an interned node when its children are known. A local variable's level
//! becomes the union of its children, which projects it away. A long range of values is tried whole, and halved only
//! while its values behave differently.

use smallvec::SmallVec;

use crate::base::budget::{Load, Meter, Stop};
use crate::base::interner::Interner;
use crate::base::ranges::{INF, Ranges};
use crate::mdd::builder::{Builder, Node};
use crate::mdd::{Arc, Mdd};
use crate::problem::terms::{Fold, Term, Terms};
use crate::problem::{Problem, Var, overflow};

/// A range of up to this many values is taken one value at a time.
const SHORT: u64 = 16;
/// A variable without a domain has to be shown to stay within this.
const FAR: i64 = 1 << 53;

struct Level {
    var: Var,
    domain: Ranges,
    is_column: bool,
    /// The conjunction of the constraints whose first variable this is.
    starting: Term,
    states: Interner<Term>,
    nodes: Vec<Option<Node>>,
}

/// A build in progress. A run that stops keeps its finished states, and the next run goes on from them.
pub(super) struct Unfolding {
    levels: Vec<Level>,
    order: Vec<usize>,
    /// The levels from here on are all locals, for which one witness is enough.
    witnesses_from: usize,
    is_false: bool,
    max_nodes: usize,
    builder: Builder,
    spare_states: Vec<Vec<Term>>,
    /// The arcs of the states on the current path, one state after another.
    arcs: Vec<Arc<Node>>,
    fresh: Vec<(u64, Term)>,
}

/// A state, split by whether a part mentions the variable of its level.
struct Parts<'a> {
    depth: usize,
    moving: SmallVec<[Term; 8]>,
    waiting: &'a [Term],
}

#[derive(PartialEq)]
enum Step {
    Dead,
    /// The values of the piece lead to different states.
    Mixed,
    Ready,
}

impl Unfolding {
    /// For the relation of `problem`, in the order of its variables.
    pub fn of(problem: &mut Problem) -> Self {
        let visible = problem.visible();
        let vars = (0..visible.len()).map(|var| (var, problem.domains[var].clone(), visible[var]));
        let order = problem.column_order();
        Self::new(&mut problem.terms, vars.collect(), &problem.constraints, order)
    }

    /// `vars` are ascending, each with its domain and whether it is a column, and include all that `constraints` have.
    pub fn new(terms: &mut Terms, vars: Vec<(Var, Ranges, bool)>, constraints: &[Term], order: Vec<usize>) -> Self {
        let mut sorted = constraints.to_vec();
        sorted.sort_by_key(|&constraint| terms.first(constraint));
        let mut rest = &sorted[..];
        let mut level = |(var, domain, is_column)| {
            let starting;
            (starting, rest) = rest.split_at(rest.partition_point(|&constraint| terms.first(constraint) <= var));
            Level { var, domain, is_column, starting: terms.and(starting), states: Interner::default(), nodes: vec![] }
        };
        let levels: Vec<Level> = vars.into_iter().map(&mut level).collect();
        Self {
            witnesses_from: levels.iter().rposition(|level| level.is_column).map_or(0, |last| last + 1),
            levels,
            order,
            is_false: constraints.contains(&Term::FALSE),
            max_nodes: usize::MAX,
            builder: Builder::default(),
            spare_states: Vec::new(),
            arcs: Vec::new(),
            fresh: Vec::new(),
        }
    }

    /// Gives up with [`Stop::Allowance`] once the diagram is known to have more than `nodes` nodes.
    pub fn at_most(self, nodes: usize) -> Self {
        Self { max_nodes: nodes + 2, ..self }
    }

    pub fn run(&mut self, terms: &mut Terms, meter: &mut Meter) -> Result<Mdd, Stop> {
        self.arcs.clear();
        let root = if self.is_false { Node::EMPTY } else { self.visit(terms, meter, 0, &[])? };
        if terms.overflowed {
            return Err(overflow());
        }
        Ok(self.builder.finish(root, self.order.clone()))
    }

    fn visit(&mut self, terms: &mut Terms, meter: &mut Meter, depth: usize, state: &[Term]) -> Result<Node, Stop> {
        let Some(level) = self.levels.get_mut(depth) else { return Ok(Node::TERMINAL) };
        let (touched, waiting) = state.split_at(state.iter().take_while(|&&t| terms.first(t) == level.var).count());
        let domain = touched.iter().find_map(|&truth| terms.as_domain(truth));
        // A local with one value left is passed through. Equal states still meet at the next level that branches.
        let is_forced = !level.is_column && matches!(domain, Some((_, &[(lo, hi)])) if lo == hi);
        let id = (!is_forced).then(|| level.states.intern(state) as usize);
        level.nodes.resize(level.states.len(), None);
        if let Some(known) = id.and_then(|id| level.nodes[id]) {
            return Ok(known);
        }
        let mut allowed = domain.map_or_else(|| level.domain.clone(), |(_, values)| Ranges::from_sorted(values));
        let moving = touched.iter().copied().filter(|&truth| terms.as_domain(truth).is_none()).collect();
        let parts = Parts { depth, moving, waiting };
        if !allowed.is_finite() {
            allowed = self.bounded(terms, &parts, &allowed)?;
        }
        let start = self.arcs.len();
        for &(lo, hi) in allowed.ranges() {
            if self.cover(terms, meter, &parts, lo, hi)? {
                break;
            }
        }
        let node = match (self.levels[depth].is_column, &self.arcs[start..]) {
            (_, []) => Node::EMPTY,
            (true, arcs) => self.builder.node(arcs.iter().copied()),
            (false, [only]) => only.to,
            (false, arcs) => self.builder.union(arcs.iter().map(|arc| arc.to).collect(), meter)?,
        };
        self.arcs.truncate(start);
        if let Some(id) = id {
            self.levels[depth].nodes[id] = Some(node);
        }
        if self.builder.len() > self.max_nodes { Err(Stop::Allowance) } else { Ok(node) }
    }

    /// The finite part of `allowed`, if the far values are plainly ruled out.
    fn bounded(&mut self, terms: &mut Terms, parts: &Parts<'_>, allowed: &Ranges) -> Result<Ranges, Stop> {
        for &(lo, hi) in allowed.intersect(&[(-INF, -FAR - 1), (FAR + 1, INF)]).ranges() {
            if self.step(terms, parts, lo, hi, &mut Vec::new()) != Step::Dead {
                return Err(Stop::unsupported(
                    "one of its variables has no finite domain, and the body does not bound it; declare a domain",
                ));
            }
        }
        Ok(allowed.intersect(&[(-FAR, FAR)]))
    }

    /// Adds the arcs for the values `lo..=hi`. Returns whether the state needs no further values.
    fn cover(&mut self, terms: &mut Terms, meter: &mut Meter, parts: &Parts<'_>, lo: i64, hi: i64) -> Result<bool, Stop> {
        if lo < hi && hi.abs_diff(lo) < SHORT {
            for value in lo..=hi {
                if self.cover(terms, meter, parts, value, value)? {
                    return Ok(true);
                }
            }
            return Ok(false);
        }
        let mut child = self.spare_states.pop().unwrap_or_default();
        let step = self.step(terms, parts, lo, hi, &mut child);
        let work = 2 + terms.take_work() + parts.moving.len() + self.fresh.len() + child.len() / 8;
        meter.tick_with(work, || self.load(terms))?;
        let to = if step == Step::Ready { self.visit(terms, meter, parts.depth + 1, &child)? } else { Node::EMPTY };
        self.spare_states.push(child);
        if step == Step::Mixed {
            let middle = lo + (hi - lo) / 2;
            return Ok(self.cover(terms, meter, parts, lo, middle)? || self.cover(terms, meter, parts, middle + 1, hi)?);
        }
        if to != Node::EMPTY {
            self.arcs.push(Arc { lo, hi, to });
        }
        Ok(to != Node::EMPTY && parts.depth >= self.witnesses_from)
    }

    /// Writes to `child` the state that follows when the level's variable lies in `lo..=hi`.
    fn step(&mut self, terms: &mut Terms, parts: &Parts<'_>, lo: i64, hi: i64, child: &mut Vec<Term>) -> Step {
        let Level { var, starting, .. } = self.levels[parts.depth];
        let piece = terms.piece(var, lo, hi);
        // A part that is the whole state comes up in no other, so its successors are not worth remembering.
        let is_alone = parts.moving.len() == 1 && parts.waiting.is_empty();
        let mut is_mixed = false;
        self.fresh.clear();
        child.clear();
        for &truth in parts.moving.iter().chain([&starting]) {
            let once = is_alone && truth != starting;
            match if once { terms.assign_once(truth, var, piece) } else { terms.assign(truth, var, piece) } {
                Term::FALSE => return Step::Dead,
                Term::TRUE => {}
                rest if terms.first(rest) == var => is_mixed = true,
                rest => self.fresh.extend(terms.elements(Fold::And, rest).map(|part| (terms.place(part), part))),
            }
        }
        if is_mixed {
            return Step::Mixed;
        }
        self.fresh.sort_unstable();
        let mut waiting = parts.waiting;
        for &(place, truth) in &self.fresh {
            let before = waiting.iter().take_while(|&&part| terms.place(part) <= place).count();
            child.extend_from_slice(&waiting[..before]);
            waiting = &waiting[before..];
            match child.last_mut() {
                Some(last) if terms.place(*last) == place => match terms.meet(*last, truth) {
                    Term::FALSE => return Step::Dead,
                    both => *last = both,
                },
                _ => child.push(truth),
            }
        }
        child.extend_from_slice(waiting);
        Step::Ready
    }

    fn load(&self, terms: &Terms) -> Load {
        let states = self.levels.iter().map(|level| &level.states);
        let growth = terms.growth() + self.builder.load().growth + states.clone().map(Interner::growth).sum::<usize>();
        Load { nodes: states.map(Interner::len).sum(), growth }
    }
}
