//! Counting, listing and sampling the paths of a diagram.

use num_bigint::BigUint;
use rand::{RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Level, Mdd};

/// The number of suffixes under each node of `level`, given those of the level below.
pub(super) fn suffix_counts(level: &Level, below: &[BigUint]) -> Vec<BigUint> {
    let count = |branches: &[super::Branch]| {
        branches
            .iter()
            .fold(BigUint::ZERO, |sum, branch| match branch.size() {
                1 => sum + &below[branch.to as usize],
                size => sum + &below[branch.to as usize] * size,
            })
    };
    level.nodes().map(count).collect()
}

/// The iterator of [`Mdd::tuples`].
#[derive(Clone, Debug)]
pub struct Tuples<'a> {
    mdd: &'a Mdd,
    /// For each level of the next tuple's path: the node, and the index of its branch.
    path: Vec<(usize, usize)>,
    next: Option<Vec<i64>>,
}

impl<'a> Tuples<'a> {
    pub(super) fn new(mdd: &'a Mdd) -> Self {
        let mut tuples = Self {
            mdd,
            path: Vec::new(),
            next: None,
        };
        if !mdd.empty {
            tuples.next = Some(tuples.descend(0, vec![0; mdd.arity()]));
        }
        tuples
    }

    /// Completes the path from `node` with the least values.
    fn descend(&mut self, mut node: usize, mut tuple: Vec<i64>) -> Vec<i64> {
        for depth in self.path.len()..self.mdd.arity() {
            let branch = self.mdd.levels[depth].node(node)[0];
            self.path.push((node, 0));
            tuple[self.mdd.order[depth]] = branch.lo;
            node = branch.to as usize;
        }
        tuple
    }

    fn successor(&mut self, mut tuple: Vec<i64>) -> Option<Vec<i64>> {
        loop {
            let (node, index) = self.path.pop()?;
            let depth = self.path.len();
            let (branches, value) = (
                self.mdd.levels[depth].node(node),
                &mut tuple[self.mdd.order[depth]],
            );
            let index = index + usize::from(*value == branches[index].hi);
            if let Some(branch) = branches.get(index) {
                *value = branch.lo.max(*value + 1);
                self.path.push((node, index));
                return Some(self.descend(branch.to as usize, tuple));
            }
        }
    }
}

impl Iterator for Tuples<'_> {
    type Item = Vec<i64>;

    fn next(&mut self) -> Option<Vec<i64>> {
        let tuple = self.next.take()?;
        self.next = self.successor(tuple.clone());
        Some(tuple)
    }
}

/// The iterator of [`Mdd::samples`]. It draws a tuple's rank exactly, and walks down to that tuple.
#[derive(Clone, Debug)]
pub struct Samples<'a> {
    mdd: &'a Mdd,
    /// The suffix counts of each level, then the terminal's.
    counts: Vec<Vec<BigUint>>,
    random: ChaCha8Rng,
}

impl<'a> Samples<'a> {
    pub(super) fn new(mdd: &'a Mdd, seed: u64) -> Self {
        let mut counts = vec![vec![BigUint::from(1u8)]];
        for level in mdd.levels.iter().rev() {
            counts.push(suffix_counts(level, &counts[counts.len() - 1]));
        }
        counts.reverse();
        Self {
            mdd,
            counts,
            random: ChaCha8Rng::seed_from_u64(seed),
        }
    }

    fn rank(&mut self) -> BigUint {
        let total = &self.counts[0][0];
        let mut bytes = vec![0; total.bits().div_ceil(8) as usize];
        loop {
            self.random.fill_bytes(&mut bytes);
            let rank = BigUint::from_bytes_le(&bytes) >> (bytes.len() as u64 * 8 - total.bits());
            if rank < *total {
                return rank;
            }
        }
    }
}

impl Iterator for Samples<'_> {
    type Item = Vec<i64>;

    fn next(&mut self) -> Option<Vec<i64>> {
        if self.mdd.empty {
            return None;
        }
        let (mut rank, mut node, mut tuple) = (self.rank(), 0, vec![0; self.mdd.arity()]);
        for (depth, level) in self.mdd.levels.iter().enumerate() {
            for branch in level.node(node) {
                let each = &self.counts[depth + 1][branch.to as usize];
                let all = each * branch.size();
                if rank < all {
                    let step = (&rank / each).iter_u64_digits().next().unwrap_or(0);
                    tuple[self.mdd.order[depth]] = branch.lo.wrapping_add_unsigned(step);
                    rank %= each;
                    node = branch.to as usize;
                    break;
                }
                rank -= all;
            }
        }
        Some(tuple)
    }
}
