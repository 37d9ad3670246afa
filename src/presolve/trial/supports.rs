//! What a solver's table would leave of some domains.

use rustc_hash::FxHashSet;

use crate::base::ranges::Ranges;
use crate::mdd::{Branch, Level, Mdd};

/// How many branches are gone through in the time of one simple propagator.
const BRANCHES_PER_STEP: usize = 8;

/// For each column, the values of the tuples that fit `domains`. `None` if no tuple does.
pub(super) fn supports(
    relation: &Mdd,
    domains: &[Ranges],
    work: &mut usize,
) -> Option<Vec<Ranges>> {
    let levels: Vec<(&Level, usize)> = relation
        .levels()
        .iter()
        .zip(relation.order().iter().copied())
        .collect();
    let mut reached = vec![vec![true]];
    for (depth, &(level, column)) in levels.iter().enumerate() {
        let width = levels.get(depth + 1).map_or(1, |next| next.0.width());
        let mut below = vec![false; width];
        for (_, branch) in open_branches(level, &reached[depth], &domains[column]) {
            below[branch.to.index()] = true;
        }
        reached.push(below);
    }

    let mut live = reached.pop()?;
    let mut supports = vec![Ranges::default(); domains.len()];
    for (&(level, column), reached) in levels.iter().zip(&reached).rev() {
        let mut live_above = vec![false; level.width()];
        let mut values = Values::default();
        let mut visited = 0;
        for (node, branch) in open_branches(level, reached, &domains[column]) {
            visited += 1;
            if live[branch.to.index()] {
                live_above[node] = true;
                values.insert((branch.lo, branch.hi));
            }
        }
        *work += 1 + (level.width() / 8 + visited) / BRANCHES_PER_STEP + values.len() / 4;
        supports[column] = Ranges::from_iter(values).intersect(domains[column].ranges());
        live = live_above;
    }
    (live == [true]).then_some(supports)
}

/// The branches of the nodes that are reached, with their nodes, if they have a value of `domain`.
fn open_branches<'a>(
    level: &'a Level,
    reached: &'a [bool],
    domain: &'a Ranges,
) -> impl Iterator<Item = (usize, &'a Branch)> {
    let nodes = level.nodes().enumerate().filter(|&(node, _)| reached[node]);
    nodes
        .flat_map(|(node, branches)| branches.iter().map(move |branch| (node, branch)))
        .filter(|(_, branch)| {
            let ranges = domain.ranges();
            let first = ranges.partition_point(|range| range.1 < branch.lo);
            ranges.get(first).is_some_and(|range| range.0 <= branch.hi)
        })
}

/// The values of some branches. A level has thousands of branches over a few values, so repeats
/// are left out before they are sorted.
type Values = FxHashSet<(i64, i64)>;
