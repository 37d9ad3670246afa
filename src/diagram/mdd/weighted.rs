//! A diagram with costs on its arcs, for a relation in which one column is a sum over the others.
//!
//! With that column as a level, each node would have to remember the sum so far. Here it does not,
//! as in de Uña et al., "Compiling CP subproblems to MDDs and d-DNNFs" (2019).
//!
//! Invariant: `steps` has two levels for each other column, in the order of its own columns. The
//! first decides the column. On the second each node has one value, the weight of the arc into it.
//! So a path has one total, and all that works on an [`Mdd`] works on `steps`.

mod complete;
mod sums;

use std::sync::Arc;

use index_vec::IndexVec;

use super::algebra::Gauge;
use super::{Branch, Mdd, NodeIndex};
use crate::base::budget::Stop;
use crate::base::ranges::{INF, Ranges};

#[derive(Clone, Debug)]
pub(crate) struct Weighted {
    steps: Arc<Mdd>,
    /// The relation's column at each depth, and then the one that is the cost.
    columns: Vec<usize>,
    /// The costs that a tuple may have.
    allowed: Ranges,
    /// For each depth and then for the terminal, the totals from each node on.
    spans: Vec<IndexVec<NodeIndex, Span>>,
}

/// The cheapest and the dearest of some paths.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Span {
    pub cheapest: i64,
    pub dearest: i64,
}

/// Some values that lead from a node to the next at one cost.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub values: Branch,
    pub weight: i64,
}

impl Weighted {
    /// `None` if `steps` is empty or breaks the invariant, or if a total is too large.
    pub fn new(steps: Arc<Mdd>, columns: Vec<usize>, allowed: Ranges) -> Option<Self> {
        let mut weight_levels = steps.levels().iter().skip(1).step_by(2);
        let is_sound = !steps.is_empty()
            && steps.order().is_sorted()
            && steps.arity() + 2 == 2 * columns.len()
            && super::invariant::is_permutation(&columns, columns.len())
            && weight_levels.all(|level| level.nodes().all(has_one_value));
        if !is_sound {
            return None;
        }
        let mut weighted = Self {
            steps,
            columns,
            allowed,
            spans: Vec::new(),
        };
        weighted.spans = weighted.find_spans(INF / 4)?;
        Some(weighted)
    }

    pub fn steps(&self) -> &Arc<Mdd> {
        &self.steps
    }

    /// The number of columns, with the cost.
    pub fn arity(&self) -> usize {
        self.columns.len()
    }

    /// The number of levels, which is that of the other columns.
    pub fn depth(&self) -> usize {
        self.columns.len() - 1
    }

    /// The column at each depth, and then the cost.
    pub fn order(&self) -> &[usize] {
        &self.columns
    }

    pub fn cost_column(&self) -> usize {
        self.columns[self.depth()]
    }

    pub fn allowed(&self) -> &Ranges {
        &self.allowed
    }

    pub fn widths(&self) -> Vec<usize> {
        self.steps.widths().into_iter().step_by(2).collect()
    }

    pub fn nodes(&self) -> usize {
        self.widths().iter().sum()
    }

    /// The number of pairs of nodes with a weight.
    pub fn edges(&self) -> usize {
        let levels = self.steps.levels().chunks(2);
        levels.map(|it| it[0].edge_count(it[1].width())).sum()
    }

    /// The number of values on all edges.
    pub fn arcs(&self) -> u64 {
        let levels = self.steps.levels().iter().step_by(2);
        let branches = levels.flat_map(|level| level.branches());
        branches.map(|branch| branch.size()).sum()
    }

    /// What leaves a node.
    pub fn steps_from(&self, depth: usize, node: NodeIndex) -> impl Iterator<Item = Step> {
        let levels = &self.steps.levels()[2 * depth..];
        levels[0].node(node).iter().map(|branch| {
            let weighing = levels[1].node(branch.to)[0];
            Step {
                values: branch.leading_to(weighing.to),
                weight: weighing.lo,
            }
        })
    }

    /// The totals from each node at `depth` on. The terminal is below the last level.
    pub fn spans_at(&self, depth: usize) -> &IndexVec<NodeIndex, Span> {
        &self.spans[depth]
    }

    /// The totals of all paths.
    pub fn span(&self) -> Span {
        self.spans[0][NodeIndex::ROOT]
    }

    /// Whether every path is a tuple, because no total is ruled out.
    pub fn allows_every_path(&self) -> bool {
        let Span { cheapest, dearest } = self.span();
        self.allowed.intersect(&[(cheapest, dearest)]).ranges() == [(cheapest, dearest)]
    }

    /// The total of the path that `tuple` spells, whatever it has for the cost.
    pub fn total_of(&self, tuple: &[i64]) -> Option<i64> {
        let mut node = NodeIndex::ROOT;
        let mut total = 0;
        for depth in 0..self.depth() {
            let value = tuple[self.columns[depth]];
            let mut steps = self.steps_from(depth, node);
            let step = steps.find(|it| (it.values.lo..=it.values.hi).contains(&value))?;
            total += step.weight;
            node = step.values.to;
        }
        Some(total)
    }

    pub fn contains(&self, tuple: &[i64]) -> bool {
        let cost = tuple[self.cost_column()];
        self.allowed.contains(cost) && self.total_of(tuple) == Some(cost)
    }

    /// The relation's tuple for a tuple of `steps`.
    pub fn tuple_of(&self, path: &[i64]) -> Vec<i64> {
        let mut tuple = vec![0; self.arity()];
        for (step, &column) in path.chunks(2).zip(&self.columns) {
            tuple[column] = step[0];
            tuple[self.cost_column()] += step[1];
        }
        tuple
    }

    /// The paths as a diagram over the other columns, which keep their order.
    pub fn paths(&self, gauge: &mut Gauge) -> Result<Mdd, Stop> {
        let mut depths: Vec<usize> = (0..self.depth()).collect();
        depths.sort_by_key(|&depth| self.columns[depth]);
        let kept: Vec<usize> = depths.iter().map(|depth| 2 * depth).collect();
        self.steps.project(&kept, gauge)
    }

    /// `None` if a total is as far from zero as `limit`.
    fn find_spans(&self, limit: i64) -> Option<Vec<IndexVec<NodeIndex, Span>>> {
        let mut upwards = vec![IndexVec::from_vec(vec![Span::default()])];
        for (depth, width) in self.widths().into_iter().enumerate().rev() {
            let below = &upwards[upwards.len() - 1];
            let mut spans = IndexVec::new();
            for node in (0..width).map(NodeIndex::new) {
                let steps = self.steps_from(depth, node);
                let each = steps.map(|step| below[step.values.to].after(step.weight));
                spans.push(
                    each.reduce(Span::joined)
                        .filter(|span| span.is_within(limit))?,
                );
            }
            upwards.push(spans);
        }
        upwards.reverse();
        Some(upwards)
    }
}

impl Span {
    /// The totals of the same paths after a prefix of this weight.
    fn after(self, weight: i64) -> Self {
        Self {
            cheapest: self.cheapest + weight,
            dearest: self.dearest + weight,
        }
    }

    fn joined(self, other: Self) -> Self {
        Self {
            cheapest: self.cheapest.min(other.cheapest),
            dearest: self.dearest.max(other.dearest),
        }
    }

    fn is_within(&self, limit: i64) -> bool {
        -limit < self.cheapest && self.dearest < limit
    }
}

fn has_one_value(node: &[Branch]) -> bool {
    matches!(node, [only] if only.lo == only.hi)
}
