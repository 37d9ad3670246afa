//! Local search for a narrow arrangement.
//!
//! It starts from the narrowest of a few arrangements. A move takes one site out and puts it back
//! at the best level nearby, as in the sifting of Rudell, "Dynamic variable ordering for ordered
//! binary decision diagrams" (1993). Noise that dies down lets it leave local optima. The random
//! numbers are seeded and the effort is counted in moves, so the result is always the same.

use index_vec::IndexVec;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::boundary::{Arrangement, Network, Site};
use super::{beam, spine};

/// A build with fewer states than this is over before a search would pay.
const FEW_STATES: f64 = 20_000.0;
/// A search makes one move for this many states of the best arrangement so far, up to a limit on
/// the moves in all and for each site.
const STATES_PER_MOVE: f64 = 50.0;
const MAX_MOVES: usize = 15_000;
const MAX_MOVES_PER_SITE: usize = 150;
/// The most levels by which a site moves at once.
const REACH: usize = 24;
/// The noise at the start, relative to the states at the cut that the site leaves.
const NOISE: f64 = 4.0;
/// A beam search takes a step for each state of the best arrangement so far, up to this many.
const MAX_BEAM_STEPS: usize = 1_500_000;
/// Few sites have few good arrangements, however many states they have.
const MAX_BEAM_WIDTH_PER_SITE: usize = 8;

/// A narrow arrangement, unless the `known` ones, with `states` states, are narrow enough.
pub(super) fn search(
    network: &Network,
    known: Vec<Arrangement>,
    states: f64,
) -> Option<Arrangement> {
    if states < FEW_STATES {
        return None;
    }
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let mut starts = known;
    starts.push(spine::arrangement(network));
    let best = narrowest(network, starts);
    let steps = (network.states(&best) as usize).min(MAX_BEAM_STEPS);
    let beam_width = (steps / network.len().pow(2)).min(MAX_BEAM_WIDTH_PER_SITE * network.len());
    let mut starts = vec![best];
    if beam_width > 0 {
        starts.push(beam::arrangement(network, beam_width));
    }
    let start = narrowest(network, starts);
    let moves = ((network.states(&start) / STATES_PER_MOVE) as usize)
        .min(MAX_MOVES)
        .min(MAX_MOVES_PER_SITE * network.len());
    let mut sifter = Sifter::new(network, start.clone());
    for left in (0..moves).rev() {
        let noise = NOISE * left as f64 / moves as f64;
        sifter.sift(pick(network, &mut random), noise, &mut random);
    }
    debug_assert_eq!(sifter.cuts, network.cuts(&sifter.arrangement));
    Some(narrowest(network, vec![start, sifter.arrangement]))
}

fn pick(network: &Network, random: &mut ChaCha8Rng) -> Site {
    Site::from_raw(random.random_range(0..network.len() as u32))
}

fn narrowest(network: &Network, arrangements: Vec<Arrangement>) -> Arrangement {
    // Positive floats are ordered as their bits are.
    let narrowest = arrangements
        .into_iter()
        .min_by_key(|one| network.states(one).to_bits());
    narrowest.expect("there is an arrangement")
}

struct Sifter<'a> {
    network: &'a Network,
    arrangement: Arrangement,
    levels: IndexVec<Site, usize>,
    cuts: Vec<i64>,
}

/// The cut at a gap between the other sites, with the moving site on either side of it.
#[derive(Clone, Copy, Default)]
struct Gap {
    site_below: i64,
    site_above: i64,
}

impl<'a> Sifter<'a> {
    fn new(network: &'a Network, arrangement: Arrangement) -> Self {
        Self {
            network,
            levels: network.levels(&arrangement),
            cuts: network.cuts(&arrangement),
            arrangement,
        }
    }

    /// Moves `site` to the level within reach that gives the fewest states, give or take `noise`.
    fn sift(&mut self, site: Site, noise: f64, random: &mut ChaCha8Rng) {
        let from = self.levels[site];
        let top = from.saturating_sub(REACH);
        let bottom = (from + REACH).min(self.network.len() - 1);
        let mut gaps = [Gap::default(); 2 * REACH + 1];
        let gaps = &mut gaps[..=bottom - top];
        self.measure(site, top, gaps);
        let scale = noise * self.network.states_at(self.cuts[from]);
        let mut best = from;
        let mut least = f64::INFINITY;
        // The states with the site at each level in turn, less a constant.
        let mut states = 0.0;
        for (level, gap) in (top..).zip(&*gaps) {
            states += self.network.states_at(gap.site_below);
            let blurred = states + scale * random.random::<f64>();
            if blurred < least {
                least = blurred;
                best = level;
            }
            states -= self.network.states_at(gap.site_above);
        }
        self.relocate(from, best, top, gaps);
    }

    /// Fills in the `gaps` from the level `top` on, for moving `site`.
    fn measure(&self, site: Site, top: usize, gaps: &mut [Gap]) {
        let network = self.network;
        let from = self.levels[site];
        // By how much each gap's difference between the two sides exceeds that of the last gap.
        let mut steps = [0; 2 * REACH + 2];
        for centre in network.around(site) {
            let places = network
                .around(centre)
                .filter(|&other| other != site)
                .map(|other| self.levels[other] - usize::from(self.levels[other] > from));
            // Above all the rest of a neighbourhood, the site cuts it. Below them all, it ends
            // that.
            if let (Some(first), Some(last)) = (places.clone().min(), places.max()) {
                steps[0] += network.weights[centre];
                for place in [first, last] {
                    steps[(place + 1).saturating_sub(top).min(gaps.len())] -=
                        network.weights[centre];
                }
            }
        }
        let mut difference = 0;
        for ((level, gap), step) in (top..).zip(gaps).zip(steps) {
            difference += step;
            gap.site_below = if level <= from {
                self.cuts[level]
            } else {
                self.cuts[level + 1] - difference
            };
            gap.site_above = gap.site_below + difference;
        }
    }

    fn relocate(&mut self, from: usize, to: usize, top: usize, gaps: &[Gap]) {
        if from < to {
            self.arrangement[from..=to].rotate_left(1);
        } else {
            self.arrangement[to..=from].rotate_right(1);
        }
        for level in from.min(to)..=from.max(to) {
            self.levels[self.arrangement[level]] = level;
            let gap = gaps[level - top];
            if level <= to {
                self.cuts[level] = gap.site_below;
            }
            if level >= to {
                self.cuts[level + 1] = gap.site_above;
            }
        }
    }
}
