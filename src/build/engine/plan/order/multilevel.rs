//! Finds an order in which few [`Nets`] cross each cut.
//!
//! Pins that share small nets are merged in pairs, again and again. The few clusters that are left
//! are ordered, and on the way back each is sifted to its best place, so that whole subtrees move
//! before single variables do. That is the multilevel scheme of Safro, Ron and Brandt, "Multilevel
//! algorithms for linear ordering problems" (2009). It is seeded, so the result is always the same.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashMap;

use super::nets::{Nets, Pin, StatesAt, positions};

/// A search starts anew this often, but only as far as its pins in all stay within the second figure.
const MAX_STARTS: usize = 8;
const PINS_IN_ALL: usize = 12_000;
/// Merging ends at this many clusters, or when it saves less than one in so many.
const FEW_CLUSTERS: usize = 12;
const LEAST_SAVING: usize = 20;
/// A larger net says nothing about which of its pins belong together.
const LARGE_NET: usize = 200;
/// The most positions by which a pin moves at once.
const REACH: usize = 300;
const MAX_PASSES: usize = 6;

pub(super) fn search(nets: &Nets) -> Vec<Pin> {
    let pins = nets.of_pin.len();
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let starts = 0..(PINS_IN_ALL / pins).clamp(1, MAX_STARTS);
    let orders = starts.map(|_| arranged(nets, &vec![1; pins], &mut random));
    // Positive floats are ordered as their bits are.
    let best = orders.min_by_key(|order| nets.states(order).to_bits());
    best.expect("there is a start")
}

/// `sizes` has the number of variables in each pin.
fn arranged(nets: &Nets, sizes: &[usize], random: &mut ChaCha8Rng) -> Vec<Pin> {
    let pins = sizes.len();
    let clusters = paired(nets, sizes, random);
    let mut order = clusters.concat();
    if pins > FEW_CLUSTERS && pins - clusters.len() > pins / LEAST_SAVING {
        let mut cluster_of = vec![0; pins];
        let mut merged_sizes = Vec::new();
        for (number, cluster) in clusters.iter().enumerate() {
            cluster.iter().for_each(|&pin| cluster_of[pin] = number);
            merged_sizes.push(cluster.iter().map(|&pin| sizes[pin]).sum());
        }
        let images = nets.nets.iter();
        let images = images.map(|net| net.iter().map(|&pin| cluster_of[pin]).collect());
        let coarse = arranged(&Nets::new(clusters.len(), images), &merged_sizes, random);
        order = coarse
            .iter()
            .flat_map(|&it| &clusters[it])
            .copied()
            .collect();
    }
    Sifter::new(nets, order).settle(random)
}

/// Clusters of one or two pins. Each pin takes the free one that it is tied to most for its size.
fn paired(nets: &Nets, sizes: &[usize], random: &mut ChaCha8Rng) -> Vec<Vec<Pin>> {
    let mut pins = Vec::from_iter(0..sizes.len());
    pins.shuffle(random);
    let mut is_taken = vec![false; sizes.len()];
    let mut clusters = Vec::new();
    for pin in pins {
        if std::mem::replace(&mut is_taken[pin], true) {
            continue;
        }
        let mut ties = FxHashMap::<Pin, f64>::default();
        let own = nets.of_pin[pin].iter().map(|&net| &nets.nets[net]);
        for net in own.filter(|net| net.len() <= LARGE_NET) {
            for &other in net.iter().filter(|&&other| !is_taken[other]) {
                *ties.entry(other).or_default() += 1.0 / ((net.len() - 1) * sizes[other]) as f64;
            }
        }
        let closest = ties
            .into_iter()
            .max_by_key(|&(other, tie)| (tie.to_bits(), other));
        let partner = closest.map(|(other, _)| other);
        partner.inspect(|&other| is_taken[other] = true);
        clusters.push([pin].into_iter().chain(partner).collect());
    }
    clusters
}

struct Sifter<'a> {
    nets: &'a Nets,
    order: Vec<Pin>,
    positions: Vec<usize>,
    cuts: Vec<i32>,
    states: StatesAt,
}

impl<'a> Sifter<'a> {
    fn new(nets: &'a Nets, order: Vec<Pin>) -> Self {
        let positions = positions(&order);
        Self {
            cuts: nets.cuts(&positions),
            nets,
            order,
            positions,
            states: StatesAt::new(),
        }
    }

    fn settle(mut self, random: &mut ChaCha8Rng) -> Vec<Pin> {
        let mut pins = self.order.clone();
        for _ in 0..MAX_PASSES {
            pins.shuffle(random);
            if pins.iter().filter(|&&pin| self.sift(pin)).count() == 0 {
                break;
            }
        }
        debug_assert_eq!(self.cuts, self.nets.cuts(&self.positions));
        self.order
    }

    /// Moves `pin` to the position within reach that gives the fewest states. Says whether it moved.
    fn sift(&mut self, pin: Pin) -> bool {
        let from = self.positions[pin];
        let top = from.saturating_sub(REACH);
        let bottom = (from + REACH).min(self.order.len() - 1);
        let lifts = self.lifts(pin, top, bottom);
        // The cut that takes the place of the one at `at`, once the pin has passed that.
        let passed = |at: usize| match at <= from {
            true => self.cuts[at - 1] + lifts[at - 1 - top],
            false => self.cuts[at + 1] - lifts[at - top],
        };
        let upwards = self.best_of((top + 1..=from).rev(), passed);
        let downwards = self.best_of(from + 1..=bottom, passed);
        let (changed, to) = match (upwards, downwards) {
            (Some((up, at)), down) if down.is_none_or(|it| up <= it.0) => (at..=from, at - 1),
            (_, Some((_, at))) => (from + 1..=at, at),
            _ => return false,
        };
        let cuts = Vec::from_iter(changed.clone().map(passed));
        self.cuts[changed].copy_from_slice(&cuts);
        let moved = from.min(to)..=from.max(to);
        match to < from {
            true => self.order[moved.clone()].rotate_right(1),
            false => self.order[moved.clone()].rotate_left(1),
        }
        moved.for_each(|position| self.positions[self.order[position]] = position);
        true
    }

    /// The greatest fall in states on a way past `cuts`, and the cut after which it is reached.
    fn best_of(
        &self,
        cuts: impl Iterator<Item = usize>,
        passed: impl Fn(usize) -> i32,
    ) -> Option<(f64, usize)> {
        let mut change = 0.0;
        let mut best = None;
        for at in cuts {
            change += self.states.get(passed(at)) - self.states.get(self.cuts[at]);
            if change < best.map_or(0.0, |(least, _)| least) {
                best = Some((change, at));
            }
        }
        best
    }

    /// For each gap between the other pins from `top` to `bottom`, how many more nets cross it with
    /// `pin` above it than with `pin` below it.
    fn lifts(&self, pin: Pin, top: usize, bottom: usize) -> Vec<i32> {
        let from = self.positions[pin];
        let mut lifts = vec![0; bottom - top + 2];
        for &net in &self.nets.of_pin[pin] {
            let others = self.nets.nets[net].iter().filter(|&&other| other != pin);
            let places = others.map(|&other| self.positions[other]);
            let places = places.map(|place| place - usize::from(place > from));
            let ends = places.fold([usize::MAX, 0], |[lo, hi], at| [lo.min(at), hi.max(at)]);
            lifts[0] += 1;
            for end in ends {
                lifts[(end + 1).saturating_sub(top).min(bottom - top + 1)] -= 1;
            }
        }
        for gap in 1..lifts.len() {
            lifts[gap] += lifts[gap - 1];
        }
        lifts
    }
}
