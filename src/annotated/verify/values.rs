//! The values of a column that a sample should have.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use crate::base::ranges::{INF, Ranges};
use crate::diagram::mdd::Level;

/// A column with no more values than this has all of them tried.
const EVERY_VALUE: u64 = 1000;
/// How many values of each kind are tried in a column that has more.
const OF_EACH_KIND: usize = 16;
/// How far beyond the values of its tuples a column without bounds is tried.
const MARGIN: i64 = 1000;

/// `universe`, but with an open end cut off a little beyond `support`.
pub(super) fn finite(universe: &Ranges, support: &Ranges) -> Ranges {
    let (least, greatest) = universe.bounds();
    let mut known = support.union(&[(0, 0)]);
    for end in [least, greatest].into_iter().filter(|end| end.abs() < INF) {
        known = known.union(&[(end, end)]);
    }
    let (from, to) = known.bounds();
    universe.intersect(&[(from - MARGIN, to + MARGIN)])
}

/// One of `values`, which are finite and not empty.
pub(super) fn draw(values: &Ranges, random: &mut impl Rng) -> i64 {
    let range = values.ranges().choose(random);
    let &(lo, hi) = range.expect("there is a value");
    random.random_range(lo..=hi)
}

/// The values to try in the column of `level`: the ends of `universe`, and then the others in
/// random order. If they are vast, the others are those at which something changes, and a few more.
pub(super) fn wanted(
    universe: &Ranges,
    support: &Ranges,
    level: &Level,
    random: &mut impl Rng,
) -> Vec<i64> {
    let mut others = if universe.size() <= EVERY_VALUE {
        universe.values().collect()
    } else {
        notable(universe, support, level, random)
    };
    let (least, greatest) = universe.bounds();
    others.retain(|&value| universe.contains(value) && value != least && value != greatest);
    others.sort_unstable();
    others.dedup();
    others.shuffle(random);
    let mut wanted = vec![least, greatest];
    wanted.dedup();
    wanted.extend(others);
    wanted
}

fn notable(universe: &Ranges, support: &Ranges, level: &Level, random: &mut impl Rng) -> Vec<i64> {
    let mut spans = vec![(0, 0), support.bounds()];
    spans.extend(universe.ranges().choose_multiple(random, OF_EACH_KIND));
    spans.extend(support.ranges().choose_multiple(random, OF_EACH_KIND));
    let branches = level.branches().choose_multiple(random, OF_EACH_KIND);
    spans.extend(branches.map(|branch| (branch.lo, branch.hi)));
    let mut values = Vec::new();
    for (lo, hi) in spans {
        values.extend([lo - 1, lo, hi, hi + 1]);
    }
    values.extend((0..OF_EACH_KIND).map(|_| draw(universe, random)));
    values
}
