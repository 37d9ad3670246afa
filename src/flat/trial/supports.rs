//! What a solver's table would leave of some domains.

use crate::base::ranges::Ranges;
use crate::diagram::mdd::{Branch, Level, Mdd};
use crate::flat::thresholds::BRANCHES_PER_STEP;

/// The branches of one level that are reached and have a value of its domain, each with its node.
type Open<'a> = Vec<(usize, &'a Branch)>;

/// For each column, the values of the tuples that fit `domains`. `None` if no tuple does.
pub(super) fn supports(
    relation: &Mdd,
    domains: &[Ranges],
    work: &mut usize,
) -> Option<Vec<Ranges>> {
    let levels = relation.levels();
    let mut reached = vec![true];
    let mut opened = Vec::new();
    for (depth, (level, &column)) in levels.iter().zip(relation.order()).enumerate() {
        let open = open_branches(level, &reached, &domains[column], work);
        reached = vec![false; levels.get(depth + 1).map_or(1, Level::width)];
        for (_, branch) in &open {
            reached[branch.to.index()] = true;
        }
        opened.push((level, column, open));
    }

    let mut live = reached;
    let mut supports = vec![Ranges::default(); domains.len()];
    for (level, column, mut open) in opened.into_iter().rev() {
        open.retain(|(_, branch)| live[branch.to.index()]);
        live = vec![false; level.width()];
        for &(node, _) in &open {
            live[node] = true;
        }
        supports[column] = values(&open, &domains[column]);
    }
    (live == [true]).then_some(supports)
}

fn open_branches<'a>(
    level: &'a Level,
    reached: &[bool],
    domain: &Ranges,
    work: &mut usize,
) -> Open<'a> {
    let ranges = domain.ranges();
    let mut open = Vec::new();
    let mut visited = level.width() / 8;
    for (node, branches) in level.nodes().enumerate() {
        if !reached[node] {
            continue;
        }
        visited += branches.len();
        // Both lists ascend, so they are gone through side by side.
        let mut next = 0;
        for branch in branches {
            while ranges.get(next).is_some_and(|range| range.1 < branch.lo) {
                next += 1;
            }
            match ranges.get(next) {
                Some(range) if range.0 <= branch.hi => open.push((node, branch)),
                Some(_) => {}
                None => break,
            }
        }
    }
    *work += 1 + visited / BRANCHES_PER_STEP;
    open
}

/// The values that `domain` shares with some branches.
fn values(open: &Open<'_>, domain: &Ranges) -> Ranges {
    let (lo, hi) = domain.bounds();
    let spans = open.iter().map(|(_, it)| (it.lo.max(lo), it.hi.min(hi)));
    if hi.abs_diff(lo) >= 4 * open.len() as u64 {
        return Ranges::from_iter(spans).intersect(domain.ranges());
    }
    // A level has thousands of branches over a few values, so only the longest from each is sorted.
    let mut ends = vec![None; hi.abs_diff(lo) as usize + 1];
    for (start, end) in spans {
        let known = &mut ends[start.abs_diff(lo) as usize];
        *known = Some(end).max(*known);
    }
    let longest = (lo..)
        .zip(ends)
        .filter_map(|(start, end)| Some((start, end?)));
    Ranges::from_iter(longest).intersect(domain.ranges())
}
