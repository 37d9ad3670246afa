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

mod state;
mod successors;

use crate::base::budget::{Load, Meter, Stop};
use crate::base::ranges::{INF, Ranges};
use crate::mdd::builder::{Builder, Node};
use crate::mdd::{Branch, Mdd};
use crate::problem::terms::{Term, Terms};
use crate::problem::{Problem, Var, overflow};
use state::{Part, States};
use successors::{Step, Successors};

/// The most variables. Each is a level of recursion, and its number has to fit in a [`Part`].
pub(super) const MAX_LEVELS: usize = 200_000;
/// A range of up to this many values is taken one value at a time.
const SHORT: u64 = 16;
/// A variable without a domain has to be shown to stay within this.
const FAR: i64 = 1 << 53;

struct Level {
    var: Var,
    domain: Ranges,
    is_column: bool,
    successors: Successors,
    states: States,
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
    spare_states: Vec<Vec<Part>>,
    /// The branches of the states on the current path, one state after another.
    branches: Vec<Branch<Node>>,
    fresh: Vec<(u64, Part)>,
}

/// A state at a level, without what it says of that level's domain.
struct Parts<'a> {
    depth: usize,
    /// The parts that mention the level's variable.
    moving: &'a [Part],
    waiting: &'a [Part],
}

impl Unfolding {
    /// For the relation of `problem`, in the order of its variables.
    pub fn of(problem: &mut Problem) -> Self {
        let visible = problem.visible();
        let vars = (0..visible.len()).map(|var| (var, problem.domains[var].clone(), visible[var]));
        let order = problem.column_order();
        Self::new(
            &mut problem.terms,
            vars.collect(),
            &problem.constraints,
            order,
        )
    }

    /// `vars` are ascending, each with its domain and whether it is a column, and include all that `constraints` have.
    pub fn new(
        terms: &mut Terms,
        vars: Vec<(Var, Ranges, bool)>,
        constraints: &[Term],
        order: Vec<usize>,
    ) -> Self {
        let mut sorted = constraints.to_vec();
        sorted.sort_by_key(|&constraint| terms.first(constraint));
        let mut rest = &sorted[..];
        let mut level = |(var, domain, is_column)| {
            let starting;
            (starting, rest) =
                rest.split_at(rest.partition_point(|&constraint| terms.first(constraint) <= var));
            Level {
                var,
                domain,
                is_column,
                successors: Successors::new(var, terms.and(starting)),
                states: States::default(),
            }
        };
        let levels: Vec<Level> = vars.into_iter().map(&mut level).collect();
        Self {
            witnesses_from: levels
                .iter()
                .rposition(|level| level.is_column)
                .map_or(0, |last| last + 1),
            levels,
            order,
            is_false: constraints.contains(&Term::FALSE),
            max_nodes: usize::MAX,
            builder: Builder::default(),
            spare_states: Vec::new(),
            branches: Vec::new(),
            fresh: Vec::new(),
        }
    }

    /// Gives up with [`Stop::TooManyNodes`] once the diagram is known to have more than `nodes` nodes.
    pub fn at_most(self, nodes: usize) -> Self {
        Self {
            max_nodes: nodes + 2,
            ..self
        }
    }

    pub fn run(&mut self, terms: &mut Terms, meter: &mut Meter) -> Result<Mdd, Stop> {
        if self
            .levels
            .last()
            .is_some_and(|level| level.var >= MAX_LEVELS)
        {
            return Err(Stop::unsupported(format!(
                "it has more than {MAX_LEVELS} variables; table a smaller predicate"
            )));
        }
        self.branches.clear();
        let root = if self.is_false {
            Node::EMPTY
        } else {
            self.visit(terms, meter, 0, &[])?
        };
        if terms.overflowed {
            return Err(overflow());
        }
        Ok(self.builder.finish(root, self.order.clone()))
    }

