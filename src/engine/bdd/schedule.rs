//! The order in which constraints are conjoined.
//!
//! biodivine copies its operands in every operation, so adding small constraints one by one to a large BDD is
//! quadratic. Neighbouring short constraints are joined first, in a balanced tree, for as long as that is cheap. A
//! stretch from the middle can be far larger than the same stretch under the constraints above it, so what is left is
//! swept from the top down. Constraints that span most levels follow, the smallest first.
//!
//! A graph joins each factor to its locals. Conjoining two factors contracts their nodes, and a
//! local that is left with one neighbour is quantified away in the same operation.

use std::collections::BTreeSet;

use biodivine_lib_bdd::Bdd;
use petgraph::graphmap::UnGraphMap;

use super::bits::Bits;
use super::kernel::{Kernel, balanced};
use crate::base::budget::Stop;
use crate::problem::terms::Fold;
use crate::problem::{Problem, Var};

/// A join is cheap if it takes no more steps than this for each node of its operands.
const CHEAP: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Vertex {
    Factor(usize),
    Local(Var),
}

/// The conjunction of `factors`, each given with its variables, as a function of the `visible` variables alone.
pub(super) fn conjoin(
    mut factors: Vec<(Bdd, Vec<Var>)>,
    visible: &[bool],
    problem: &Problem,
    bits: &Bits,
    kernel: &mut Kernel,
) -> Result<Bdd, Stop> {
    let is_long =
        |scope: &[Var]| scope.len() > 8 && scope[scope.len() - 1] - scope[0] > visible.len() / 2;
    factors.sort_by_key(|(bdd, scope)| {
        (
            is_long(scope).then(|| bdd.size()),
            scope.last().copied(),
            scope.first().copied(),
        )
    });
    let short = factors
        .iter()
        .take_while(|factor| !is_long(&factor.1))
        .count();
    let mut graph = UnGraphMap::<Vertex, ()>::new();
    let mut operands = Vec::new();
    for (index, (mut bdd, scope)) in factors.into_iter().enumerate() {
        for local in scope.into_iter().filter(|&var| !visible[var]) {
            // A code outside the domain must not serve as a witness.
            if !graph.contains_node(Vertex::Local(local)) {
                bdd = kernel.apply(
                    Fold::And,
                    &bdd,
                    &bits.domain(local, &problem.domains[local]),
                )?;
            }
            graph.add_edge(Vertex::Factor(index), Vertex::Local(local), ());
        }
        operands.push((Vertex::Factor(index), bdd));
    }
    let long = operands.split_off(short);
    let mut join = |(kept, a): &(Vertex, Bdd), (merged, b): &(Vertex, Bdd), max_steps: usize| {
        let is_finished = |&local: &Vertex| {
            graph
                .neighbors(local)
                .all(|factor| factor == *kept || factor == *merged)
        };
        let finished: BTreeSet<Vertex> = graph
            .neighbors(*kept)
            .chain(graph.neighbors(*merged))
            .filter(is_finished)
            .collect();
        let is_gone = (!finished.is_empty())
            .then_some(|bit| finished.contains(&Vertex::Local(bits.owner(bit))));
        let joined = kernel.and_exists(a, b, is_gone, max_steps)?;
        for local in graph.neighbors(*merged).collect::<Vec<_>>() {
            graph.add_edge(*kept, local, ());
        }
        finished
            .iter()
            .chain([merged])
            .for_each(|&vertex| _ = graph.remove_node(vertex));
        Ok((*kept, joined))
    };
    let stretches = balanced(operands, |a, b| {
        match join(a, b, CHEAP * (a.1.size() + b.1.size())) {
            Err(Stop::WorkSpent) => Ok(None),
            joined => joined.map(Some),
        }
    })?;
    let truth = (Vertex::Factor(usize::MAX), bits.truth());
    Ok(stretches
        .iter()
        .chain(&long)
        .try_fold(truth, |all, next| join(&all, next, usize::MAX))?
        .1)
}
