//! The depth-first walk over the states of an unfolding.

use super::part::Part;
use super::state::{self, States};
use super::successors::{Memory, Step};
use super::{Lookahead, Unfolding};
use crate::base::budget::{Meter, Stop};
use crate::base::ranges::{INF, Ranges};
use crate::build::problem::interval::{self, Interval};
use crate::build::problem::terms::Terms;
use crate::diagram::mdd::Branch;
use crate::diagram::mdd::builder::Node;

/// A range of up to this many values is taken one value at a time.
const SHORT: u64 = 16;
/// The work of storing a state, besides a step for each part. New memory is slow to touch.
const WORK_OF_STORING: usize = 4;
/// A variable without a domain has to be shown to stay within this.
const FAR: i64 = 1 << 53;

/// A state at a level, without what it says of that level's domain.
struct Parts<'a> {
    depth: usize,
    /// The parts that mention the level's variable.
    moving: &'a [Part],
    waiting: &'a [Part],
}

/// Whether a state needs more of its values tried.
#[derive(Clone, Copy, PartialEq)]
enum Need {
    More,
    /// It has its witness.
    Nothing,
}

/// One run of an unfolding.
pub(super) struct Walk<'a> {
    unfolding: &'a mut Unfolding,
    terms: &'a mut Terms,
    meter: &'a mut Meter,
}

impl<'a> Walk<'a> {
    pub fn new(unfolding: &'a mut Unfolding, terms: &'a mut Terms, meter: &'a mut Meter) -> Self {
        Self {
            unfolding,
            terms,
            meter,
        }
    }

    /// The node for `state` at the level `depth`.
    pub fn visit(&mut self, depth: usize, state: &[Part]) -> Result<Node, Stop> {
        let Some(level) = self.unfolding.levels.get(depth) else {
            debug_assert!(state.is_empty());
            return Ok(Node::TERMINAL);
        };
        // A local with one value left is passed through. Equal states still meet at the next level
        // that branches.
        let is_forced = !level.variable.is_column
            && state.first().is_some_and(|part| {
                part.first() == level.variable.var && part.is_one_value(self.terms)
            });
        if is_forced {
            return self.solve(depth, state);
        }
        let hash = States::hash(state);
        if let Some(known) = level.states.get(hash, state) {
            return Ok(known);
        }
        let skips = self.skips();
        let node = self.solve(depth, state)?;
        // Other walks have a part of this node, but only on the path that led here.
        if let Some(lookahead) = &mut self.unfolding.lookahead
            && lookahead.skips() > skips
        {
            lookahead.assume_crowded(self.unfolding.levels[depth].variable.var);
            return Ok(node);
        }
        self.unfolding.levels[depth]
            .states
            .insert(hash, state, node);
        self.meter.tick(WORK_OF_STORING + state.len())?;
        Ok(node)
    }

    #[inline]
    fn skips(&self) -> usize {
        self.unfolding
            .lookahead
            .as_ref()
            .map_or(0, Lookahead::skips)
    }

    /// The node for a state that is new, from the look-ahead if it can tell.
    #[inline]
    fn solve(&mut self, depth: usize, state: &[Part]) -> Result<Node, Stop> {
        let unfolding = &mut *self.unfolding;
        let Some(lookahead) = &mut unfolding.lookahead else {
            return self.expand(depth, state);
        };
        let mark = lookahead.mark();
        let var = unfolding.levels[depth].variable.var;
        let node = match lookahead.settle(var, &mut unfolding.builder, self.meter)? {
            Some(node) => node,
            None => self.expand(depth, state)?,
        };
        if let Some(lookahead) = &mut self.unfolding.lookahead {
            lookahead.undo(mark);
        }
        Ok(node)
    }

    /// Makes the node for a state from those of its children.
    fn expand(&mut self, depth: usize, state: &[Part]) -> Result<Node, Stop> {
        let variable = &self.unfolding.levels[depth].variable;
        let touched = state
            .iter()
            .take_while(|part| part.first() == variable.var)
            .count();
        let (moving, waiting) = state.split_at(touched);
        let mut parts = Parts {
            depth,
            moving,
            waiting,
        };
        let own_domain = moving
            .first()
            .and_then(|part| part.domain(self.terms, &variable.domain));
        if own_domain.is_some() {
            parts.moving = &moving[1..];
        }
        let mut allowed = own_domain.unwrap_or_else(|| variable.domain.clone());
        if let Some(lookahead) = &self.unfolding.lookahead {
            allowed = allowed.intersect(lookahead.values(variable.var).ranges());
        }
        if !allowed.is_finite() {
            allowed = self.bounded(&parts, &allowed)?;
        }
        let start = self.unfolding.branches.len();
        for &range in allowed.ranges() {
            if self.cover(&parts, range)? == Need::Nothing {
                break;
            }
        }
        self.join(depth, start)
    }

