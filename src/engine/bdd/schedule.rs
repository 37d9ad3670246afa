//! The order in which constraints are conjoined.
//!
//! biodivine copies its operands in every operation, so adding small constraints one by one to a large BDD is
//! quadratic. Neighbouring short constraints are joined first, in a balanced tree; those that span most levels follow,
//! the smallest first. A graph joins each factor to its locals. Conjoining two factors contracts their nodes, and a
//! local that is left with one neighbour is quantified away in the same operation.

use biodivine_lib_bdd::Bdd;
use petgraph::graphmap::UnGraphMap;

use super::bits::Bits;
use super::kernel::{Kernel, balanced};
use crate::base::budget::Stop;
use crate::problem::terms::Fold;
use crate::problem::{Problem, Var};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Vertex {
    Factor(usize),
    Local(Var),
}

/// The conjunction of `factors`, each given with its variables, as a function of the columns alone.
pub(super) fn conjoin(
    mut factors: Vec<(Bdd, Vec<Var>)>,
    problem: &Problem,
    bits: &Bits,
    kernel: &mut Kernel,
) -> Result<Bdd, Stop> {
    let visible = problem.visible();
    let is_long = |scope: &[Var]| scope.len() > 8 && scope[scope.len() - 1] - scope[0] > visible.len() / 2;
    factors.sort_by_key(|(bdd, scope)| (is_long(scope).then(|| bdd.size()), scope.last().copied(), scope.first().copied()));
    let short = factors.iter().take_while(|factor| !is_long(&factor.1)).count();
    let mut graph = UnGraphMap::<Vertex, ()>::new();
    let mut operands = Vec::new();
    for (index, (mut bdd, scope)) in factors.into_iter().enumerate() {
        for local in scope.into_iter().filter(|&var| !visible[var]) {
            // A code outside the domain must not serve as a witness.
            if !graph.contains_node(Vertex::Local(local)) {
                bdd = kernel.apply(Fold::And, &bdd, &bits.domain(local, &problem.domains[local]))?;
            }
            graph.add_edge(Vertex::Factor(index), Vertex::Local(local), ());
        }
        operands.push((Vertex::Factor(index), bdd));
    }
    let long = operands.split_off(short);
    let mut join = |(kept, a): (Vertex, Bdd), (merged, b): (Vertex, Bdd)| {
        for local in graph.neighbors(merged).collect::<Vec<_>>() {
            graph.remove_edge(merged, local);
            graph.add_edge(kept, local, ());
        }
        let finished = graph.neighbors(kept).filter(|&local| graph.neighbors(local).nth(1).is_none());
        let mut finished: Vec<Vertex> = finished.collect();
        finished.iter().for_each(|&local| _ = graph.remove_edge(kept, local));
        finished.sort_unstable();
        let is_gone = |bit| finished.binary_search(&Vertex::Local(bits.owner(bit))).is_ok();
        Ok((kept, if finished.is_empty() { kernel.apply(Fold::And, &a, &b)? } else { kernel.and_exists(&a, &b, is_gone)? }))
    };
    let joined = balanced(operands, &mut join)?;
    let truth = (Vertex::Factor(usize::MAX), bits.truth());
    Ok(joined.into_iter().chain(long).try_fold(truth, join)?.1)
}
