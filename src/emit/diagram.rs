//! A diagram as the data of `regular` and of `mdd`, and the total diagram of a reified call.
//!
//! Here the nodes' indices within their levels become MiniZinc's numbers: from 1 at the root, level by level.

use super::list::{declare, declare_rows};
use crate::base::ranges::Ranges;
use crate::mdd::builder::{Builder, Node};
use crate::mdd::{Branch, Mdd, edges};

/// Each node's branches, with its level from 1 and the number of the first node of the level below.
fn numbered(mdd: &Mdd) -> impl Iterator<Item = (usize, &[Branch], usize)> {
    let mut below = 1;
    mdd.levels()
        .iter()
        .zip(1..)
        .flat_map(move |(level, depth)| {
            below += level.width();
            let below = below;
            level.nodes().map(move |branches| (depth, branches, below))
        })
}

/// The transition matrix of a diagram over symbols from 1. The terminal is the last state.
pub(super) fn write_transitions(text: &mut String, name: &str, mdd: &Mdd) {
    let symbols = mdd
        .levels()
        .iter()
        .flat_map(|level| level.branches())
        .map(|branch| branch.hi)
        .max()
        .unwrap_or(1) as usize;
    let row = |(_, branches, below): (usize, &[Branch], usize)| {
        let mut row = vec![0; symbols];
        branches.iter().for_each(|branch| {
            row[branch.lo as usize - 1..branch.hi as usize]
                .fill((below + branch.to as usize) as i64)
        });
        row
    };
    declare_rows(text, name, numbered(mdd).map(row).chain([vec![0; symbols]]));
}

/// The arrays of the standard `mdd` global, in which the terminal is node 0.
pub(super) fn write_layout(text: &mut String, name: &str, mdd: &Mdd) {
    let (mut from, mut to, terminal) = (Vec::new(), Vec::new(), mdd.nodes() + 1);
    declare(
        text,
        "int",
        &format!("{name}_level"),
        numbered(mdd).map(|node| node.0),
    );
    let labels = numbered(mdd)
        .zip(1_u32..)
        .flat_map(|((_, branches, below), node)| {
            let edges = edges(branches);
            from.extend(edges.iter().map(|_| node));
            to.extend(
                edges
                    .iter()
                    .map(|edge| ((below + edge.0 as usize) % terminal) as u32),
            );
            edges.into_iter().map(|edge| edge.1)
        });
    declare(text, "set of int", &format!("{name}_label"), labels);
    declare(text, "int", &format!("{name}_from"), from);
    declare(text, "int", &format!("{name}_to"), to);
}

/// The diagram over one more column, the last, which is 1 for the tuples of `mdd` and 0 for all others in `universes`.
pub(super) fn total(mdd: &Mdd, universes: &[Ranges]) -> Mdd {
    let mut builder = Builder::default();
    let [mut rejecting, accepting] = [0, 1].map(|truth| {
        builder.node([Branch {
            lo: truth,
            hi: truth,
            to: Node::TERMINAL,
        }])
    });
    let mut below = vec![accepting];
    for (level, &column) in mdd.levels().iter().zip(mdd.order()).rev() {
        let mut complete = |branches: &[Branch]| {
            let missing = branches
                .iter()
                .map(|branch| (branch.lo, branch.hi))
                .collect::<Ranges>()
                .complement()
                .intersect(universes[column].ranges());
            let mut all: Vec<_> = branches
                .iter()
                .map(|branch| Branch {
                    lo: branch.lo,
                    hi: branch.hi,
                    to: below[branch.to as usize],
                })
                .collect();
            all.extend(missing.ranges().iter().map(|&(lo, hi)| Branch {
                lo,
                hi,
                to: rejecting,
            }));
            all.sort_unstable_by_key(|branch| branch.lo);
            builder.node(all)
        };
        (below, rejecting) = (level.nodes().map(&mut complete).collect(), complete(&[]));
    }
    builder.finish(
        below.first().copied().unwrap_or(rejecting),
        mdd.order().iter().copied().chain([mdd.arity()]).collect(),
    )
}
