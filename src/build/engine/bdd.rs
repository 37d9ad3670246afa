//! The BDD engine, on `biodivine-lib-bdd`. It never lists tuples.
//!
//! A variable is its offset from its least value in binary, the highest bit first. Defined
//! variables were substituted when the problem was made, and have no bits. A comparison, a table,
//! an automaton or a group of differences becomes a BDD directly, by dynamic programming over its
//! partial results. The logic above them and the conjunction of all constraints are BDD operations,
//! with each local quantified away as soon as no other constraint needs it.
//!
//! A constraint can be vast alone and small among the others, as a cost is over the few patterns
//! that rules allow. One that proves costly is put off, and built only over the values that the
//! others leave.

mod bits;
mod decode;
mod kernel;
mod schedule;

use biodivine_lib_bdd::Bdd;
use index_vec::IndexVec;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;
use tracing::debug;

use super::plan;
use super::unfold::{Unfolding, Variable};
use crate::base::budget::{Budget, Stop};
use crate::base::ranges::Ranges;
use crate::build::problem::terms::{Fold, Term, Terms, View};
use crate::build::problem::{Problem, Var};
use crate::diagram::mdd::Mdd;
use bits::Bits;
use kernel::{Kernel, UNLIMITED};
use schedule::Factor;

/// The work after which a constraint is not built alone.
const EFFORT_ALONE: u64 = 4_000_000;

/// Constraints that become one BDD.
struct Group {
    truths: Vec<Term>,
    /// Their variables, in ascending order.
    scope: Vec<Var>,
}

pub(super) fn build(problem: &Problem, order: &[usize], budget: &Budget) -> Result<Mdd, Stop> {
    let problem = plan::layouts(problem, order, budget)?.swap_remove(0);
    let mut compiler = Compiler {
        bits: Bits::new(&problem.domains)?,
        kernel: Kernel::new(budget),
        problem,
        known: FxHashMap::default(),
    };
    let relation = compiler.relation()?;
    let columns = compiler.problem.columns.clone();
    compiler.decode(&relation, &columns)
}

/// The two variables that `constraint` keeps apart, if that is what it does.
fn as_difference(terms: &Terms, constraint: Term) -> Option<[Var; 2]> {
    match terms.view(constraint) {
        View::In(_, set) if set.ranges().len() > 1 => terms.support(&[constraint]).try_into().ok(),
        _ => None,
    }
}

/// A test of the sum of two truth values, such as `a <-> (b \/ c)`, as a disjunction of the cases
/// that pass it, if one of the two is a conjunction or a disjunction.
fn as_logic(terms: &mut Terms, test: Term) -> Option<Term> {
    let View::In(sum, set) = terms.view(test) else {
        return None;
    };
    let View::Linear(addends, constant) = terms.view(sum) else {
        return None;
    };
    let [a, b] = addends[..] else {
        return None;
    };
    let operands = [a.term, b.term];
    let has_logic = operands
        .iter()
        .any(|&term| matches!(terms.view(term), View::Fold(Fold::And | Fold::Or, _)));
    if !has_logic || !operands.iter().all(|&term| terms.is_truth(term)) {
        return None;
    }
    let mut cases = Vec::new();
    for [x, y] in [[0, 0], [0, 1], [1, 0], [1, 1]] {
        if set.contains(constant + a.factor * x + b.factor * y) {
            let is_x = terms.within(a.term, &Ranges::single(x));
            let is_y = terms.within(b.term, &Ranges::single(y));
            cases.push(terms.and(&[is_x, is_y]));
        }
    }
    Some(terms.or(&cases))
}

/// The differences in connected groups, and then each other constraint alone. Conjoined in pairs,
/// the differences of an `all_different` would pass through BDDs that are far larger than their
/// conjunction.
fn groups(problem: &Problem) -> Vec<Group> {
    let terms = &problem.terms;
    let mut connected = UnionFind::new(problem.domains.len());
    let mut differences = Vec::new();
    let mut others = Vec::new();
    for &constraint in &problem.constraints {
        match as_difference(terms, constraint) {
            Some([a, b]) => {
                connected.union(a.index(), b.index());
                differences.push(constraint);
            }
            None => others.push(constraint),
        }
    }
    let component = IndexVec::<Var, usize>::from_vec(connected.into_labeling());
    differences.sort_by_key(|&difference| component[terms.first(difference)]);
    differences
        .chunk_by(|&a, &b| component[terms.first(a)] == component[terms.first(b)])
        .chain(others.chunks(1))
        .map(|truths| Group {
            truths: truths.to_vec(),
            scope: terms.support(truths),
        })
        .collect()
}

