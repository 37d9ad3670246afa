//! The SAT engine: bit-blasting to CNF, and enumeration with blocking clauses projected on the
//! columns.
//!
//! Blocking clauses pile up, so plain enumeration is quadratic. Two things keep it linear.
//!
//! - A solution is widened to a cube, a box of tuples that all hold, and the cube is blocked whole.
//! - A solver lists only a bounded number of cubes. If there are more, the first column is split:
//!   its feasible values are enumerated, and what is left of the constraints for each gets a small
//!   CNF and a fresh solver of its own. Prefixes that leave the same constraints share one
//!   enumeration, so the time can grow more slowly than the tuples.
//!
//! Each cube goes straight into the diagram.
//!
//! With the locals after all columns, the solver projects them away, but prefixes seldom leave the
//! same constraints. With the locals among the columns they are split on too, and prefixes merge as
//! in the top-down engine. The two layouts take turns.

mod blast;
mod circuit;
mod cube;
pub(crate) mod dimacs;
mod encoding;
mod graph;
mod solver;
mod split;
mod splr;
mod word;

use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use tracing::debug;

use super::plan;
use crate::base::budget::{Budget, Load, Meter, Stop};
use crate::base::options::SatSolver;
use crate::base::ranges::Ranges;
use crate::build::problem::terms::{Fold, Term};
use crate::build::problem::{Problem, Var, overflow};
use crate::diagram::mdd::builder::{Builder, Node};
use crate::diagram::mdd::{Branch, Mdd};
use cube::{Checker, Side};
use encoding::Encoding;
use solver::Sat;

/// The most cubes that one solver lists.
const CUBES: usize = 128;

/// The work of each layout's first turn.
const TURN: u64 = 500_000;

pub(super) fn build(
    problem: &Problem,
    order: &[usize],
    solver: SatSolver,
    budget: &Budget,
) -> Result<Mdd, Stop> {
    let mut layouts = vec![plan::columns_first(problem, order)];
    let interleaved = plan::layouts(problem, order, budget)?.swap_remove(0);
    if interleaved.columns.iter().any(|&var| var >= order.len()) {
        layouts.insert(0, interleaved);
    }
    let mut turn = if layouts.len() > 1 { TURN } else { u64::MAX };
    let mut enumerations: Vec<Enumeration<'_>> = layouts
        .into_iter()
        .map(|layout| Enumeration::new(layout, solver, budget))
        .collect();
    loop {
        for enumeration in &mut enumerations {
            match enumeration.run(turn) {
                Err(Stop::WorkSpent) if !enumeration.meter.is_exhausted() => {}
                result => return result,
            }
        }
        turn = turn.saturating_add(turn / 2);
    }
}

/// What is left of the constraints when the variables before `level` have values.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Residual {
    formula: Term,
    level: Var,
}

/// The values of the remaining columns for which a residual can hold.
#[derive(Clone, Copy)]
struct Solutions {
    node: Node,
    /// How many cubes it takes to list them.
    cubes: usize,
}

impl Solutions {
    const NONE: Self = Self {
        node: Node::EMPTY,
        cubes: 0,
    };
}

struct Enumeration<'a> {
    /// Its variables are numbered in the order of the levels.
    problem: Problem,
    /// The columns' variables, in ascending order.
    columns: Vec<Var>,
    solver: SatSolver,
    budget: &'a Budget,
    meter: Meter,
    builder: Builder,
    known: FxHashMap<Residual, Solutions>,
    /// For each variable up to the last column, whether its next formula is split without a try at
    /// listing it. That goes for a column whose last formula had too many cubes, and for a local.
    is_crowded: IndexVec<Var, bool>,
}

