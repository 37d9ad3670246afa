//! A diagram as the data of `regular` and of `mdd`.
//!
//! Here the nodes' indices within their levels become MiniZinc's numbers: from 1 at the root, level
//! by level.

use super::list::{declare_long, declare_rows};
use crate::base::budget::{Meter, Stop};
use crate::mdd::{Branch, Edge, Mdd, NodeIndex, edges};

/// The number of the terminal in the standard `mdd` global.
const TERMINAL: u32 = 0;
/// The state of `regular` that rejects.
const REJECT: i64 = 0;

/// A node with the numbers that MiniZinc has for it.
struct Numbered<'a> {
    /// From 1.
    level: usize,
    branches: &'a [Branch],
    /// The number of the first node of the level below.
    first_below: u32,
}

impl Numbered<'_> {
    /// The number of the node that has `index` in the level below. The terminal comes last.
    fn child(&self, index: NodeIndex) -> u32 {
        self.first_below + index.raw()
    }

    /// The state that follows on each of the symbols from 1 to `symbols`.
    fn transitions(&self, symbols: usize) -> Vec<i64> {
        let mut row = vec![REJECT; symbols];
        for branch in self.branches {
            debug_assert!(branch.lo >= 1);
            row[branch.lo as usize - 1..branch.hi as usize].fill(self.child(branch.to).into());
        }
        row
    }
}

/// The nodes in the order of their numbers.
fn numbered(mdd: &Mdd) -> impl Iterator<Item = Numbered<'_>> {
    let mut next = 1;
    let levels = mdd.levels().iter().zip(1..);
    levels.flat_map(move |(nodes, level)| {
        next += nodes.width() as u32;
        let first_below = next;
        nodes.nodes().map(move |branches| Numbered {
            level,
            branches,
            first_below,
        })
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
    let rows = numbered(mdd).map(|node| node.transitions(symbols));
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
    let levels = numbered(mdd).map(|node| node.level);
    declare_long(text, "int", &format!("{name}_level"), levels, meter)?;

    // The labels are written as they come, since they take far more room than the ends.
    let mut from = Vec::new();
    let mut to = Vec::new();
    let labels = numbered(mdd).zip(1_u32..).flat_map(|(node, number)| {
        let is_last = node.level == mdd.arity();
        let mut labels = Vec::new();
        for Edge { to: child, label } in edges(node.branches) {
            from.push(number);
            to.push(if is_last { TERMINAL } else { node.child(child) });
            labels.push(label);
        }
        labels
    });
    declare_long(text, "set of int", &format!("{name}_label"), labels, meter)?;
    declare_long(text, "int", &format!("{name}_from"), from, meter)?;
    declare_long(text, "int", &format!("{name}_to"), to, meter)
}
