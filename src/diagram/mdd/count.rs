//! Counts the paths of a diagram, exactly and level by level.

use index_vec::{IndexVec, index_vec};
use num_bigint::BigUint;
use num_traits::One;

use super::tariff::{Tariff, Tariffs};
use super::{Depth, Level, Mdd, NodeIndex, Pace, Unlimited};

/// A number for each node of a level.
pub(super) type Counts = IndexVec<NodeIndex, BigUint>;

/// The suffixes under each node, each counted as often as its weight says.
#[derive(Clone, Debug)]
pub(super) struct Masses<'a> {
    pub mdd: &'a Mdd,
    /// They multiply, and none is negative.
    pub tariffs: Tariffs,
    /// After the last level comes the terminal's.
    pub suffixes: IndexVec<Depth, Counts>,
}

impl Mdd {
    /// The exact number of tuples.
    pub fn count(&self) -> BigUint {
        let Ok(count) = self.count_at(&mut Unlimited);
        count
    }

    pub(crate) fn count_at<P: Pace>(&self, pace: &mut P) -> Result<BigUint, P::Stop> {
        if let Some(known) = self.tuple_count.get() {
            return Ok(known.clone());
        }
        let count = self.count_paths(pace)?;
        Ok(self.tuple_count.get_or_init(|| count).clone())
    }

    fn count_paths<P: Pace>(&self, pace: &mut P) -> Result<BigUint, P::Stop> {
        if self.empty {
            return Ok(BigUint::ZERO);
        }
        let once = &Tariffs::uniform(1).columns[0];
        let mut counts = one_path();
        for level in self.levels.iter().rev() {
            counts = suffixes_of_level(level, once, &counts, pace)?;
        }
        Ok(counts.swap_remove(NodeIndex::ROOT))
    }
}

impl<'a> Masses<'a> {
    /// Those under which each suffix counts once.
    pub fn uniform<P: Pace>(mdd: &'a Mdd, pace: &mut P) -> Result<Self, P::Stop> {
        let masses = Self::new(mdd, Tariffs::uniform(mdd.arity()), pace)?;
        mdd.tuple_count.get_or_init(|| masses.total().clone());
        Ok(masses)
    }

    pub fn new<P: Pace>(mdd: &'a Mdd, tariffs: Tariffs, pace: &mut P) -> Result<Self, P::Stop> {
        let mut upwards = vec![one_path()];
        for (column, level) in mdd.columns_and_levels().rev() {
            let below = &upwards[upwards.len() - 1];
            let tariff = &tariffs.columns[column];
            upwards.push(suffixes_of_level(level, tariff, below, pace)?);
        }
        Ok(Self {
            mdd,
            tariffs,
            suffixes: upwards.into_iter().rev().collect(),
        })
    }

    /// That of all tuples.
    pub fn total(&self) -> &BigUint {
        static NOTHING: BigUint = BigUint::ZERO;
        if self.mdd.is_empty() {
            &NOTHING
        } else {
            &self.suffixes[Depth::new(0)][NodeIndex::ROOT]
        }
    }
}

/// The counts of a level that has one node, with one path.
pub(super) fn one_path() -> Counts {
    index_vec![BigUint::one()]
}

fn suffixes_of_level<P: Pace>(
    level: &Level,
    tariff: &Tariff,
    below: &Counts,
    pace: &mut P,
) -> Result<Counts, P::Stop> {
    let mut counts = Counts::with_capacity(level.width());
    for node in level.nodes() {
        let mut count = BigUint::ZERO;
        for (piece, weight) in tariff.masses(node) {
            add_multiple(&mut count, &below[piece.to], weight, piece.size());
        }
        pace.arithmetic(node.len(), &count)?;
        counts.push(count);
    }
    Ok(counts)
}

#[inline]
pub(super) fn add_multiple(sum: &mut BigUint, addend: &BigUint, weight: &BigUint, times: u64) {
    // Most branches have one value and no weight, and a product would allocate.
    match (weight.is_one(), times) {
        (true, 1) => *sum += addend,
        (true, _) => *sum += addend * times,
        (false, _) => *sum += addend * weight * times,
    }
}
