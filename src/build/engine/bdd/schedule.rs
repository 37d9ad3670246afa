//! The order in which constraints are conjoined.
//!
//! biodivine copies its operands in every operation, so adding small constraints one by one to a
//! large BDD is quadratic. Neighbouring short constraints are joined first, in a balanced tree, for
//! as long as that is cheap. A stretch from the middle can be far larger than the same stretch
//! under the constraints above it, so what is left is swept from the top down. Constraints that
//! span most levels follow, the smallest first.
//!
//! A graph joins each operand to its locals. Conjoining two operands contracts their nodes, and a
//! local that is left with one neighbour is quantified away in the same operation.

use std::collections::BTreeSet;

use biodivine_lib_bdd::Bdd;
use index_vec::IndexVec;
use petgraph::graphmap::UnGraphMap;

use super::bits::Bits;
use super::kernel::{Kernel, UNLIMITED, balanced};
use crate::base::budget::Stop;
use crate::build::problem::{Problem, Var};

/// A join is cheap if it takes no more steps than this for each node of its operands, and a few
/// steps besides.
const CHEAP: usize = 4;
const FEW_STEPS: usize = 1000;
/// A constraint with no more variables than this is short, however far apart they are.
const FEW_VARIABLES: usize = 8;

/// The BDD of some constraints.
pub(super) struct Factor {
    pub bdd: Bdd,
    /// Their variables, in ascending order.
    pub scope: Vec<Var>,
}

impl Factor {
    fn spans_most_of(&self, levels: usize) -> bool {
        match self.scope[..] {
            [first, .., last] if self.scope.len() > FEW_VARIABLES => last - first > levels / 2,
            _ => false,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Vertex {
    Operand(usize),
    Local(Var),
}

/// The conjunction of some factors.
struct Operand {
    vertex: Vertex,
    bdd: Bdd,
}

struct Schedule<'a> {
    graph: UnGraphMap<Vertex, ()>,
    bits: &'a Bits,
    kernel: &'a mut Kernel,
}

/// The conjunction of `factors`, as a function of the `kept` variables alone.
pub(super) fn conjoin(
    mut factors: Vec<Factor>,
    kept: &IndexVec<Var, bool>,
    problem: &Problem,
    bits: &Bits,
    kernel: &mut Kernel,
) -> Result<Bdd, Stop> {
    factors.sort_by_key(|factor| {
        let size_if_long = factor.spans_most_of(kept.len()).then(|| factor.bdd.size());
        (
            size_if_long,
            factor.scope.last().copied(),
            factor.scope.first().copied(),
        )
    });
    let short = factors.partition_point(|factor| !factor.spans_most_of(kept.len()));
    let mut schedule = Schedule {
        graph: UnGraphMap::new(),
        bits,
        kernel,
    };
    let mut operands = Vec::new();
    for (index, mut factor) in factors.into_iter().enumerate() {
        factor.scope.retain(|&var| !kept[var]);
        operands.push(schedule.operand(index, factor, problem)?);
    }
    let long = operands.split_off(short);
    let stretches = balanced(operands, |a, b| schedule.join_if_cheap(a, b))?;
    let mut all = Operand {
        vertex: Vertex::Operand(usize::MAX),
        bdd: bits.truth(),
    };
    for next in stretches.iter().chain(&long) {
        all = schedule.join(&all, next, UNLIMITED)?;
    }
    Ok(all.bdd)
}

impl Schedule<'_> {
    /// Enters a factor whose scope holds only its locals.
    fn operand(
        &mut self,
        index: usize,
        factor: Factor,
        problem: &Problem,
    ) -> Result<Operand, Stop> {
        let vertex = Vertex::Operand(index);
        let mut bdd = factor.bdd;
        for local in factor.scope {
            // A code outside the domain must not serve as a witness.
            if !self.graph.contains_node(Vertex::Local(local)) {
                let in_domain = self.bits.domain(local, &problem.domains[local]);
                bdd = self.kernel.and(&bdd, &in_domain, UNLIMITED)?;
            }
            self.graph.add_edge(vertex, Vertex::Local(local), ());
        }
        Ok(Operand { vertex, bdd })
    }

    fn join_if_cheap(&mut self, a: &Operand, b: &Operand) -> Result<Option<Operand>, Stop> {
        let sizes = [a.bdd.size(), b.bdd.size()];
        // Most steps would only copy the larger one. The sweep visits just the part that it needs.
        if sizes[0].abs_diff(sizes[1]) > FEW_STEPS + CHEAP * sizes[0].min(sizes[1]) {
            return Ok(None);
        }
        match self.join(a, b, FEW_STEPS + CHEAP * (sizes[0] + sizes[1])) {
            Err(Stop::WorkSpent) => Ok(None),
            joined => joined.map(Some),
        }
    }

    /// The conjunction, which takes over the vertex of `a`. A join that stops changes nothing.
    fn join(&mut self, a: &Operand, b: &Operand, max_steps: usize) -> Result<Operand, Stop> {
        let finished = self.locals_only_in([a.vertex, b.vertex]);
        let bdd = if finished.is_empty() {
            self.kernel.and(&a.bdd, &b.bdd, max_steps)?
        } else {
            self.kernel.and_exists(&a.bdd, &b.bdd, max_steps, |bit| {
                self.bits
                    .owner(bit)
                    .is_some_and(|var| finished.contains(&Vertex::Local(var)))
            })?
        };
        let vertex = a.vertex;
        for local in self.graph.neighbors(b.vertex).collect::<Vec<_>>() {
            self.graph.add_edge(vertex, local, ());
        }
        for local in finished {
            self.graph.remove_node(local);
        }
        self.graph.remove_node(b.vertex);
        Ok(Operand { vertex, bdd })
    }

    fn locals_only_in(&self, operands: [Vertex; 2]) -> BTreeSet<Vertex> {
        let graph = &self.graph;
        operands
            .iter()
            .flat_map(|&operand| graph.neighbors(operand))
            .filter(|&local| graph.neighbors(local).all(|user| operands.contains(&user)))
            .collect()
    }
}
