//! What takes the sums of prefixes: the plain diagram, its size, and a count within bounds.

use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Span, Weighted};
use crate::base::budget::{Load, Meter, Stop, Widest, map_growth};
use crate::diagram::mdd::builder::{Builder, Node};
use crate::diagram::mdd::count::Masses;
use crate::diagram::mdd::pace::Unlimited;
use crate::diagram::mdd::{Branch, Depth, Mdd, NodeIndex};

/// A node, and the total of a prefix that leads to it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    node: NodeIndex,
    sum: i64,
}

/// Which completions of a state have an allowed cost, as far as their bounds tell.
#[derive(PartialEq)]
enum Fit {
    All,
    Some,
    None,
}

impl State {
    const ROOT: Self = Self {
        node: NodeIndex::ROOT,
        sum: 0,
    };
}

impl Weighted {
    /// Whether the plain diagram, with the cost for its last level, has about `nodes` or fewer.
    pub fn is_plain_within(&self, nodes: usize) -> bool {
        let mut states = FxHashSet::from_iter([State::ROOT]);
        let mut total = 0;
        for depth in 0..self.depth() {
            let mut below = FxHashSet::default();
            for &state in &states {
                below.extend(self.successors(depth, state).map(|branch| branch.to));
                if total + below.len() > nodes {
                    return false;
                }
            }
            total += below.len();
            states = below;
        }
        true
    }

    /// The exact number of tuples, unless that takes more than `most_states` on a level.
    pub fn count(&self, most_states: usize) -> Option<BigUint> {
        let Ok(Masses { suffixes, .. }) = Masses::uniform(&self.steps, &mut Unlimited);
        let mut count = BigUint::ZERO;
        let mut prefixes = FxHashMap::from_iter([(State::ROOT, BigUint::from(1_u8))]);
        for depth in 0..=self.depth() {
            let mut below = FxHashMap::<State, BigUint>::default();
            for (state, ways) in prefixes {
                match self.fit(depth, state) {
                    Fit::All => count += ways * &suffixes[Depth::new(2 * depth)][state.node],
                    Fit::None => {}
                    Fit::Some if below.len() > most_states => return None,
                    Fit::Some => {
                        for branch in self.successors(depth, state) {
                            *below.entry(branch.to).or_default() += &ways * branch.size();
                        }
                    }
                }
            }
            prefixes = below;
        }
        Some(count)
    }

    /// The plain diagram. Needs a deep stack.
    pub fn to_plain(&self, meter: &mut Meter) -> Result<Mdd, Stop> {
        let mut expansion = Expansion {
            weighted: self,
            builder: Builder::default(),
            known: vec![FxHashMap::default(); self.depth()],
        };
        let root = expansion.node(0, State::ROOT, meter).inspect_err(|_| {
            let levels = self.columns.iter().zip(&expansion.known);
            for (&column, known) in levels {
                let nodes = known.len();
                meter.budget().report_width(Widest {
                    is_growing: None,
                    column,
                    nodes,
                });
            }
        })?;
        Ok(expansion.builder.finish(root, self.columns.clone()))
    }

    /// The states below one, without those that cannot end in an allowed cost.
    fn successors(&self, depth: usize, state: State) -> impl Iterator<Item = Branch<State>> {
        let all = self.steps_from(depth, state.node).map(move |step| {
            step.values.leading_to(State {
                node: step.values.to,
                sum: state.sum + step.weight,
            })
        });
        all.filter(move |branch| self.fit(depth + 1, branch.to) != Fit::None)
    }

    fn fit(&self, depth: usize, state: State) -> Fit {
        let Span { cheapest, dearest } = self.spans[depth][state.node].after(state.sum);
        let allowed = self.allowed.intersect(&[(cheapest, dearest)]);
        match allowed.ranges() {
            [] => Fit::None,
            &[whole] if whole == (cheapest, dearest) => Fit::All,
            _ => Fit::Some,
        }
    }
}

struct Expansion<'a> {
    weighted: &'a Weighted,
    builder: Builder,
    /// For each depth, the node of each state that has been finished.
    known: Vec<FxHashMap<State, Node>>,
}

impl Expansion<'_> {
    fn node(&mut self, depth: usize, state: State, meter: &mut Meter) -> Result<Node, Stop> {
        let Some(known) = self.known.get(depth) else {
            let cost = Branch::single(state.sum, Node::TERMINAL);
            return Ok(self.builder.node([cost]));
        };
        if let Some(&node) = known.get(&state) {
            return Ok(node);
        }
        meter.tick_with(1, || Load {
            nodes: self.builder.len(),
            growth: self.builder.load().growth + map_growth(known),
        })?;
        let mut branches = Vec::new();
        for branch in self.weighted.successors(depth, state) {
            branches.push(branch.leading_to(self.node(depth + 1, branch.to, meter)?));
        }
        let node = self.builder.node(branches);
        self.known[depth].insert(state, node);
        Ok(node)
    }
}
