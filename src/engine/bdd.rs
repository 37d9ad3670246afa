//! The BDD engine, on `biodivine-lib-bdd`. It never lists tuples.
//!
//! A variable is its offset from its least value in binary, the highest bit first. Defined variables were substituted
//! when the problem was made, and have no bits. A comparison, a table, an automaton or a
//! group of differences becomes a BDD directly, by
//! dynamic programming over its partial results; the logic above them and the conjunction of all constraints are BDD
//! operations, with each local quantified away as soon as no other constraint needs it.
//!
//! A constraint can be vast alone and small among the others, as a cost is over the few patterns that rules allow. One
//! that proves costly is put off, and built only over the values that the others leave.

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
use crate::problem::terms::{Fold, Term, View};
use crate::problem::{Problem, Var};
use bits::Bits;
use kernel::Kernel;

/// The work after which a constraint is not built alone.
const EFFORT_ALONE: u64 = 4_000_000;

pub(super) fn build(problem: &Problem, order: &[usize], budget: &Budget) -> Result<Mdd, Stop> {
    let problem = plan::layouts(problem, order, budget)?.swap_remove(0);
    let mut compiler = Compiler {
        bits: Bits::new(&problem.domains)?,
        kernel: Kernel::new(budget),
        problem,
        known: FxHashMap::default(),
    };
    let (groups, others) = group_differences(&compiler.problem);
    let (mut factors, mut costly) = (Vec::new(), Vec::new());
    let columns = compiler.problem.visible();
    // For each variable, how many of the costly constraints still need it.
    let mut needs = vec![0; columns.len()];
    for truths in groups
        .into_iter()
        .chain(others.into_iter().map(|constraint| vec![constraint]))
    {
        let support = compiler.problem.terms.support(&truths);
        compiler.kernel.meter.allow(EFFORT_ALONE);
        let alone = if let [constraint] = truths[..] {
            compiler.truth(constraint)
        } else {
            compiler.direct(&truths)
        };
        match alone {
            Err(Stop::WorkSpent) => {
                support.iter().for_each(|&var| needs[var] += 1);
                costly.push((truths, support));
            }
            alone => factors.push((alone?, support)),
        }
    }
    compiler.kernel.meter.allow(u64::MAX);
    let kept: Vec<bool> = columns
        .iter()
        .zip(&needs)
        .map(|(&is_column, &needs)| is_column || needs > 0)
        .collect();
    let mut relation = schedule::conjoin(
        factors,
        &kept,
        &compiler.problem,
        &compiler.bits,
        &mut compiler.kernel,
    )?;
    for (truths, support) in costly {
        let factor = compiler.within(&relation, truths, &support)?;
        support.iter().for_each(|&var| needs[var] -= 1);
        let is_gone =
            |bit| matches!(compiler.bits.owner(bit), var if !columns[var] && needs[var] == 0);
        relation = compiler
            .kernel
            .and_exists(&relation, &factor, Some(is_gone), usize::MAX)?;
    }
    compiler.bits.decode(
        &relation,
        &compiler.problem.columns,
        &compiler.problem,
        &mut compiler.kernel.meter,
    )
}

/// The constraints that keep two terms apart, in connected groups, and all other constraints. Conjoined in pairs, the
/// differences of an `all_different` would pass through BDDs that are far larger than their conjunction.
fn group_differences(problem: &Problem) -> (Vec<Vec<Term>>, Vec<Term>) {
    let (terms, mut connected) = (&problem.terms, UnionFind::new(problem.domains.len()));
    let is_difference =
        |&constraint: &Term| match (terms.view(constraint), &terms.support(&[constraint])[..]) {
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
    (
        differences
            .chunk_by(|a, b| group(a) == group(b))
            .map(<[Term]>::to_vec)
            .collect(),
        others,
    )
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
                let operands = elements
                    .into_iter()
                    .map(|element| self.truth(element))
                    .collect::<Result<_, _>>()?;
                kernel::balanced(operands, |a, b| self.kernel.apply(kind, a, b).map(Some))?
                    .swap_remove(0)
            }
            _ => self.direct(&[term])?,
        };
        self.known.insert(term, bdd.clone());
        Ok(bdd)
    }

    /// A BDD that agrees with the conjunction of `truths` wherever `context` holds, and keeps `support` in its domains.
    fn within(
        &mut self,
        context: &Bdd,
        mut truths: Vec<Term>,
        support: &[Var],
    ) -> Result<Bdd, Stop> {
        let is_other = |bit| support.binary_search(&self.bits.owner(bit)).is_err();
        let possible =
            self.kernel
                .and_exists(context, &self.bits.truth(), Some(is_other), usize::MAX)?;
        let possible =
            self.bits
                .decode(&possible, support, &self.problem, &mut self.kernel.meter)?;
        truths.push(self.problem.diagram(&possible, support));
        self.direct(&truths)
    }

    /// The BDD of a conjunction, by dynamic programming.
    fn direct(&mut self, truths: &[Term]) -> Result<Bdd, Stop> {
        let (terms, meter) = (&mut self.problem.terms, &mut self.kernel.meter);
        let support = terms.support(truths);
        let vars = support
            .iter()
            .map(|&var| (var, self.problem.domains[var].clone(), true))
            .collect();
        let mdd =
            Unfolding::new(terms, vars, truths, (0..support.len()).collect()).run(terms, meter)?;
        self.bits.encode(&mdd, &support, meter)
    }
}
