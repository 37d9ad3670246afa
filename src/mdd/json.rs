//! The stored form of a diagram. Reading trusts nothing: it checks the shape and reduces again.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::builder::{Builder, Node};
use super::{Branch, Mdd};
use crate::base::ranges::INF;

#[derive(Serialize, Deserialize)]
struct Stored {
    order: Vec<usize>,
    empty: bool,
    /// By level and by node, the branches as `[lo, hi, target]`.
    levels: Vec<Vec<Vec<(i64, i64, u32)>>>,
}

impl Stored {
    fn check(self) -> Result<Mdd, String> {
        let mut columns = self.order.clone();
        columns.sort_unstable();
        if !columns.into_iter().eq(0..self.levels.len()) {
            return Err("`order` must name each column once, one for each level".into());
        }
        let mut builder = Builder::default();
        let mut below = vec![Node::TERMINAL];
        for (depth, level) in self.levels.iter().enumerate().rev() {
            let mut nodes = Vec::with_capacity(level.len());
            for (index, branches) in level.iter().enumerate() {
                let valid = |&(lo, hi, to): &(i64, i64, u32)| {
                    -INF < lo && lo <= hi && hi < INF && (to as usize) < below.len()
                };
                if !branches.iter().all(valid)
                    || branches.windows(2).any(|pair| pair[0].1 >= pair[1].0)
                {
                    return Err(format!(
                        "node {index} of level {depth} needs ascending, disjoint ranges that lead to the next level"
                    ));
                }
                nodes.push(builder.node(branches.iter().map(|&(lo, hi, to)| Branch {
                    lo,
                    hi,
                    to: below[to as usize],
                })));
            }
            below = nodes;
        }
        match below[..] {
            _ if self.empty && self.levels.iter().all(Vec::is_empty) => {
                Ok(builder.finish(Node::EMPTY, self.order))
            }
            [root] if !self.empty => Ok(builder.finish(root, self.order)),
            _ => {
                Err("the first level must hold the root alone, and an empty diagram no node".into())
            }
        }
    }
}

impl Serialize for Mdd {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let node = |branches: &[Branch]| {
            branches
                .iter()
                .map(|branch| (branch.lo, branch.hi, branch.to))
                .collect()
        };
        let levels = self
            .levels
            .iter()
            .map(|level| level.nodes().map(node).collect())
            .collect();
        Stored {
            order: self.order.clone(),
            empty: self.empty,
            levels,
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Mdd {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Stored::deserialize(deserializer)?
            .check()
            .map_err(serde::de::Error::custom)
    }
}
