//! Chooses the tuples on which a diagram is held against its body.
//!
//! A small relation is tried whole. Otherwise a sample has, in this order and as far as the
//! [`Allowance`] goes:
//!
//! 1. each wanted value of each column, in a member if some member has it;
//! 2. for each of those values, a non-member that differs from a member just by having it;
//! 3. members through nodes drawn at random, each with a non-member next to it;
//! 4. tuples that start as one member and end as another;
//! 5. for a small diagram, non-members that leave it at each of its nodes.
//!
//! Nodes are drawn, and not tuples, because few tuples come near a bound such as a capacity.
//! A relation in parts has a [sample of its own](joint).

mod joint;
mod sampler;
mod walker;

use index_vec::{IndexSlice, IndexVec};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::Claim;
use super::claim::Row;
use super::script::{Slot, SlotId};
use super::values::{draw, finite};
use crate::base::ranges::Ranges;
use sampler::Sampler;

const SEED: u64 = 0x6d64_6463;
/// The work for the sample of one relation, as its tuples times the weight of each.
const WORK: usize = 20_000;
/// How many times that work may be spent to try a relation whole, or to have each value come up.
const STRETCH: usize = 5;
/// Up to this many relations of a predicate get that work each. More share the same total.
const FULL_SHARES: usize = 8;
const FEWEST_TUPLES: usize = 8;
const MOST_TUPLES: usize = 400;
const MOST_STRETCHED: usize = 4096;

/// How many tuples are tried for one relation.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    /// For an ordinary sample.
    usual: usize,
    /// To try it whole, or to have each value come up.
    stretched: usize,
}

impl Allowance {
    /// For a body of this `weight`, in a predicate with so many `relations`.
    pub fn new(weight: usize, relations: usize) -> Self {
        let work = WORK * FULL_SHARES / relations.max(FULL_SHARES);
        let tuples = work / weight.max(1);
        let stretch = if relations > FULL_SHARES { 2 } else { STRETCH };
        Self {
            usual: tuples.clamp(FEWEST_TUPLES, MOST_TUPLES),
            stretched: (tuples * stretch).clamp(FEWEST_TUPLES, MOST_STRETCHED),
        }
    }
}

/// The rows to try for one relation.
pub(super) struct Trials {
    pub rows: Vec<Row>,
    /// Whether they are all that there can be.
    pub is_whole: bool,
}

impl Trials {
    /// The same claim always gets the same rows.
    pub fn choose(claim: &Claim, slots: &IndexSlice<SlotId, [Slot]>, allowance: Allowance) -> Self {
        let universes: Vec<&Ranges> = slots.iter().map(|slot| &slot.universe).collect();
        if combinations(&universes) <= allowance.stretched as u64 {
            let rows = product(&universes).into_iter().map(Row::from_vec);
            return Self {
                rows: rows.collect(),
                is_whole: true,
            };
        }
        let columns = claim.columns[..claim.mdd.arity()].iter();
        let columns: Vec<&Ranges> = columns.map(|it| &it.universe).collect();
        let mut random = ChaCha8Rng::seed_from_u64(SEED + claim.case.index() as u64);
        let tuples = if combinations(&columns) <= allowance.stretched as u64 {
            product(&columns)
        } else if claim.is_in_parts() && !claim.is_empty() {
            joint::sample(&claim.parts(), &columns, allowance, &mut random)
        } else {
            Sampler::new(&claim.mdd, &columns, &mut random).sample(allowance)
        };
        Self {
            rows: rows_with(claim, slots, &tuples),
            is_whole: false,
        }
    }
}

/// The rows for `tuples` of the claim's diagram, with random values in the slots that are no
/// columns.
pub(super) fn rows_with(
    claim: &Claim,
    slots: &IndexSlice<SlotId, [Slot]>,
    tuples: &[Vec<i64>],
) -> Vec<Row> {
    let mut random = ChaCha8Rng::seed_from_u64(SEED);
    let none = Ranges::default();
    let universes = slots.iter().map(|slot| finite(&slot.universe, &none));
    let universes: IndexVec<SlotId, Ranges> = universes.collect();
    let mut rows = Vec::new();
    for tuple in tuples.iter().flat_map(|values| claim.tuples_around(values)) {
        let mut row: Row = universes.iter().map(|it| draw(it, &mut random)).collect();
        for (&slot, &value) in claim.slots.iter().zip(&tuple) {
            row[slot] = value;
        }
        rows.push(row);
    }
    rows
}

fn combinations(universes: &[&Ranges]) -> u64 {
    let sizes = universes.iter().map(|universe| universe.size());
    sizes.fold(1, u64::saturating_mul)
}

/// Each tuple over `universes`, which are few.
fn product(universes: &[&Ranges]) -> Vec<Vec<i64>> {
    let mut tuples = vec![Vec::new(); combinations(universes) as usize];
    if tuples.is_empty() {
        return tuples;
    }
    let mut run = tuples.len();
    for universe in universes {
        let values: Vec<i64> = universe.values().collect();
        run /= values.len();
        for (tuples, &value) in tuples.chunks_mut(run).zip(values.iter().cycle()) {
            for tuple in tuples {
                tuple.push(value);
            }
        }
    }
    tuples
}
