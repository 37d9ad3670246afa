//! Draws tuples exactly: first a rank, and then the tuple that has this rank. A tuple has as many
//! ranks as its weight says.

use std::borrow::Cow;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::One;
use rand::{RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::count::{Counts, Masses};
use super::tariff::Tariff;
use super::{Branch, Mdd, NodeIndex, Pace, Unlimited};

/// The iterator of [`Mdd::samples`] and of [`Distribution::samples`](super::Distribution::samples).
#[derive(Clone, Debug)]
pub struct Samples<'a> {
    masses: Masses<'a>,
    random: ChaCha8Rng,
}

impl Mdd {
    pub(crate) fn samples_at<P: Pace>(
        &self,
        seed: u64,
        pace: &mut P,
    ) -> Result<Samples<'_>, P::Stop> {
        Ok(Samples::new(Masses::uniform(self, pace)?, seed))
    }
}

impl<'a> Samples<'a> {
    pub(super) fn new(masses: Masses<'a>, seed: u64) -> Self {
        let random = ChaCha8Rng::seed_from_u64(seed);
        Self { masses, random }
    }

    /// The next `count` samples, or none if the relation is empty. They go down the diagram
    /// together, so that each level is fetched from memory once for all of them.
    pub(crate) fn draw<P: Pace>(
        &mut self,
        count: usize,
        pace: &mut P,
    ) -> Result<Vec<Vec<i64>>, P::Stop> {
        if self.masses.mdd.is_empty() {
            return Ok(Vec::new());
        }
        pace.step(count)?;
        let mut places = Vec::from_iter((0..count).map(|_| (NodeIndex::ROOT, self.draw_rank())));
        let mdd = self.masses.mdd;
        let mut tuples = vec![vec![0; mdd.arity()]; count];
        for (depth, level) in mdd.levels.iter_enumerated() {
            let column = mdd.order[depth];
            let tariff = &self.masses.tariffs.columns[column];
            let below = &self.masses.suffixes[depth + 1];
            for (tuple, (node, rank)) in tuples.iter_mut().zip(&mut places) {
                let branches = level.node(*node);
                pace.arithmetic(branches.len(), rank)?;
                (tuple[column], *node) = step(branches, tariff, below, rank);
            }
        }
        Ok(tuples)
    }

    /// Draws numbers with as many bits as the count of tuples has, until one is below it.
    fn draw_rank(&mut self) -> BigUint {
        let total = self.masses.total();
        let length = total.bits().div_ceil(8);
        let spare_bits = length * 8 - total.bits();
        let mut bytes = vec![0; length as usize];
        loop {
            self.random.fill_bytes(&mut bytes);
            let rank = BigUint::from_bytes_le(&bytes) >> spare_bits;
            if rank < *total {
                return rank;
            }
        }
    }
}

/// The first value and the next node of the suffix that has `rank` among those of `node`. The rank
/// becomes that of the rest of the suffix.
fn step(node: &[Branch], tariff: &Tariff, below: &Counts, rank: &mut BigUint) -> (i64, NodeIndex) {
    for (piece, weight) in tariff.masses(node) {
        // Most branches have one value and no weight, and then nothing is allocated.
        let for_each_value = match weight.is_one() {
            true => Cow::Borrowed(&below[piece.to]),
            false => Cow::Owned(&below[piece.to] * weight),
        };
        let for_piece = match piece.size() {
            1 => Cow::Borrowed(&*for_each_value),
            size => Cow::Owned(&*for_each_value * size),
        };
        if *rank >= *for_piece {
            *rank -= &*for_piece;
            continue;
        }
        let offset = take_multiples(rank, &for_each_value);
        if !weight.is_one() {
            *rank /= weight;
        }
        return (piece.lo.wrapping_add_unsigned(offset), piece.to);
    }
    unreachable!("a rank is below the number of the node's suffixes")
}

/// Leaves the remainder of a division in `number`, and returns the quotient, which is small.
fn take_multiples(number: &mut BigUint, divisor: &BigUint) -> u64 {
    /// A division costs about as much as these subtractions.
    const SUBTRACTIONS: u64 = 8;
    for taken in 0..SUBTRACTIONS {
        if *number < *divisor {
            return taken;
        }
        *number -= divisor;
    }
    let (quotient, remainder) = number.div_rem(divisor);
    *number = remainder;
    SUBTRACTIONS + u64::try_from(quotient).expect("it is within the branch")
}

impl Iterator for Samples<'_> {
    type Item = Vec<i64>;

    fn next(&mut self) -> Option<Vec<i64>> {
        let Ok(mut samples) = self.draw(1, &mut Unlimited);
        samples.pop()
    }
}
