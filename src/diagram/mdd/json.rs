//! The stored form of a diagram. Reading trusts nothing: it checks the shape and reduces again.

use std::fmt;
use std::time::Duration;

use serde::de::{DeserializeSeed, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::algebra::{Draft, Gauge};
use super::branch::are_ascending;
use super::invariant::is_permutation;
use super::{Branch, Level, Mdd, NodeIndex};
use crate::base::budget::{Budget, Stop};
use crate::base::ranges::INF;

/// It borrows its levels to be written, and owns them once it is read.
#[derive(Serialize, Deserialize)]
pub(crate) struct Stored<Levels = Vec<Level>> {
    order: Vec<usize>,
    empty: bool,
    levels: Levels,
}

/// `[lo, hi, to]`.
#[derive(Serialize, Deserialize)]
struct StoredBranch(i64, i64, u32);

impl Stored {
    /// The diagram, or what is wrong with it.
    pub fn into_mdd(self, budget: &Budget) -> Result<Result<Mdd, String>, Stop> {
        if let Err(fault) = self.check() {
            return Ok(Err(fault));
        }
        if self.empty {
            return Ok(Ok(Mdd::without_tuples(self.order)));
        }
        let draft = Draft::with_terminal(self.order, self.levels);
        draft.finish(&mut Gauge::new(budget)).map(Ok)
    }

    fn check(&self) -> Result<(), String> {
        if !is_permutation(&self.order, self.levels.len()) {
            return Err("`order` must name each column once, one for each level".into());
        }
        let mut width_below = 1;
        for (depth, level) in self.levels.iter().enumerate().rev() {
            if let Some(index) = level.nodes().position(|node| !is_sound(node, width_below)) {
                return Err(format!(
                    "node {index} of level {depth} needs ascending, disjoint ranges \
                     that lead to the next level"
                ));
            }
            width_below = level.width();
        }
        let has_nodes = self.levels.iter().any(|level| level.width() > 0);
        if (self.empty && has_nodes) || (!self.empty && width_below != 1) {
            let fault = "the first level must hold the root alone, and an empty diagram no node";
            return Err(fault.into());
        }
        Ok(())
    }
}

/// Whether a node's branches are finite, ascend, and lead to nodes of the level below.
fn is_sound(node: &[Branch], width_below: usize) -> bool {
    let mut branches = node.iter();
    branches.all(|it| -INF < it.lo && it.hi < INF && it.to < width_below) && are_ascending(node)
}

struct StoredNode<'a>(&'a [Branch]);

impl Serialize for StoredNode<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let branches = self.0.iter();
        serializer.collect_seq(branches.map(|it| StoredBranch(it.lo, it.hi, it.to.raw())))
    }
}

impl Serialize for Level {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.nodes().map(StoredNode))
    }
}

/// Reads a list of nodes straight into a level, since a list for each node takes twice the time.
struct LevelReader;

/// Reads a list of branches.
struct NodeReader<'a>(&'a mut Vec<Branch>);

impl<'de> Visitor<'de> for LevelReader {
    type Value = Level;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a list of nodes")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut nodes: A) -> Result<Level, A::Error> {
        let mut level = Level::default();
        let mut branches = Vec::new();
        while nodes
            .next_element_seed(NodeReader(&mut branches))?
            .is_some()
        {
            level.push_node(branches.drain(..));
        }
        Ok(level)
    }
}

impl<'de> Visitor<'de> for NodeReader<'_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a list of branches")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut branches: A) -> Result<(), A::Error> {
        while let Some(StoredBranch(lo, hi, to)) = branches.next_element()? {
            let to = NodeIndex::from_raw(to);
            self.0.push(Branch { lo, hi, to });
        }
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for NodeReader<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de> Deserialize<'de> for Level {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(LevelReader)
    }
}

impl Serialize for Mdd {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let stored = Stored {
            order: self.order().to_vec(),
            empty: self.is_empty(),
            levels: self.levels(),
        };
        stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Mdd {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored: Stored = Stored::deserialize(deserializer)?;
        let mdd = stored.into_mdd(&Budget::new(Duration::MAX, u64::MAX));
        let mdd = mdd.unwrap_or_else(|stop| Err(stop.to_string()));
        mdd.map_err(serde::de::Error::custom)
    }
}
