//! The SAT engine: bit-blasting to CNF, and enumeration with blocking clauses projected on the columns.
//!
//! Blocking clauses pile up, so plain enumeration is quadratic. Two things keep it linear.
//!
//! - A solution is widened to a cube, a box of tuples that all hold, and the cube is blocked whole.
//! - A solver lists only a bounded number of cubes. If there are more, the first column is split: its feasible values
//!   are enumerated, and what is left of the constraints for each gets a small CNF and a fresh solver of its own.
//!   Prefixes that leave the same constraints share one enumeration, so the time can grow more slowly than the tuples.
//!
//! Each cube goes straight into the diagram.

mod blast;
mod circuit;
mod cube;
pub(crate) mod dimacs;
mod solver;
mod splr;

use rustc_hash::FxHashMap;

use super::plan;
use crate::base::budget::{Budget, Load, Meter, Stop};
use crate::base::ranges::Ranges;
use crate::mdd::builder::{Builder, Node};
use crate::mdd::{Branch, Mdd};
use crate::options::SatSolver;
use crate::problem::terms::{Fold, Term};
use crate::problem::{Problem, Var, overflow};
use blast::Encoding;
use cube::Checker;
use solver::Solver;

/// The most cubes that one solver lists.
const CUBES: usize = 128;
/// The most values or blocks of one column that one solver lists.
const BRANCHES: usize = 1024;

pub(super) fn build(
    problem: &Problem,
    order: &[usize],
    solver: SatSolver,
    budget: &Budget,
) -> Result<Mdd, Stop> {
    let mut problem = plan::columns_first(problem, order);
    let formula = problem.terms.and(&problem.constraints);
    let mut enumeration = Enumeration {
        crowded: vec![false; order.len()],
        cubes: 0,
        problem,
        solver,
        budget,
        meter: budget.meter(),
        builder: Builder::default(),
        known: FxHashMap::default(),
    };
    let root = enumeration.node(formula, 0)?;
    if enumeration.problem.terms.overflowed {
        return Err(overflow());
    }
    Ok(enumeration.builder.finish(root, order.to_vec()))
}

struct Enumeration<'a> {
    /// The columns are its first variables, in the order of the levels.
    problem: Problem,
    solver: SatSolver,
    budget: &'a Budget,
    meter: Meter,
    builder: Builder,
    /// The node of each formula met at each level, and the cubes that it took.
    known: FxHashMap<(Term, Var), (Node, usize)>,
    /// Whether the last formula of each level had too many cubes. The next one is then split without a try.
    crowded: Vec<bool>,
    cubes: usize,
}

