//! Gives every tuple a path, for a call that may be false.

use std::sync::Arc;

use super::Weighted;
use crate::base::ranges::{INF, Ranges};
use crate::diagram::mdd::builder::{Builder, Node};
use crate::diagram::mdd::{Branch, NodeIndex};

/// A level that has been built.
struct Layer {
    nodes: Vec<Node>,
    /// The node from which every tuple is refused, at no cost.
    refusing: Node,
}

impl Weighted {
    /// The same with one more column after all others, which is 1 on its paths. The other tuples of
    /// `universes`, which has one for each column, get a path with a 0 there.
    pub fn completed(&self, universes: &[Ranges]) -> Self {
        let mut builder = Builder::default();
        let end = weighing(&mut builder, 0, Node::TERMINAL);
        let mut below = Layer {
            nodes: vec![builder.node([Branch::single(1, end)])],
            refusing: builder.node([Branch::single(0, end)]),
        };
        for (depth, width) in self.widths().into_iter().enumerate().rev() {
            let universe = &universes[self.columns[depth]];
            let refusal = weighing(&mut builder, 0, below.refusing);
            let mut nodes = Vec::new();
            for node in (0..width).map(NodeIndex::new) {
                let mut branches = Vec::new();
                for step in self.steps_from(depth, node) {
                    let next = below.nodes[step.values.to.index()];
                    let weighed = weighing(&mut builder, step.weight, next);
                    branches.push(step.values.leading_to(weighed));
                }
                nodes.push(builder.node(filled(branches, universe, refusal)));
            }
            let refusing = builder.node(filled(Vec::new(), universe, refusal));
            below = Layer { nodes, refusing };
        }
        let steps = builder.finish(below.nodes[0], (0..self.steps.arity() + 2).collect());
        let mut columns = self.columns.clone();
        columns.insert(self.depth(), self.arity());
        let mut completed = Self {
            steps: Arc::new(steps),
            columns,
            allowed: Ranges::all(),
            spans: Vec::new(),
        };
        completed.spans = completed
            .find_spans(INF)
            .expect("a total is a part of a small one");
        completed
    }
}

fn weighing(builder: &mut Builder, weight: i64, next: Node) -> Node {
    builder.node([Branch::single(weight, next)])
}

/// `branches`, and one to `to` for each value of `universe` that they lack.
fn filled(mut branches: Vec<Branch<Node>>, universe: &Ranges, to: Node) -> Vec<Branch<Node>> {
    let present: Ranges = branches.iter().map(|it| (it.lo, it.hi)).collect();
    for &(lo, hi) in present.complement().intersect(universe.ranges()).ranges() {
        branches.push(Branch { lo, hi, to });
    }
    branches.sort_unstable_by_key(|branch| branch.lo);
    branches
}
