//! Draws tuples uniformly: first a rank, exactly, and then the tuple that has this rank.

use index_vec::IndexVec;
use num_bigint::BigUint;
use rand::{RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::count::Counts;
use super::{Branch, Depth, Mdd, NodeIndex};

/// The iterator of [`Mdd::samples`].
#[derive(Clone, Debug)]
pub struct Samples<'a> {
    mdd: &'a Mdd,
    suffix_counts: IndexVec<Depth, Counts>,
    random: ChaCha8Rng,
}

/// One step down from a node.
struct Step {
    value: i64,
    to: NodeIndex,
    /// The rank of the rest of the tuple among the suffixes of `to`.
    rank: BigUint,
}

impl<'a> Samples<'a> {
    pub(super) fn new(mdd: &'a Mdd, seed: u64) -> Self {
        Self {
            mdd,
            suffix_counts: mdd.suffix_counts(),
            random: ChaCha8Rng::seed_from_u64(seed),
        }
    }

    /// Draws numbers with as many bits as the count of tuples has, until one is below it.
    fn draw_rank(&mut self) -> BigUint {
        let total = &self.suffix_counts[Depth::new(0)][NodeIndex::ROOT];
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

    fn tuple_of_rank(&self, mut rank: BigUint) -> Vec<i64> {
        let mut tuple = vec![0; self.mdd.arity()];
        let mut node = NodeIndex::ROOT;
        for (depth, level) in self.mdd.levels.iter_enumerated() {
            let step = step_to_rank(level.node(node), &self.suffix_counts[depth + 1], rank);
            tuple[self.mdd.order[depth]] = step.value;
            node = step.to;
            rank = step.rank;
        }
        tuple
    }
}

/// The first step of the suffix that has `rank` among those of `node`.
fn step_to_rank(node: &[Branch], below: &Counts, mut rank: BigUint) -> Step {
    for branch in node {
        let for_each_value = &below[branch.to];
        let for_branch = for_each_value * branch.size();
        if rank < for_branch {
            let offset = u64::try_from(&rank / for_each_value).expect("it is within the branch");
            return Step {
                value: branch.lo.wrapping_add_unsigned(offset),
                to: branch.to,
                rank: rank % for_each_value,
            };
        }
        rank -= for_branch;
    }
    unreachable!("a rank is below the number of the node's suffixes")
}

impl Iterator for Samples<'_> {
    type Item = Vec<i64>;

    fn next(&mut self) -> Option<Vec<i64>> {
        if self.mdd.is_empty() {
            return None;
        }
        let rank = self.draw_rank();
        Some(self.tuple_of_rank(rank))
    }
}