impl Enumeration<'_> {
    /// The values of the columns from `level` on for which `formula` can hold.
    fn node(&mut self, formula: Term, level: Var) -> Result<Node, Stop> {
        if formula == Term::FALSE {
            return Ok(Node::EMPTY);
        }
        if let Some(&(node, cubes)) = self.known.get(&(formula, level)) {
            self.cubes = self.cubes.saturating_add(cubes);
            return Ok(node);
        }
        let before = std::mem::take(&mut self.cubes);
        let listed = if self.crowded.get(level) == Some(&true) {
            None
        } else {
            self.list(formula, level)?
        };
        let node = match listed {
            Some(node) => node,
            None => {
                self.cubes = 0;
                let node = self.split(formula, level)?;
                self.crowded[level] = self.cubes > CUBES / 2;
                node
            }
        };
        self.known.insert((formula, level), (node, self.cubes));
        self.cubes = self.cubes.saturating_add(before);
        Ok(node)
    }

    fn tick(&mut self, steps: usize) -> Result<(), Stop> {
        let (builder, terms) = (&self.builder, &self.problem.terms);
        self.meter.tick_with(steps, || Load {
            growth: builder.load().growth + terms.growth(),
            ..builder.load()
        })
    }

    fn start(
        &mut self,
        formula: Term,
        columns: std::ops::Range<Var>,
    ) -> Result<(Encoding, Solver), Stop> {
        let constraints: Vec<Term> = self.problem.terms.elements(Fold::And, formula).collect();
        let encoding = Encoding::new(&self.problem, &constraints, columns, &mut self.meter)?;
        Ok((encoding, Solver::new(self.solver, self.budget)))
    }

    /// Lists the cubes of `formula`, unless there are too many.
    fn list(&mut self, formula: Term, level: Var) -> Result<Option<Node>, Stop> {
        let columns = level..self.crowded.len();
        let (mut encoding, mut solver) = self.start(formula, columns.clone())?;
        let mut checker = Checker::new(&self.problem, formula);
        let mut node = Node::EMPTY;
        for _ in 0..CUBES {
            let Some(model) = solver.solve(encoding.take_clauses())? else {
                return Ok(Some(node));
            };
            self.tick(model.len())?;
            self.cubes += 1;
            let cube = checker.widen(
                encoding.values(&model),
                columns.clone(),
                &self.problem.domains,
            )?;
            let mut path = Node::TERMINAL;
            for (values, domain) in cube
                .iter()
                .zip(&self.problem.domains[columns.clone()])
                .rev()
            {
                path = self
                    .builder
                    .node(branches_to(&domain.intersect(&[*values]), path));
            }
            node = self.builder.union(vec![node, path], &mut self.meter)?;
            encoding.block(
                columns.clone().zip(cube.iter().copied()),
                &self.problem.domains,
            );
        }
        Ok(None)
    }

    /// Enumerates the feasible values of the column at `level`, and builds the node for each from what it leaves.
    fn split(&mut self, formula: Term, level: Var) -> Result<Node, Stop> {
        let mut found_values = Vec::new();
        let mut unexplored = vec![self.problem.domains[level].bounds()];
        // A wide domain is taken in parts, for the same reason that the columns are.
        while let Some((lo, hi)) = unexplored.pop() {
            match self.feasible(formula, level, (lo, hi))? {
                Some(found) => found_values.extend(found),
                None => unexplored.extend([(lo, lo + (hi - lo) / 2), (lo + (hi - lo) / 2 + 1, hi)]),
            }
        }
        found_values.sort_unstable_by_key(|branch| branch.lo);
        let mut all = Vec::new();
        for Branch { lo, hi, to: rest } in found_values {
            let child = self.node(rest, level + 1)?;
            all.extend(branches_to(
                &self.problem.domains[level].intersect(&[(lo, hi)]),
                child,
            ));
        }
        Ok(self.builder.node(all))
    }

    /// The values in `range` that can lead to a solution, each with what it leaves, unless there are too many.
    fn feasible(
        &mut self,
        formula: Term,
        level: Var,
        range: (i64, i64),
    ) -> Result<Option<Vec<Branch<Term>>>, Stop> {
        let (mut found, mut open) = (Vec::new(), self.problem.domains[level].intersect(&[range]));
        // No solver is asked about a value that leaves a formula whose solutions are known.
        if open.size() <= BRANCHES as u64 {
            let mut unknown = Ranges::default();
            for value in open.values() {
                self.tick(16)?;
                match self.branch(formula, level, value, (value, value)) {
                    Branch {
                        to: Term::FALSE, ..
                    } => {}
                    branch if self.known.contains_key(&(branch.to, level + 1)) => {
                        found.push(branch)
                    }
                    _ => unknown.push(value, value),
                }
            }
            open = unknown;
        }
        if open.is_empty() {
            return Ok(Some(found));
        }
        let (mut encoding, mut solver) = self.start(formula, level..level + 1)?;
        encoding.require(level, &open);
        while let Some(model) = solver.solve(encoding.take_clauses())? {
            self.tick(model.len())?;
            let value = encoding
                .values(&model)
                .find(|value| value.0 == level)
                .map_or(range.0, |value| value.1);
            let around = open
                .ranges()
                .iter()
                .copied()
                .find(|around| around.1 >= value)
                .unwrap_or(range);
            let branch = self.branch(formula, level, value, around);
            encoding.block([(level, (branch.lo, branch.hi))], &self.problem.domains);
            found.push(branch);
            if found.len() > BRANCHES {
                return Ok(None);
            }
        }
        Ok(Some(found))
    }

    /// The largest block around `value`, among those that halving `range` gives, whose values all leave one formula.
    fn branch(
        &mut self,
        formula: Term,
        level: Var,
        value: i64,
        mut range: (i64, i64),
    ) -> Branch<Term> {
        let terms = &mut self.problem.terms;
        loop {
            let (lo, hi) = range;
            let piece = terms.piece(level, lo, hi);
            let rest = terms.assign(formula, level, piece);
            if terms.first(rest) != level {
                return Branch { lo, hi, to: rest };
            }
            let middle = lo + (hi - lo) / 2;
            range = if value <= middle {
                (lo, middle)
            } else {
                (middle + 1, hi)
            };
        }
    }
}

fn branches_to(values: &Ranges, to: Node) -> impl Iterator<Item = Branch<Node>> {
    values
        .ranges()
        .iter()
        .map(move |&(lo, hi)| Branch { lo, hi, to })
}
