//! Counts the paths of a diagram, exactly and level by level.

use index_vec::{IndexVec, index_vec};
use num_bigint::BigUint;

use super::{Branch, Depth, Level, Mdd, NodeIndex};

/// A number for each node of a level.
pub(super) type Counts = IndexVec<NodeIndex, BigUint>;

impl Mdd {
    /// The exact number of tuples.
    pub fn count(&self) -> BigUint {
        self.tuple_count.get_or_init(|| self.count_paths()).clone()
    }

    fn count_paths(&self) -> BigUint {
        if self.empty {
            return BigUint::ZERO;
        }
        let mut counts = one_path();
        for level in self.levels.iter().rev() {
            counts = suffixes_of_level(level, &counts);
        }
        counts.swap_remove(NodeIndex::ROOT)
    }

    /// The number of suffixes under each node. After the last level comes the terminal's.
    pub(super) fn suffix_counts(&self) -> IndexVec<Depth, Counts> {
        let mut upwards = vec![one_path()];
        for level in self.levels.iter().rev() {
            let below = &upwards[upwards.len() - 1];
            upwards.push(suffixes_of_level(level, below));
        }
        upwards.into_iter().rev().collect()
    }
}

/// The counts of a level that has one node, with one path.
pub(super) fn one_path() -> Counts {
    index_vec![BigUint::from(1_u8)]
}

fn suffixes_of_level(level: &Level, below: &Counts) -> Counts {
    level
        .nodes()
        .map(|node| suffixes_of_node(node, below))
        .collect()
}

fn suffixes_of_node(node: &[Branch], below: &Counts) -> BigUint {
    let mut sum = BigUint::ZERO;
    for branch in node {
        add_multiple(&mut sum, &below[branch.to], branch.size());
    }
    sum
}

pub(super) fn add_multiple(sum: &mut BigUint, addend: &BigUint, times: u64) {
    // Most branches have one value, and a product would allocate.
    if times == 1 {
        *sum += addend;
    } else {
        *sum += addend * times;
    }
}