    /// The node for the branches from `start` on, which it takes off the stack.
    fn join(&mut self, depth: usize, start: usize) -> Result<Node, Stop> {
        let unfolding = &mut *self.unfolding;
        let is_column = unfolding.levels[depth].variable.is_column;
        let node = match &unfolding.branches[start..] {
            [] => Node::EMPTY,
            branches if is_column => unfolding.builder.node(branches.iter().copied()),
            [only] => only.to,
            branches => {
                let children = branches.iter().map(|branch| branch.to).collect();
                unfolding.builder.union(children, self.meter)?
            }
        };
        if let Some(lookahead) = &mut unfolding.lookahead {
            let var = unfolding.levels[depth].variable.var;
            lookahead.unfolded(var, node, &unfolding.branches[start..]);
        }
        unfolding.branches.truncate(start);
        if unfolding.builder.len() > unfolding.max_nodes {
            return Err(Stop::TooManyNodes);
        }
        Ok(node)
    }

    /// The finite part of `allowed`, if the far values are plainly ruled out.
    fn bounded(&mut self, parts: &Parts<'_>, allowed: &Ranges) -> Result<Ranges, Stop> {
        let far = allowed.intersect(&[(-INF, -FAR - 1), (FAR + 1, INF)]);
        for &range in far.ranges() {
            if self.step(parts, range, &mut Vec::new()) != Step::Dead {
                return Err(Stop::unsupported(
                    "one of its variables has no finite domain, and the body does not bound it; \
                     declare a domain",
                ));
            }
        }
        Ok(allowed.intersect(&[(-FAR, FAR)]))
    }

    /// Adds the branches for the values `lo..=hi`.
    fn cover(&mut self, parts: &Parts<'_>, (lo, hi): Interval) -> Result<Need, Stop> {
        if hi.abs_diff(lo) >= SHORT {
            return self.cover_whole(parts, (lo, hi));
        }
        for value in lo..=hi {
            if self.cover_whole(parts, (value, value))? == Need::Nothing {
                return Ok(Need::Nothing);
            }
        }
        Ok(Need::More)
    }

    /// Adds one branch for all of `lo..=hi` if its values behave alike, or else covers its halves.
    fn cover_whole(&mut self, parts: &Parts<'_>, (lo, hi): Interval) -> Result<Need, Stop> {
        let mut child = self.unfolding.spare_states.pop().unwrap_or_default();
        let step = self.step(parts, (lo, hi), &mut child);
        self.count_step(parts)?;
        if let Some(lookahead) = &mut self.unfolding.lookahead {
            lookahead.descend(parts.depth, (lo, hi));
        }
        let to = match step {
            Step::Ready => self.visit(parts.depth + 1, &child)?,
            Step::Dead | Step::Mixed => Node::EMPTY,
        };
        self.unfolding.spare_states.push(child);
        if step == Step::Mixed {
            let [lower, upper] = interval::halves((lo, hi));
            return match self.cover(parts, lower)? {
                Need::More => self.cover(parts, upper),
                Need::Nothing => Ok(Need::Nothing),
            };
        }
        if to == Node::EMPTY {
            return Ok(Need::More);
        }
        self.unfolding.branches.push(Branch { lo, hi, to });
        if parts.depth < self.unfolding.witnesses_from {
            Ok(Need::More)
        } else {
            Ok(Need::Nothing)
        }
    }

    /// Writes to `child` the state that follows when the level's variable lies in `range`.
    #[inline]
    fn step(&mut self, parts: &Parts<'_>, range: Interval, child: &mut Vec<Part>) -> Step {
        // A part that is the whole state comes up in no other.
        let is_alone = parts.moving.len() == 1 && parts.waiting.is_empty();
        let memory = if is_alone {
            Memory::Forget
        } else {
            Memory::Keep
        };
        let fresh = &mut self.unfolding.fresh;
        let successors = &mut self.unfolding.levels[parts.depth].successors;
        match successors.of(self.terms, parts.moving, range, memory, fresh) {
            Step::Ready => state::merge(self.terms, parts.waiting, fresh, child),
            step => step,
        }
    }

    #[inline]
    fn count_step(&mut self, parts: &Parts<'_>) -> Result<(), Stop> {
        let work = 2
            + self.terms.take_work()
            + parts.moving.len()
            + self.unfolding.fresh.len()
            + parts.waiting.len() / 8;
        self.meter
            .tick_with(work, || self.unfolding.load(self.terms))
    }
}
