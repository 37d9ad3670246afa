//! Grows narrow arrangements from the top, by beam search: of all prefixes of one length, those
//! with the lightest cut go on.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashSet;

use super::boundary::{Arrangement, Network, Site};

#[derive(Clone)]
struct Prefix {
    sites: Arrangement,
    is_placed: IndexVec<Site, bool>,
    /// For each site, how many are placed of it and its neighbours.
    placed_around: IndexVec<Site, u32>,
    /// For each unplaced site, what placing it would add to the cut.
    growth: IndexVec<Site, i64>,
    score: Score,
}

#[derive(Clone, Copy, Default)]
struct Score {
    cut: i64,
    /// The states at all cuts so far.
    states: f64,
    /// Equal for prefixes with the same sites.
    fingerprint: u64,
}

/// A prefix of the beam with one more site.
struct Extension {
    parent: usize,
    site: Site,
    score: Score,
}

/// What `centre` adds to the cut when one more is placed of it and its neighbours.
fn growth_at(network: &Network, centre: Site, placed: u32) -> i64 {
    let is_opened = placed == 0;
    let is_closed = placed as usize == network.neighbours[centre].len();
    network.weights[centre] * (i64::from(is_opened) - i64::from(is_closed))
}

impl Prefix {
    fn empty(network: &Network) -> Self {
        let growth_of = |site| {
            let centres = network.around(site);
            centres.map(|centre| growth_at(network, centre, 0)).sum()
        };
        Self {
            sites: Vec::new(),
            is_placed: index_vec![false; network.len()],
            placed_around: index_vec![0; network.len()],
            growth: network.neighbours.indices().map(growth_of).collect(),
            score: Score::default(),
        }
    }

    /// The unplaced neighbours of the placed sites, or all unplaced sites if there are none.
    fn candidates(&self) -> impl Iterator<Item = Site> {
        let sites = self.is_placed.indices();
        let unplaced = sites.filter(|&site| !self.is_placed[site]);
        let is_on_fringe = |site: Site| self.placed_around[site] > 0;
        let has_fringe = unplaced.clone().any(is_on_fringe);
        unplaced.filter(move |&site| !has_fringe || is_on_fringe(site))
    }

    fn score_with(&self, network: &Network, site: Site) -> Score {
        let cut = self.score.cut + self.growth[site];
        Score {
            cut,
            states: self.score.states + network.states_at(cut),
            fingerprint: self.score.fingerprint ^ network.keys[site],
        }
    }

    fn extended(&self, network: &Network, extension: &Extension) -> Self {
        let mut longer = self.clone();
        longer.score = extension.score;
        longer.sites.push(extension.site);
        longer.is_placed[extension.site] = true;
        for centre in network.around(extension.site) {
            longer.count_one_more_around(network, centre);
        }
        longer
    }

    fn count_one_more_around(&mut self, network: &Network, centre: Site) {
        let placed = self.placed_around[centre];
        self.placed_around[centre] = placed + 1;
        let change = growth_at(network, centre, placed + 1) - growth_at(network, centre, placed);
        if change != 0 {
            for site in network.around(centre) {
                self.growth[site] += change;
            }
        }
    }
}

/// The best first, and of equal ones the earlier. Few are asked for, so they are not all sorted.
fn ranked(extensions: &[Extension]) -> impl Iterator<Item = &Extension> {
    // Positive floats are ordered as their bits are.
    let rank = |(index, next): (usize, &Extension)| {
        Reverse((next.score.cut, next.score.states.to_bits(), index))
    };
    let mut heap: BinaryHeap<_> = extensions.iter().enumerate().map(rank).collect();
    std::iter::from_fn(move || heap.pop()).map(|Reverse((_, _, index))| &extensions[index])
}

/// The best arrangement of a beam of `width` prefixes. It takes `width` times the square of the
/// number of sites in steps.
pub(super) fn arrangement(network: &Network, width: usize) -> Arrangement {
    debug_assert!(width > 0);
    let mut beam = vec![Prefix::empty(network)];
    let mut extensions = Vec::new();
    for _ in 0..network.len() {
        extensions.clear();
        for (parent, prefix) in beam.iter().enumerate() {
            for site in prefix.candidates() {
                let score = prefix.score_with(network, site);
                extensions.push(Extension {
                    parent,
                    site,
                    score,
                });
            }
        }
        let mut seen = FxHashSet::default();
        beam = ranked(&extensions)
            .filter(|next| seen.insert(next.score.fingerprint))
            .take(width)
            .map(|next| beam[next.parent].extended(network, next))
            .collect();
    }
    let best = beam.swap_remove(0);
    debug_assert_eq!(best.score.states, states_below_root(network, &best.sites));
    best.sites
}

/// What the score of a whole arrangement has to be.
fn states_below_root(network: &Network, sites: &[Site]) -> f64 {
    let cuts = network.cuts(sites).into_iter().skip(1);
    cuts.map(|cut| network.states_at(cut)).sum()
}
