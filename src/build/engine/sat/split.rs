//! Splits a formula with too many cubes on the values of its first variable.

use super::cube::Side;
use super::solver::Sat;
use super::{Enumeration, Residual, Solutions, branches_to};
use crate::base::budget::Stop;
use crate::base::ranges::Ranges;
use crate::build::problem::interval::{self, Interval};
use crate::build::problem::terms::Term;
use crate::diagram::mdd::Branch;

/// The most values or blocks of one column that one solver lists.
const BRANCHES: usize = 1024;

impl Residual {
    fn followed_by(self, formula: Term) -> Self {
        let level = self.level + 1;
        Self { formula, level }
    }
}

impl Enumeration<'_> {
    /// Enumerates the feasible values of the first variable, and the solutions of what each leaves.
    pub(super) fn split(&mut self, residual: Residual) -> Result<Solutions, Stop> {
        let mut feasible = Vec::new();
        let mut unexplored = vec![self.problem.domains[residual.level].bounds()];
        // A wide domain is taken in parts, for the same reason that the columns are.
        while let Some(range) = unexplored.pop() {
            match self.feasible(residual, range)? {
                Some(found) => feasible.extend(found),
                None => unexplored.extend(interval::halves(range)),
            }
        }
        feasible.sort_unstable_by_key(|branch| branch.lo);
        let is_column = self.is_column(residual.level);
        let mut branches = Vec::new();
        let mut cubes: usize = 0;
        for Branch { lo, hi, to } in feasible {
            let below = self.solutions(residual.followed_by(to))?;
            let values = self.problem.domains[residual.level].intersect(&[(lo, hi)]);
            branches.extend(branches_to(&values, below.node));
            // The values of a local often lead to the same tuples.
            cubes = if is_column {
                cubes.saturating_add(below.cubes)
            } else {
                cubes.max(below.cubes)
            };
        }
        let node = if is_column {
            self.builder.node(branches)
        } else {
            let children = branches.iter().map(|branch| branch.to).collect();
            self.builder.union(children, &mut self.meter)?
        };
        Ok(Solutions { node, cubes })
    }

    /// The values in `range` that can lead to a solution, each with the formula that it leaves,
    /// unless there are too many.
    fn feasible(
        &mut self,
        residual: Residual,
        range: Interval,
    ) -> Result<Option<Vec<Branch<Term>>>, Stop> {
        let var = residual.level;
        let mut found = Vec::new();
        let mut open = self.problem.domains[var].intersect(&[range]);
        if open.size() <= BRANCHES as u64 {
            open = self.sort_out_known(residual, &open, &mut found)?;
        }
        // The only value left leads to a solution if any does.
        if found.is_empty() && open.size() == 1 {
            return Ok(Some(vec![self.block_around(
                residual,
                open.bounds().0,
                open.bounds(),
            )]));
        }
        if open.is_empty() {
            return Ok(Some(found));
        }
        let mut encoding = self.encode(residual.formula, &[var])?;
        let mut solver = Sat::new(self.solver, self.budget);
        encoding.require(var, &open);
        while let Some(model) = solver.solve(encoding.take_clauses())? {
            self.tick(model.len())?;
            let value = encoding.word(var).value(&model);
            let around = open.ranges().iter().find(|&&(_, hi)| hi >= value);
            let branch = self.block_around(residual, value, around.copied().unwrap_or(range));
            let range = (branch.lo, branch.hi);
            encoding.block(&[Side { var, range }], &self.problem.domains);
            found.push(branch);
            if found.len() > BRANCHES {
                return Ok(None);
            }
        }
        Ok(Some(found))
    }

    /// Adds to `found` the values that leave a formula whose solutions are known, and returns those
    /// that a solver has to be asked about.
    fn sort_out_known(
        &mut self,
        residual: Residual,
        values: &Ranges,
        found: &mut Vec<Branch<Term>>,
    ) -> Result<Ranges, Stop> {
        let mut unknown = Ranges::default();
        for value in values.values() {
            self.tick(16)?;
            let branch = self.block_around(residual, value, (value, value));
            if self.known.contains_key(&residual.followed_by(branch.to)) {
                found.push(branch);
            } else if branch.to != Term::FALSE {
                unknown.push(value, value);
            }
        }
        Ok(unknown)
    }

    /// The largest block around `value`, among those that halving `range` gives, whose values all
    /// leave one formula.
    fn block_around(
        &mut self,
        residual: Residual,
        value: i64,
        mut range: Interval,
    ) -> Branch<Term> {
        let terms = &mut self.problem.terms;
        loop {
            let piece = terms.piece(residual.level, range);
            let to = terms.assign(residual.formula, piece);
            if terms.first(to) != residual.level {
                let (lo, hi) = range;
                return Branch { lo, hi, to };
            }
            let [lower, upper] = interval::halves(range);
            range = if value <= lower.1 { lower } else { upper };
        }
    }
}