struct Compiler {
    problem: Problem,
    bits: Bits,
    kernel: Kernel,
    known: FxHashMap<Term, Bdd>,
}

impl Compiler {
    /// The conjunction of all constraints, as a function of the columns' bits.
    fn relation(&mut self) -> Result<Bdd, Stop> {
        let mut factors = Vec::new();
        let mut costly = Vec::new();
        for group in groups(&self.problem) {
            self.kernel.meter.allow(EFFORT_ALONE);
            match self.alone(&group.truths) {
                Ok(bdd) => factors.push(Factor {
                    bdd,
                    scope: group.scope,
                }),
                Err(Stop::WorkSpent) => costly.push(group),
                Err(stop) => return Err(stop),
            }
        }
        self.kernel.meter.allow(u64::MAX);
        debug!(
            factors = factors.len(),
            put_off = costly.len(),
            "conjoining BDDs"
        );
        let kept = self.needed_by(&costly);
        let mut relation =
            schedule::conjoin(factors, &kept, &self.problem, &self.bits, &mut self.kernel)?;
        for (index, group) in costly.iter().enumerate() {
            let factor = self.within(&relation, group)?;
            let kept = self.needed_by(&costly[index + 1..]);
            relation = self
                .kernel
                .and_exists(&relation, &factor, UNLIMITED, |bit| {
                    self.bits.owner(bit).is_some_and(|var| !kept[var])
                })?;
        }
        Ok(relation)
    }

    /// Whether each variable is a column or is in one of `groups`.
    fn needed_by(&self, groups: &[Group]) -> IndexVec<Var, bool> {
        let mut is_needed = self.problem.column_flags();
        for &var in groups.iter().flat_map(|group| &group.scope) {
            is_needed[var] = true;
        }
        is_needed
    }

    fn alone(&mut self, truths: &[Term]) -> Result<Bdd, Stop> {
        match *truths {
            [constraint] => self.truth(constraint),
            _ => self.direct(truths),
        }
    }

    /// The BDD of a truth value. It is right wherever all variables are within their domains.
    fn truth(&mut self, term: Term) -> Result<Bdd, Stop> {
        if let Some(known) = self.known.get(&term) {
            return Ok(known.clone());
        }
        let bdd = match self.problem.terms.view(term) {
            View::Fold(kind @ (Fold::And | Fold::Or), elements) => {
                let mut operands = Vec::new();
                for element in elements {
                    operands.push(self.truth(element)?);
                }
                kernel::balanced(operands, |a, b| self.kernel.apply(kind, a, b).map(Some))?
                    .swap_remove(0)
            }
            _ => match as_logic(&mut self.problem.terms, term) {
                Some(logic) => self.truth(logic)?,
                None => self.direct(&[term])?,
            },
        };
        self.known.insert(term, bdd.clone());
        Ok(bdd)
    }

    /// A BDD that agrees with `group` wherever `context` holds, and keeps the group's variables in
    /// their domains.
    fn within(&mut self, context: &Bdd, group: &Group) -> Result<Bdd, Stop> {
        let always = self.bits.truth();
        let projected = self.kernel.and_exists(context, &always, UNLIMITED, |bit| {
            self.bits
                .owner(bit)
                .is_none_or(|var| group.scope.binary_search(&var).is_err())
        })?;
        let possible = self.decode(&projected, &group.scope)?;
        let mut truths = group.truths.clone();
        truths.push(self.problem.diagram(&possible, &group.scope));
        self.direct(&truths)
    }

    /// The BDD of a conjunction, by dynamic programming.
    fn direct(&mut self, truths: &[Term]) -> Result<Bdd, Stop> {
        let terms = &mut self.problem.terms;
        let scope = terms.support(truths);
        let variables = scope.iter().map(|&var| Variable {
            var,
            domain: self.problem.domains[var].clone(),
            is_column: true,
        });
        let order = (0..scope.len()).collect();
        let mut unfolding = Unfolding::new(terms, variables.collect(), truths, order);
        let mdd = unfolding.run(terms, &mut self.kernel.meter)?;
        self.bits.encode(&mdd, &scope, &mut self.kernel.meter)
    }

    fn decode(&mut self, bdd: &Bdd, columns: &[Var]) -> Result<Mdd, Stop> {
        let domains = &self.problem.domains;
        decode::diagram(bdd, columns, &self.bits, domains, &mut self.kernel.meter)
    }
}
