//! The stored form of a diagram. Reading trusts nothing: it checks the shape and reduces again.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::branch::are_ascending;
use super::builder::{Builder, Node};
use super::invariant::is_permutation;
use super::{Branch, Level, Mdd};
use crate::base::ranges::INF;

#[derive(Serialize, Deserialize)]
struct Stored {
    order: Vec<usize>,
    empty: bool,
    levels: Vec<Vec<StoredNode>>,
}

type StoredNode = Vec<StoredBranch>;

/// `[lo, hi, to]`.
#[derive(Serialize, Deserialize)]
struct StoredBranch(i64, i64, u32);

impl Stored {
    fn of(mdd: &Mdd) -> Self {
        Self {
            order: mdd.order().to_vec(),
            empty: mdd.is_empty(),
            levels: mdd.levels.iter().map(store_level).collect(),
        }
    }

    fn into_mdd(self) -> Result<Mdd, String> {
        if !is_permutation(&self.order, self.levels.len()) {
            return Err("`order` must name each column once, one for each level".into());
        }
        let mut builder = Builder::default();
        let top = self.build_levels(&mut builder)?;
        let has_nodes = self.levels.iter().any(|level| !level.is_empty());
        match top[..] {
            _ if self.empty && !has_nodes => Ok(builder.finish(Node::EMPTY, self.order)),
            [root] if !self.empty => Ok(builder.finish(root, self.order)),
            _ => {
                Err("the first level must hold the root alone, and an empty diagram no node".into())
            }
        }
    }

    /// Builds the levels from the last to the first, and returns the nodes of the first.
    fn build_levels(&self, builder: &mut Builder) -> Result<Vec<Node>, String> {
        let mut below = vec![Node::TERMINAL];
        for (depth, level) in self.levels.iter().enumerate().rev() {
            let mut nodes = Vec::with_capacity(level.len());
            for (index, node) in level.iter().enumerate() {
                let Some(branches) = read_node(node, &below) else {
                    return Err(format!(
                        "node {index} of level {depth} needs ascending, disjoint ranges \
                         that lead to the next level"
                    ));
                };
                nodes.push(builder.node(branches));
            }
            below = nodes;
        }
        Ok(below)
    }
}

fn store_level(level: &Level) -> Vec<StoredNode> {
    level.nodes().map(store_node).collect()
}

fn store_node(node: &[Branch]) -> StoredNode {
    node.iter()
        .map(|branch| StoredBranch(branch.lo, branch.hi, branch.to.raw()))
        .collect()
}

/// The node's branches, if they are finite, ascend, and lead to nodes of `below`.
fn read_node(node: &[StoredBranch], below: &[Node]) -> Option<Vec<Branch<Node>>> {
    let mut branches = Vec::with_capacity(node.len());
    for &StoredBranch(lo, hi, to) in node {
        if lo <= -INF || hi >= INF {
            return None;
        }
        let to = *below.get(to as usize)?;
        branches.push(Branch { lo, hi, to });
    }
    are_ascending(&branches).then_some(branches)
}

impl Serialize for Mdd {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Stored::of(self).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Mdd {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Stored::deserialize(deserializer)?
            .into_mdd()
            .map_err(serde::de::Error::custom)
    }
}
