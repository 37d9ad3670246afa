//! Lists the tuples that a solver has left, by depth-first search.
//!
//! The search takes next the variable with the fewest values for its weight, after Boussemart et
//! al., "Boosting systematic search by weighting constraints" (2004). It decides the columns first,
//! and then looks for one witness among the locals.

use super::domain::Domain;
use super::{Prospect, Prospector};
use crate::base::budget::{Meter, Stop};
use crate::build::problem::Var;
use crate::build::problem::interval;
use crate::build::problem::terms::case;
use crate::diagram::mdd::builder::{Builder, Node};

/// Different tuples of one length.
#[derive(Default)]
pub(in crate::build::engine) struct Tuples(Vec<Vec<i64>>);

impl Tuples {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn into_node(mut self, builder: &mut Builder) -> Node {
        self.0.sort_unstable();
        trie(&self.0, 0, builder)
    }
}

/// The node for the suffixes from `position` on of sorted `tuples`, which agree before it.
fn trie(tuples: &[Vec<i64>], position: usize, builder: &mut Builder) -> Node {
    match tuples.first() {
        None => Node::EMPTY,
        Some(tuple) if position == tuple.len() => Node::TERMINAL,
        Some(_) => {
            let branches: Vec<_> = tuples
                .chunk_by(|a, b| a[position] == b[position])
                .map(|alike| case(alike[0][position], trie(alike, position + 1, builder)))
                .collect();
            builder.node(branches)
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    /// It ends early once the tuples are too many.
    Columns,
    /// It ends early with the first witness.
    Locals,
}

#[derive(Clone, Copy, PartialEq)]
enum End {
    Exhausted,
    Early,
}

struct Search<'a> {
    solver: &'a mut Prospector,
    meter: &'a mut Meter,
    /// The open variables are among these.
    columns: Vec<Var>,
    locals: Vec<Var>,
    tuples: Tuples,
    max_tuples: usize,
}

impl Prospector {
    /// The values of the columns from `first` on in all solutions, unless there are more than
    /// `max_tuples`. The variables before `first` have values, and the solver has propagated.
    pub fn list(
        &mut self,
        first: Var,
        max_tuples: usize,
        meter: &mut Meter,
    ) -> Result<Option<Tuples>, Stop> {
        let mut search = Search {
            columns: starting_at(&self.columns, first),
            locals: starting_at(&self.locals, first),
            solver: self,
            meter,
            tuples: Tuples::default(),
            max_tuples,
        };
        let end = search.explore(Phase::Columns)?;
        Ok((end == End::Exhausted).then_some(search.tuples))
    }

    fn domain(&self, var: Var) -> Domain {
        self.store[self.variables[var].cell]
    }

    /// The open one of `vars` with the fewest values for its weight.
    fn most_constrained(&self, vars: &[Var]) -> Option<Var> {
        let mut best = None;
        let mut best_score = 0.0;
        for &var in vars {
            let domain = self.domain(var);
            if domain.is_fixed() {
                continue;
            }
            let score = self.variables[var].weight as f64 / domain.size() as f64;
            if score > best_score {
                best = Some(var);
                best_score = score;
            }
        }
        best
    }
}

fn starting_at(vars: &[Var], first: Var) -> Vec<Var> {
    vars[vars.partition_point(|&var| var < first)..].to_vec()
}

/// The least value and the others, or the halves of a wide domain.
fn alternatives(domain: Domain) -> [Domain; 2] {
    if domain.is_wide() {
        return interval::halves(domain.bounds()).map(Domain::range);
    }
    [
        Domain::single(domain.lo),
        Domain::range((domain.lo + 1, domain.hi)),
    ]
}

impl Search<'_> {
    /// Searches below the solver's present state, and leaves the solver in it.
    fn explore(&mut self, phase: Phase) -> Result<End, Stop> {
        let mark = self.solver.mark();
        let end = self.branch(phase)?;
        self.solver.undo(mark);
        Ok(end)
    }

    fn branch(&mut self, phase: Phase) -> Result<End, Stop> {
        loop {
            let vars = match phase {
                Phase::Columns => &self.columns,
                Phase::Locals => &self.locals,
            };
            self.meter.tick(2 + vars.len() / 8)?;
            let Some(var) = self.solver.most_constrained(vars) else {
                return self.leaf(phase);
            };
            let [first, rest] = alternatives(self.solver.domain(var));
            let mark = self.solver.mark();
            if self.decide(var, first)? == Prospect::Open && self.branch(phase)? == End::Early {
                return Ok(End::Early);
            }
            self.solver.undo(mark);
            if self.decide(var, rest)? == Prospect::Dead {
                return Ok(End::Exhausted);
            }
        }
    }

    fn decide(&mut self, var: Var, values: Domain) -> Result<Prospect, Stop> {
        let prospect = self.solver.confine(var, values, self.meter)?;
        if prospect == Prospect::Dead {
            self.solver.variables[var].weight += 1;
        }
        Ok(prospect)
    }

    /// All variables of `phase` have values.
    fn leaf(&mut self, phase: Phase) -> Result<End, Stop> {
        if phase == Phase::Locals {
            return Ok(End::Early);
        }
        let has_witness = self.explore(Phase::Locals)? == End::Early;
        if has_witness {
            let values = self.columns.iter().map(|&var| self.solver.domain(var).lo);
            self.tuples.0.push(values.collect());
        }
        if self.tuples.len() > self.max_tuples {
            Ok(End::Early)
        } else {
            Ok(End::Exhausted)
        }
    }
}
