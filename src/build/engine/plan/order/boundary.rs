//! How wide an arrangement of the constraint graph is.
//!
//! At a cut between two levels, a state depends only on the variables above that have a neighbour
//! below, and constrains only those below that have one above. The mean of the two sides' bits is
//! taken for the logarithm of the number of states there.

use index_vec::{IndexVec, index_vec};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashMap;

use super::graph::Graph;
use crate::build::engine::plan::width::{BIT, bits};
use crate::build::problem::{Domains, Var};

index_vec::define_index_type! {
    /// A variable's number in a [`Network`].
    pub(super) struct Site = u32;
}

/// All sites, in the order of their levels.
pub(super) type Arrangement = Vec<Site>;

/// Weights are in eighths of a bit. A site on the boundary counts for half of its bits.
pub(super) const WEIGHT_OF_BIT: i64 = 8;
/// `2^(1/8)`.
const GROWTH: f64 = 1.090_507_732_665_257_7;
/// A cut is taken to have no more states than this weight stands for.
const MAX_WEIGHT: usize = 900 * WEIGHT_OF_BIT as usize;

/// The constraint graph, packed for local search.
pub(super) struct Network {
    variables: IndexVec<Site, Var>,
    sites: FxHashMap<Var, Site>,
    pub neighbours: IndexVec<Site, Vec<Site>>,
    pub weights: IndexVec<Site, i64>,
    /// Random bits for each site, of which a set of sites gets its fingerprint.
    pub keys: IndexVec<Site, u64>,
    /// The states for each weight. Products alone give the same numbers on every machine.
    powers: Vec<f64>,
}

impl Network {
    /// There is none for a graph so dense that all arrangements are about as wide.
    pub fn of(graph: &Graph, domains: &Domains) -> Option<Self> {
        if graph.edge_count() == 0 || 4 * graph.edge_count() > graph.node_count().pow(2) {
            return None;
        }
        let variables: IndexVec<Site, Var> = graph.nodes().collect();
        let sites: FxHashMap<Var, Site> = variables
            .iter_enumerated()
            .map(|(site, &var)| (var, site))
            .collect();
        let neighbours = variables
            .iter()
            .map(|&var| graph.neighbors(var).map(|other| sites[&other]).collect())
            .collect();
        let weights: IndexVec<Site, i64> = variables
            .iter()
            .map(|&var| bits(domains[var].size()) * WEIGHT_OF_BIT / BIT / 2)
            .collect();
        let heaviest = (weights.iter().sum::<i64>() as usize).min(MAX_WEIGHT);
        let powers = std::iter::successors(Some(1.0), |power| Some(power * GROWTH));
        let mut random = ChaCha8Rng::seed_from_u64(0);
        Some(Self {
            keys: variables.iter().map(|_| random.random()).collect(),
            variables,
            sites,
            neighbours,
            weights,
            powers: powers.take(heaviest + 1).collect(),
        })
    }

    pub fn len(&self) -> usize {
        self.variables.len()
    }

    /// `site` and its neighbours.
    #[inline]
    pub fn around(&self, site: Site) -> impl Iterator<Item = Site> + Clone {
        self.neighbours[site].iter().copied().chain([site])
    }

    /// The sites of `sequence`, which has all the network's variables and maybe more.
    pub fn arrangement(&self, sequence: &[Var]) -> Arrangement {
        let sites: Arrangement = sequence
            .iter()
            .filter_map(|var| self.sites.get(var))
            .copied()
            .collect();
        debug_assert_eq!(sites.len(), self.len());
        sites
    }

    pub fn variables(&self, arrangement: &[Site]) -> Vec<Var> {
        arrangement
            .iter()
            .map(|&site| self.variables[site])
            .collect()
    }

    pub fn levels(&self, arrangement: &[Site]) -> IndexVec<Site, usize> {
        let mut levels = index_vec![0; self.len()];
        for (level, &site) in arrangement.iter().enumerate() {
            levels[site] = level;
        }
        levels
    }

    /// The weight of the cut before each level, and of the one after the last.
    pub fn cuts(&self, arrangement: &[Site]) -> Vec<i64> {
        let levels = self.levels(arrangement);
        let mut cuts = vec![0; self.len() + 1];
        for (site, weight) in self.weights.iter_enumerated() {
            // A site is on the boundary while its neighbourhood has members on both sides.
            let around = self.around(site).map(|other| levels[other]);
            cuts[around.clone().fold(usize::MAX, usize::min) + 1] += weight;
            cuts[around.fold(0, usize::max) + 1] -= weight;
        }
        for level in 1..cuts.len() {
            cuts[level] += cuts[level - 1];
        }
        cuts
    }

    #[inline]
    pub fn states_at(&self, weight: i64) -> f64 {
        self.powers[(weight as usize).min(self.powers.len() - 1)]
    }

    /// About how many states an unfolding in this arrangement has in all.
    pub fn states(&self, arrangement: &[Site]) -> f64 {
        self.cuts(arrangement)
            .into_iter()
            .map(|weight| self.states_at(weight))
            .sum()
    }
}
