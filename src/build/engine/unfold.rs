//! Unfolds constraints into a diagram from the root down, merging equal states.
//!
//! A state is what is left of the constraints once the variables above have values: a sorted list
//! of truth values. Constraints that no value has touched yet are the same for all states, and are
//! left out. Terms are simplified and shared, so a linear sum leaves its partial sum, a window its
//! last few values and `all_different` the values in use: this is dynamic programming whose states
//! are found, not written by hand. What is left is the derivative of Brzozowski, "Derivatives of
//! regular expressions" (1964), taken of constraints.
//!
//! Each state is visited once, and becomes an interned node when its children are known. A local
//! variable's level becomes the union of its children, which projects it away. A long range of
//! values is tried whole, and halved only while its values behave differently.

mod lookahead;
mod part;
mod share;
mod state;
mod successors;
mod walk;

use super::ColumnOrder;
use crate::base::budget::{Load, Meter, Stop, Widest};
use crate::base::ranges::Ranges;
use crate::build::problem::terms::{Term, Terms};
use crate::build::problem::{Problem, Var, overflow};
use crate::diagram::mdd::builder::{Builder, Node};
use crate::diagram::mdd::{Branch, Mdd};
pub(super) use lookahead::{Lookahead, MAX_LISTED};
use part::{Part, Placed};
pub(super) use share::Board;
use state::States;
use successors::Successors;
use walk::Walk;

/// The most variables. Each is a level of recursion, and its number has to fit in a [`Part`].
pub(super) const MAX_LEVELS: usize = 200_000;

/// A variable that gets a level.
pub(super) struct Variable {
    pub var: Var,
    pub domain: Ranges,
    pub is_column: bool,
}

struct Level {
    variable: Variable,
    successors: Successors,
    states: States,
}

/// A build in progress. A run that stops keeps its finished states, and the next run goes on from
/// them.
pub(super) struct Unfolding {
    levels: Vec<Level>,
    order: ColumnOrder,
    /// The levels from here on are all locals, for which one witness is enough.
    witnesses_from: usize,
    is_false: bool,
    max_nodes: usize,
    builder: Builder,
    /// Buffers for states, kept so that a step allocates nothing.
    spare_states: Vec<Vec<Part>>,
    /// The branches of the states on the current path, one state after another.
    branches: Vec<Branch<Node>>,
    /// The parts that the last step made.
    fresh: Vec<Placed>,
    lookahead: Option<Lookahead>,
}

impl Unfolding {
    /// For the relation of `problem`, in the order of its variables.
    pub fn of(problem: &mut Problem) -> Self {
        let is_column = problem.column_flags();
        let variables = problem
            .domains
            .iter_enumerated()
            .map(|(var, domain)| Variable {
                var,
                domain: domain.clone(),
                is_column: is_column[var],
            });
        let variables = variables.collect();
        let order = problem.column_order();
        Self::new(&mut problem.terms, variables, &problem.constraints, order)
    }

    /// The `variables` are ascending, and include all that `constraints` have.
    pub fn new(
        terms: &mut Terms,
        variables: Vec<Variable>,
        constraints: &[Term],
        order: ColumnOrder,
    ) -> Self {
        debug_assert!(variables.is_sorted_by(|a, b| a.var < b.var));
        let last_column = variables.iter().rposition(|variable| variable.is_column);
        let mut sorted = constraints.to_vec();
        sorted.sort_by_key(|&constraint| terms.first(constraint));
        let mut untouched = &sorted[..];
        let mut levels = Vec::new();
        for variable in variables {
            let starting = untouched.partition_point(|&truth| terms.first(truth) <= variable.var);
            levels.push(Level {
                successors: Successors::new(variable.var, terms.and(&untouched[..starting])),
                states: States::default(),
                variable,
            });
            untouched = &untouched[starting..];
        }
        debug_assert!(
            untouched
                .iter()
                .all(|&truth| terms.as_const(truth).is_some())
        );
        Self {
            levels,
            order,
            witnesses_from: last_column.map_or(0, |last| last + 1),
            is_false: constraints.contains(&Term::FALSE),
            max_nodes: usize::MAX,
            builder: Builder::default(),
            spare_states: Vec::new(),
            branches: Vec::new(),
            fresh: Vec::new(),
            lookahead: None,
        }
    }

    /// Gives up with [`Stop::TooManyNodes`] once the diagram is known to have more than `nodes`.
    pub fn at_most(self, nodes: usize) -> Self {
        Self {
            max_nodes: self.builder.len() + nodes,
            ..self
        }
    }

    /// Looks ahead of each state. Such an unfolding cannot go on once it has stopped.
    pub fn with_lookahead(self, lookahead: Lookahead) -> Self {
        Self {
            lookahead: Some(lookahead),
            ..self
        }
    }

    /// The number of nodes built so far.
    pub fn nodes(&self) -> usize {
        self.builder.len()
    }

    /// The column with the most states so far.
    pub fn widest(&self) -> Option<Widest> {
        let levels = self.levels.iter().filter(|level| level.variable.is_column);
        let widths = levels.zip(&self.order).map(|(level, &column)| Widest {
            column,
            nodes: level.states.len(),
            is_growing: None,
        });
        widths.max_by_key(|level| level.nodes)
    }

    pub fn run(&mut self, terms: &mut Terms, meter: &mut Meter) -> Result<Mdd, Stop> {
        let last = self.levels.last();
        if last.is_some_and(|level| level.variable.var >= MAX_LEVELS) {
            return Err(Stop::unsupported(format!(
                "it has more than {MAX_LEVELS} variables; table a smaller predicate"
            )));
        }
        self.branches.clear();
        let root = if self.is_false {
            Node::EMPTY
        } else {
            Walk::new(self, terms, meter).visit(0, &[])?
        };
        if terms.overflowed {
            return Err(overflow());
        }
        Ok(self.builder.finish(root, self.order.clone()))
    }

    fn load(&self, terms: &Terms) -> Load {
        let mut load = Load {
            nodes: 0,
            growth: terms.growth() + self.builder.load().growth,
        };
        for level in &self.levels {
            load.nodes += level.states.len();
            load.growth += level.states.growth() + level.successors.growth();
        }
        load
    }
}