    fn visit(
        &mut self,
        terms: &mut Terms,
        meter: &mut Meter,
        depth: usize,
        state: &[Part],
    ) -> Result<Node, Stop> {
        let Some(level) = self.levels.get(depth) else {
            return Ok(Node::TERMINAL);
        };
        let (touched, waiting) = state.split_at(
            state
                .iter()
                .take_while(|part| part.first() == level.var)
                .count(),
        );
        // A local with one value left is passed through. Equal states still meet at the next level that branches.
        let is_forced =
            !level.is_column && touched.first().is_some_and(|part| part.is_one_value(terms));
        let hash = (!is_forced).then(|| States::hash(state));
        if let Some(known) = hash.and_then(|hash| level.states.get(hash, state)) {
            return Ok(known);
        }
        let (mut allowed, moving) = match touched
            .first()
            .and_then(|part| part.domain(terms, &level.domain))
        {
            Some(allowed) => (allowed, &touched[1..]),
            None => (level.domain.clone(), touched),
        };
        let parts = Parts {
            depth,
            moving,
            waiting,
        };
        if !allowed.is_finite() {
            allowed = self.bounded(terms, &parts, &allowed)?;
        }
        let start = self.branches.len();
        for &(lo, hi) in allowed.ranges() {
            if self.cover(terms, meter, &parts, lo, hi)? {
                break;
            }
        }
        let node = match (self.levels[depth].is_column, &self.branches[start..]) {
            (_, []) => Node::EMPTY,
            (true, branches) => self.builder.node(branches.iter().copied()),
            (false, [only]) => only.to,
            (false, branches) => self
                .builder
                .union(branches.iter().map(|branch| branch.to).collect(), meter)?,
        };
        self.branches.truncate(start);
        if let Some(hash) = hash {
            self.levels[depth].states.insert(hash, state, node);
        }
        if self.builder.len() > self.max_nodes {
            Err(Stop::TooManyNodes)
        } else {
            Ok(node)
        }
    }

    /// The finite part of `allowed`, if the far values are plainly ruled out.
    fn bounded(
        &mut self,
        terms: &mut Terms,
        parts: &Parts<'_>,
        allowed: &Ranges,
    ) -> Result<Ranges, Stop> {
        for &(lo, hi) in allowed
            .intersect(&[(-INF, -FAR - 1), (FAR + 1, INF)])
            .ranges()
        {
            if self.step(terms, parts, lo, hi, &mut Vec::new()) != Step::Dead {
                return Err(Stop::unsupported(
                    "one of its variables has no finite domain, and the body does not bound it; declare a domain",
                ));
            }
        }
        Ok(allowed.intersect(&[(-FAR, FAR)]))
    }

    /// Adds the branches for the values `lo..=hi`. Returns whether the state needs no further values.
    fn cover(
        &mut self,
        terms: &mut Terms,
        meter: &mut Meter,
        parts: &Parts<'_>,
        lo: i64,
        hi: i64,
    ) -> Result<bool, Stop> {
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
        let work = 2
            + terms.take_work()
            + parts.moving.len()
            + self.fresh.len()
            + parts.waiting.len() / 16;
        meter.tick_with(work, || self.load(terms))?;
        let to = if step == Step::Ready {
            self.visit(terms, meter, parts.depth + 1, &child)?
        } else {
            Node::EMPTY
        };
        self.spare_states.push(child);
        if step == Step::Mixed {
            let middle = lo + (hi - lo) / 2;
            return Ok(self.cover(terms, meter, parts, lo, middle)?
                || self.cover(terms, meter, parts, middle + 1, hi)?);
        }
        if to != Node::EMPTY {
            self.branches.push(Branch { lo, hi, to });
        }
        Ok(to != Node::EMPTY && parts.depth >= self.witnesses_from)
    }

    /// Writes to `child` the state that follows when the level's variable lies in `lo..=hi`.
    fn step(
        &mut self,
        terms: &mut Terms,
        parts: &Parts<'_>,
        lo: i64,
        hi: i64,
        child: &mut Vec<Part>,
    ) -> Step {
        // A part that is the whole state comes up in no other, so its successors are not worth remembering.
        let is_alone = parts.moving.len() == 1 && parts.waiting.is_empty();
        match self.levels[parts.depth].successors.of(
            terms,
            parts.moving,
            (lo, hi),
            !is_alone,
            &mut self.fresh,
        ) {
            Step::Ready if !state::merge(terms, parts.waiting, &self.fresh, child) => Step::Dead,
            step => step,
        }
    }

    fn load(&self, terms: &Terms) -> Load {
        let tables: usize = self
            .levels
            .iter()
            .map(|level| level.states.growth() + level.successors.growth())
            .sum();
        let nodes = self.levels.iter().map(|level| level.states.len()).sum();
        Load {
            nodes,
            growth: terms.growth() + self.builder.load().growth + tables,
        }
    }
}
