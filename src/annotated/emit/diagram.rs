//! A diagram as the data of `regular` and of `mdd`.
//!
//! Here the nodes' indices within their levels become MiniZinc's numbers: from 1 at the root, level
//! by level.

use std::iter::repeat_n;

use super::list::{declare_long, declare_rows};
use crate::base::budget::{Meter, Stop};
use crate::diagram::mdd::{Branch, Level, Mdd, NodeIndex};

/// The number of the terminal in the standard `mdd` global.
const TERMINAL: u32 = 0;
/// The state of `regular` that rejects.
const REJECT: i64 = 0;

/// A level with the numbers that MiniZinc has for it.
#[derive(Clone, Copy)]
struct Numbered<'a> {
    nodes: &'a Level,
    /// From 1.
    level: usize,
    /// The number of its first node.
    first: u32,
}

impl Numbered<'_> {
    /// The number of the node that has `index` in this level.
    fn node(self, index: NodeIndex) -> u32 {
        self.first + index.raw()
    }

    /// The number of the node that has `index` in the level below. The terminal comes last.
    fn child(self, index: NodeIndex) -> u32 {
        self.node(index) + self.nodes.width() as u32
    }

    /// The state that follows on each of the symbols from 1 to `symbols`, by a node's `branches`.
    fn transitions(self, branches: &[Branch], symbols: usize) -> Vec<i64> {
        let mut row = vec![REJECT; symbols];
        for branch in branches {
            debug_assert!(branch.lo >= 1);
            row[branch.lo as usize - 1..branch.hi as usize].fill(self.child(branch.to).into());
        }
        row
    }
}

/// The levels from the root down.
fn numbered(mdd: &Mdd) -> impl Iterator<Item = Numbered<'_>> {
    let mut next = 1;
    let levels = mdd.levels().iter().zip(1..);
    levels.map(move |(nodes, level)| {
        let first = next;
        next += nodes.width() as u32;
        Numbered {
            nodes,
            level,
            first,
        }
    })
}

/// The transition matrix of a diagram over symbols from 1. The terminal is the last state.
pub(super) fn write_transitions(
    text: &mut String,
    name: &str,
    mdd: &Mdd,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let branches = mdd.levels().iter().flat_map(|level| level.branches());
    let symbols = branches.map(|branch| branch.hi).max().unwrap_or(1) as usize;
    let rows = numbered(mdd).flat_map(|level| {
        let nodes = level.nodes.nodes();
        nodes.map(move |branches| level.transitions(branches, symbols))
    });
    let terminal = vec![REJECT; symbols];
    declare_rows(text, name, rows.chain([terminal]), meter)
}

/// The arrays of the standard `mdd` global.
pub(super) fn write_layout(
    text: &mut String,
    name: &str,
    mdd: &Mdd,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let levels = numbered(mdd).flat_map(|it| repeat_n(it.level, it.nodes.width()));
    declare_long(text, "int", &format!("{name}_level"), levels, meter)?;

    // The labels are written as they come, since they take far more room than the ends.
    let mut from = Vec::new();
    let mut to = Vec::new();
    let edges = numbered(mdd).flat_map(|level| level.nodes.edges().map(move |edge| (level, edge)));
    let labels = edges.map(|(level, edge)| {
        let is_last = level.level == mdd.arity();
        from.push(level.node(edge.from));
        to.push(if is_last {
            TERMINAL
        } else {
            level.child(edge.to)
        });
        edge.label
    });
    declare_long(text, "set of int", &format!("{name}_label"), labels, meter)?;
    declare_long(text, "int", &format!("{name}_from"), from, meter)?;
    declare_long(text, "int", &format!("{name}_to"), to, meter)
}
