//! The BDD engine, on `biodivine-lib-bdd`. It never lists tuples.
//!
//! A variable is its offset from its least value in binary, the highest bit first. Defined variables were substituted
//! when the problem was made, and have no bits. A comparison, a table or an automaton becomes a BDD directly, by
//! dynamic programming over its partial results; the logic above them and the conjunction of all constraints are BDD
//! operations, with each local quantified away as soon as no other constraint needs it.

mod bits;
mod kernel;
mod schedule;

use biodivine_lib_bdd::Bdd;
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
    let mut compiler = Compiler { bits: Bits::new(&problem.domains)?, kernel: Kernel::new(budget), problem, known: FxHashMap::default() };
    let mut factors = Vec::new();
    for constraint in compiler.problem.constraints.clone() {
        factors.push((compiler.truth(constraint)?, compiler.problem.terms.support(&[constraint])));
    }
    let Compiler { problem, bits, mut kernel, .. } = compiler;
    let relation = schedule::conjoin(factors, &problem, &bits, &mut kernel)?;
    bits.decode(&relation, &problem, &mut kernel.meter)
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
                kernel::balanced(operands, |a, b| self.kernel.apply(kind, &a, &b))?.expect("a fold has elements")
            }
            _ => {
                let support = self.problem.terms.support(&[term]);
                let vars = support.iter().map(|&var| (var, self.problem.domains[var].clone(), true)).collect();
                let terms = &mut self.problem.terms;
                let mut unfolding = Unfolding::new(terms, vars, &[term], (0..support.len()).collect());
                let mdd = unfolding.run(terms, &mut self.kernel.meter)?;
                drop(unfolding);
                self.bits.encode(&mdd, &support, &mut self.kernel.meter)?
            }
        };
        self.known.insert(term, bdd.clone());
        Ok(bdd)
    }
}
