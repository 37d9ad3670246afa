//! The BDD engine, on `biodivine-lib-bdd`. It never lists tuples.
//!
//! A variable is its offset from its least value in binary, the highest bit first. Defined variables were substituted
//! when the problem was made, and have no bits. A comparison, a table, an automaton or a
//! group of differences becomes a BDD directly, by
//! dynamic programming over its partial results; the logic above them and the conjunction of all constraints are BDD
//! operations, with each local quantified away as soon as no other constraint needs it.

mod bits;
mod kernel;
mod schedule;

use biodivine_lib_bdd::Bdd;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::plan;
use super::unfold::Unfolding;
use crate::base::budget::{Budget, Stop};
use crate::mdd::Mdd;
use crate::problem::Problem;
use crate::problem::terms::{Fold, Term, View};
use bits::Bits;
use kernel::Kernel;

pub(super) fn build(problem: &Problem, order: &[usize], budget: &Budget) -> Result<Mdd, Stop> {
    let problem = plan::layouts(problem, order, budget)?.swap_remove(0);
    let mut compiler = Compiler {
        bits: Bits::new(&problem.domains)?,
        kernel: Kernel::new(budget),
        problem,
        known: FxHashMap::default(),
    };
    let mut factors = Vec::new();
    let (groups, others) = group_differences(&compiler.problem);
    for group in groups {
        factors.push((compiler.direct(&group)?, compiler.problem.terms.support(&group)));
    }
    for constraint in others {
        factors.push((compiler.truth(constraint)?, compiler.problem.terms.support(&[constraint])));
    }
    let Compiler { problem, bits, mut kernel, .. } = compiler;
    let relation = schedule::conjoin(factors, &problem, &bits, &mut kernel)?;
    bits.decode(&relation, &problem, &mut kernel.meter)
}

/// The constraints that keep two terms apart, in connected groups, and all other constraints. Conjoined in pairs, the
/// differences of an `all_different` would pass through BDDs that are far larger than their conjunction.
fn group_differences(problem: &Problem) -> (Vec<Vec<Term>>, Vec<Term>) {
    let (terms, mut connected) = (&problem.terms, UnionFind::new(problem.domains.len()));
    let is_difference = |&constraint: &Term| match (terms.view(constraint), &terms.support(&[constraint])[..]) {
        (View::In(_, set), &[a, b]) if set.ranges().len() > 1 => {
            connected.union(a, b);
            true
        }
        _ => false,
    };
    let (mut differences, others): (Vec<Term>, Vec<Term>) =
        problem.constraints.iter().copied().partition(is_difference);
    let group = |difference: &Term| connected.find(terms.first(*difference));
    differences.sort_by_key(group);
    (differences.chunk_by(|a, b| group(a) == group(b)).map(<[Term]>::to_vec).collect(), others)
}

struct Compiler {
    problem: Problem,
    bits: Bits,
    kernel: Kernel,
    known: FxHashMap<Term, Bdd>,
}

impl Compiler {
    /// The BDD of a truth value. It is right wherever all variables are within their domains.
    fn truth(&mut self, term: Term) -> Result<Bdd, Stop> {
        if let Some(known) = self.known.get(&term) {
            return Ok(known.clone());
        }
        let bdd = match self.problem.terms.view(term) {
            View::Fold(kind @ (Fold::And | Fold::Or), elements) => {
                let operands = elements.into_iter().map(|element| self.truth(element)).collect::<Result<_, _>>()?;
                kernel::balanced(operands, |a, b| self.kernel.apply(kind, a, b).map(Some))?.swap_remove(0)
            }
            _ => self.direct(&[term])?,
        };
        self.known.insert(term, bdd.clone());
        Ok(bdd)
    }

    /// The BDD of a conjunction, by dynamic programming.
    fn direct(&mut self, truths: &[Term]) -> Result<Bdd, Stop> {
        let (terms, meter) = (&mut self.problem.terms, &mut self.kernel.meter);
        let support = terms.support(truths);
        let vars = support.iter().map(|&var| (var, self.problem.domains[var].clone(), true)).collect();
        let mdd = Unfolding::new(terms, vars, truths, (0..support.len()).collect()).run(terms, meter)?;
        self.bits.encode(&mdd, &support, meter)
    }
}
