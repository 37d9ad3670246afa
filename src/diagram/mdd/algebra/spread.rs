//! Lets a value that stands for any value be each of them.

use index_vec::{IndexVec, index_vec};

use super::Gauge;
use crate::base::budget::Stop;
use crate::base::ranges::Ranges;
use crate::base::threads::deep;
use crate::diagram::mdd::builder::{Builder, Node};
use crate::diagram::mdd::sweep::Sweep;
use crate::diagram::mdd::{Branch, Mdd, NodeIndex};

/// A `value` that stands for all of `meanings`, of which it is none.
#[derive(Clone)]
pub(crate) struct Wildcard {
    pub value: i64,
    pub meanings: Ranges,
}

impl Mdd {
    /// The tuples that these stand for, given the wildcard of each column that has one.
    pub(crate) fn spread(
        &self,
        wildcards: &[Option<Wildcard>],
        gauge: &mut Gauge,
    ) -> Result<Self, Stop> {
        if self.is_empty() {
            return Ok(self.clone());
        }
        deep(|| {
            let mut builder = Builder::default();
            let mut below: IndexVec<NodeIndex, Node> = index_vec![Node::TERMINAL];
            for (column, level) in self.columns_and_levels().rev() {
                let mut images = IndexVec::with_capacity(level.width());
                for node in level.nodes() {
                    let branches = node.iter().map(|it| it.leading_to(below[it.to]));
                    let mut sweep = Sweep::new(overlapping(branches, wildcards[column].as_ref()));
                    let mut disjoint = Vec::new();
                    while let Some(piece) = sweep.next_piece() {
                        gauge.tick(piece.to.len(), column, builder.load())?;
                        let children = piece.to.iter().map(|branch| branch.to).collect();
                        disjoint.push(piece.leading_to(builder.union(children, &mut gauge.meter)?));
                    }
                    images.push(builder.node(disjoint));
                }
                below = images;
            }
            Ok(builder.finish(below[NodeIndex::ROOT], self.order().to_vec()))
        })
    }
}

/// The branches of a node, with the meanings of the wildcard in its place.
fn overlapping(
    branches: impl Iterator<Item = Branch<Node>>,
    wildcard: Option<&Wildcard>,
) -> Vec<Branch<Node>> {
    let mut all = Vec::new();
    for Branch { lo, hi, to } in branches {
        match wildcard.filter(|it| (lo..=hi).contains(&it.value)) {
            // The branch's other values are among the meanings.
            Some(wildcard) => {
                let meanings = wildcard.meanings.ranges().iter();
                all.extend(meanings.map(|&(lo, hi)| Branch { lo, hi, to }));
            }
            None => all.push(Branch { lo, hi, to }),
        }
    }
    all
}
