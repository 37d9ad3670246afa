//! Grows narrow arrangements from the top, by beam search: of all prefixes of one length, those
//! with the lightest cut go on.

use index_vec::{IndexVec, index_vec};
use rustc_hash::FxHashSet;

use super::boundary::{Arrangement, Network, Site};

#[derive(Clone)]
struct Prefix {
    sites: Arrangement,
    is_placed: IndexVec<Site, bool>,
    /// For each site, how many are placed of it and its neighbours.
    placed_around: IndexVec<Site, u32>,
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

impl Prefix {
    /// The unplaced neighbours of the placed sites, or all unplaced sites if there are none.
    fn candidates(&self) -> Vec<Site> {
        let unplaced = self
            .is_placed
            .indices()
            .filter(|&site| !self.is_placed[site]);
        let fringe: Vec<Site> = unplaced
            .clone()
            .filter(|&site| self.placed_around[site] > 0)
            .collect();
        if fringe.is_empty() {
            unplaced.collect()
        } else {
            fringe
        }
    }

    fn score_with(&self, network: &Network, site: Site) -> Score {
        let mut cut = self.score.cut;
        for centre in network.around(site) {
            let placed = self.placed_around[centre] as usize;
            let is_opened = placed == 0;
            let is_closed = placed == network.neighbours[centre].len();
            cut += network.weights[centre] * (i64::from(is_opened) - i64::from(is_closed));
        }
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
            longer.placed_around[centre] += 1;
        }
        longer
    }
}

/// The best arrangement of a beam of `width` prefixes. It takes `width` times the square of the
/// number of sites in steps.
pub(super) fn arrangement(network: &Network, width: usize) -> Arrangement {
    debug_assert!(width > 0);
    let mut beam = vec![Prefix {
        sites: Vec::new(),
        is_placed: index_vec![false; network.len()],
        placed_around: index_vec![0; network.len()],
        score: Score::default(),
    }];
    for _ in 0..network.len() {
        let mut extensions = Vec::new();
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
        // Positive floats are ordered as their bits are.
        extensions.sort_by_key(|next| (next.score.cut, next.score.states.to_bits()));
        let mut seen = FxHashSet::default();
        beam = extensions
            .iter()
            .filter(|next| seen.insert(next.score.fingerprint))
            .take(width)
            .map(|next| beam[next.parent].extended(network, next))
            .collect();
    }
    beam.swap_remove(0).sites
}
