//! Finds the running totals that a body spells out as one sum for each prefix.
//!
//! As they are, a state has a part for every sum that is still open, and each step rebuilds them
//! all. With a local for each total, it has one. That local is exact even where the sums have
//! ceased to matter, so this gives one more layout, and replaces none.

use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::cut::{name, placed};
use crate::build::problem::rewrite::Images;
use crate::build::problem::terms::{Addend, Term, View};
use crate::build::problem::{Problem, Var};

/// The fewest sums, each of which goes on from the one before, that are worth it.
const FEWEST_LINKS: usize = 8;
/// The most addends that a sum has beyond the one before it.
const LONGEST_STEP: usize = 16;
/// A total with more values than this seldom has the same one for two prefixes.
const MOST_VALUES: u64 = 1 << 14;

/// The addends of a sum, in the order of their first variables.
type Sum<'a> = &'a [Addend];

/// Gives the totals their locals.
struct Namer<'a> {
    layout: &'a Problem,
    totals: FxHashSet<Sum<'a>>,
    locals: FxHashMap<Sum<'a>, Term>,
    /// The variable of the layout that each variable is, or that it follows.
    places: IndexVec<Var, Var>,
}

/// The same relation with a local for each running total, if it has any.
pub(super) fn with_running_totals(layout: &Problem) -> Option<Problem> {
    let sums = narrow_sums(layout);
    let totals = totals_among(&sums);
    if totals.is_empty() {
        return None;
    }
    let mut namer = Namer {
        layout,
        totals,
        locals: FxHashMap::default(),
        places: layout.domains.indices().collect(),
    };
    let copy = layout.rewrite(layout.blank(), |copy, term, images| {
        let View::Linear(addends, constant) = layout.terms.view(term) else {
            return None;
        };
        let sum = namer.image(copy, &addends, images);
        Some(copy.terms.shift(sum, constant))
    });
    Some(placed(&copy, &namer.places))
}

/// The sums with few values, the shortest first.
fn narrow_sums(layout: &Problem) -> Vec<Vec<Addend>> {
    let mut sums = Vec::new();
    for term in layout.terms.reachable(&layout.constraints) {
        let (least, most) = layout.terms.bounds(term);
        if most.abs_diff(least) < MOST_VALUES
            && let View::Linear(addends, _) = layout.terms.view(term)
        {
            sums.push(addends);
        }
    }
    sums.sort_by_key(Vec::len);
    sums
}

/// The starts of `sum` that it may go on from, the longest first.
fn starts(sum: Sum<'_>) -> impl Iterator<Item = Sum<'_>> {
    let lengths = (2..sum.len()).rev().take(LONGEST_STEP);
    lengths.map(|length| &sum[..length])
}

/// Those of `sums` that another goes on from, in a chain that is long enough.
fn totals_among(sums: &[Vec<Addend>]) -> FxHashSet<Sum<'_>> {
    let mut links = FxHashMap::<Sum<'_>, usize>::default();
    for sum in sums {
        let before = starts(sum).find_map(|start| links.get(start));
        links.insert(sum, before.map_or(1, |count| count + 1));
    }
    let mut totals = FxHashSet::default();
    for sum in sums.iter().rev().map(Vec::as_slice) {
        if links[sum] >= FEWEST_LINKS || totals.contains(sum) {
            totals.extend(starts(sum).find(|start| links.contains_key(start)));
        }
    }
    totals
}

impl Namer<'_> {
    /// The term for `sum` in `copy`, where its addends have `images`.
    fn image(&mut self, copy: &mut Problem, sum: Sum<'_>, images: &Images) -> Term {
        if let Some(&local) = self.locals.get(sum) {
            return local;
        }
        let start = starts(sum).find(|start| self.totals.contains(start));
        let rest = sum[start.map_or(0, <[_]>::len)..].iter();
        let mut addends = Vec::from_iter(rest.map(|it| Addend::new(it.factor, images[&it.term])));
        if let Some(start) = start {
            addends.push(Addend::new(1, self.image(copy, start, images)));
        }
        let definition = copy.terms.linear(&addends, 0);
        let Some(&total) = self.totals.get(sum) else {
            return definition;
        };
        let local = name(copy, definition);
        self.places.push(self.last_variable(total));
        self.locals.insert(total, local);
        local
    }

    fn last_variable(&self, sum: Sum<'_>) -> Var {
        let terms = Vec::from_iter(sum.iter().map(|addend| addend.term));
        let variables = self.layout.terms.support(&terms);
        *variables.last().expect("an addend is no constant")
    }
}