impl<'a> Enumeration<'a> {
    fn new(problem: Problem, solver: SatSolver, budget: &'a Budget) -> Self {
        let mut columns = problem.columns.clone();
        columns.sort_unstable();
        let levels = columns.last().map_or(0, |last| last.index() + 1);
        let is_column = problem.column_flags().into_iter().take(levels);
        Self {
            is_crowded: is_column.map(|is_column| !is_column).collect(),
            problem,
            columns,
            solver,
            budget,
            meter: budget.meter(),
            builder: Builder::default(),
            known: FxHashMap::default(),
        }
    }

    /// Goes on for `work` steps. The formulas that it finishes are kept for the next run.
    fn run(&mut self, work: u64) -> Result<Mdd, Stop> {
        self.meter.allow(work);
        let whole = Residual {
            formula: self.problem.terms.and(&self.problem.constraints),
            level: Var::new(0),
        };
        let root = self.solutions(whole)?;
        if self.problem.terms.overflowed {
            return Err(overflow());
        }
        debug!(
            formulas = self.known.len(),
            "the SAT engine has listed all cubes"
        );
        Ok(self.builder.finish(root.node, self.problem.column_order()))
    }

    fn is_column(&self, var: Var) -> bool {
        self.columns.binary_search(&var).is_ok()
    }

    fn solutions(&mut self, residual: Residual) -> Result<Solutions, Stop> {
        if residual.formula == Term::FALSE {
            return Ok(Solutions::NONE);
        }
        if let Some(&known) = self.known.get(&residual) {
            return Ok(known);
        }
        let is_crowded = self.is_crowded.get(residual.level) == Some(&true);
        let listed = if is_crowded {
            None
        } else {
            self.list(residual)?
        };
        let solutions = match listed {
            Some(solutions) => solutions,
            None => {
                self.is_crowded[residual.level] = true;
                let solutions = self.split(residual)?;
                if self.is_column(residual.level) {
                    self.is_crowded[residual.level] = solutions.cubes > CUBES / 2;
                }
                solutions
            }
        };
        self.known.insert(residual, solutions);
        Ok(solutions)
    }

    fn tick(&mut self, steps: usize) -> Result<(), Stop> {
        self.meter.tick_with(steps, || Load {
            growth: self.builder.load().growth + self.problem.terms.growth(),
            ..self.builder.load()
        })
    }

    fn encode(&mut self, formula: Term, columns: &[Var]) -> Result<Encoding, Stop> {
        let constraints: Vec<Term> = self.problem.terms.elements(Fold::And, formula).collect();
        Encoding::new(&self.problem, &constraints, columns, &mut self.meter)
    }

    /// Lists the cubes of `residual`, unless there are too many.
    fn list(&mut self, residual: Residual) -> Result<Option<Solutions>, Stop> {
        let decided = self.columns.partition_point(|&var| var < residual.level);
        let columns = self.columns[decided..].to_vec();
        let mut encoding = self.encode(residual.formula, &columns)?;
        let mut solver = Sat::new(self.solver, self.budget);
        let mut checker = Checker::new(&self.problem, residual.formula);
        let mut node = Node::EMPTY;
        for cubes in 0..CUBES {
            let Some(model) = solver.solve(encoding.take_clauses())? else {
                return Ok(Some(Solutions { node, cubes }));
            };
            self.tick(model.len())?;
            checker.accept(&encoding, &model)?;
            let cube = checker.widen(&columns, &self.problem.domains);
            let path = self.path(&cube);
            node = self.builder.union(vec![node, path], &mut self.meter)?;
            encoding.block(&cube, &self.problem.domains);
        }
        Ok(None)
    }

    /// The node whose tuples are those of `cube`.
    fn path(&mut self, cube: &[Side]) -> Node {
        let mut node = Node::TERMINAL;
        for side in cube.iter().rev() {
            let values = self.problem.domains[side.var].intersect(&[side.range]);
            node = self.builder.node(branches_to(&values, node));
        }
        node
    }
}

fn branches_to(values: &Ranges, to: Node) -> impl Iterator<Item = Branch<Node>> {
    values
        .ranges()
        .iter()
        .map(move |&(lo, hi)| Branch { lo, hi, to })
}
