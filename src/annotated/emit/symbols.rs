//! Maps a column's values to symbols.
//!
//! Values that every node of the level treats alike become one symbol, so a billion values with a
//! hundred behaviours take a hundred symbols.

mod mapping;
mod partition;

use std::borrow::Cow;

use crate::base::budget::{Meter, Stop};
use crate::base::ranges::Ranges;
use crate::diagram::mdd::builder::{Builder, Node};
use crate::diagram::mdd::{Branch, Level, Mdd};
pub(super) use mapping::Mapping;
use partition::Partition;
pub(super) use partition::Pieces;

/// Labels are listed while they have at most this many values for each branch, and a few more.
const LISTED_PER_BRANCH: u128 = 8;
const LISTED_BESIDES: u128 = 256;
/// Raised values have to stay below this, to be within the solvers' 32 bits.
const MAX_RAISED: u64 = 1 << 30;
/// A mapping costs a constraint for each column of each call, so a mere shift is taken even if it
/// needs this many symbols more.
const SPARE_SYMBOLS: usize = 2;

/// What a form needs of its symbols.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Alphabet {
    /// The values, raised so that none is negative: Chuffed 0.14 gives wrong answers on tables with
    /// negative values.
    Table,
    /// As for a table, and few enough that each label can be listed.
    Steps,
    /// Few enough that each label can be listed.
    Listable,
    /// From 1, and as few as can be.
    Smallest,
}

impl Alphabet {
    /// Whether values of `level` that behave alike are to share a symbol.
    fn merges(self, level: &Level) -> bool {
        match self {
            Self::Table => false,
            Self::Steps | Self::Listable => is_wide(level),
            Self::Smallest => true,
        }
    }
}

/// Whether a level's labels are too long to list.
pub(super) fn is_wide(level: &Level) -> bool {
    let branches = level.branches();
    let values: u128 = branches
        .iter()
        .map(|branch| u128::from(branch.size()))
        .sum();
    values > LISTED_PER_BRANCH * branches.len() as u128 + LISTED_BESIDES
}

/// A diagram over symbols.
pub(super) struct Symbolic<'a> {
    pub mdd: Cow<'a, Mdd>,
    /// One for each column.
    pub mappings: Vec<Mapping>,
}

/// `mdd`, which is not empty, over the symbols of `alphabet`.
pub(super) fn symbolise<'a>(
    mdd: &'a Mdd,
    universes: &[Ranges],
    alphabet: Alphabet,
    meter: &mut Meter,
) -> Result<Symbolic<'a>, Stop> {
    debug_assert!(!mdd.is_empty());
    let mut partitions = Vec::new();
    for level in mdd.levels() {
        let partition = alphabet.merges(level).then(|| Partition::of(level, meter));
        partitions.push(partition.transpose()?);
    }
    let most_symbols = partitions.iter().flatten().map(Partition::symbols).max();
    let room = (most_symbols.unwrap_or(0) + SPARE_SYMBOLS) as u64;
    let mut mappings = vec![Mapping::IDENTITY; mdd.arity()];
    for ((level, partition), &column) in mdd.levels().iter().zip(&partitions).zip(mdd.order()) {
        let universe = &universes[column];
        mappings[column] = match (partition, alphabet) {
            (Some(partition), Alphabet::Smallest) => {
                shift_into(room, partition, universe).unwrap_or_else(|| partition.mapping(universe))
            }
            (Some(partition), _) => partition.mapping(universe),
            (None, Alphabet::Table | Alphabet::Steps) => raised(level, universe),
            (None, _) => Mapping::IDENTITY,
        };
    }
    let mdd = if mappings.iter().all(|mapping| *mapping == Mapping::IDENTITY) {
        Cow::Borrowed(mdd)
    } else {
        Cow::Owned(mapped(mdd, &mappings, &partitions, meter)?)
    };
    Ok(Symbolic { mdd, mappings })
}

/// The shift that leaves no value negative, if there is one within the solvers' range.
fn raised(level: &Level, universe: &Ranges) -> Mapping {
    let (lo, hi) = if universe.is_finite() {
        universe.bounds()
    } else {
        level.support().bounds()
    };
    if lo < 0 && hi.abs_diff(lo) < MAX_RAISED {
        Mapping::Shift(-lo)
    } else {
        Mapping::IDENTITY
    }
}

/// A shift that takes the values of `partition` to symbols from 1 to `room`, if there is one.
fn shift_into(room: u64, partition: &Partition, universe: &Ranges) -> Option<Mapping> {
    let (lo, hi) = partition.bounds();
    let (least, most) = universe.bounds();
    if lo >= 1 && hi <= room as i64 {
        Some(Mapping::IDENTITY)
    } else if most.abs_diff(least) < room {
        Some(Mapping::Shift(1 - least))
    } else if hi.abs_diff(lo) < room {
        Some(Mapping::Shift(1 - lo))
    } else {
        None
    }
}

/// `mdd` with symbols for its values. `partitions` has one entry for each level.
fn mapped(
    mdd: &Mdd,
    mappings: &[Mapping],
    partitions: &[Option<Partition>],
    meter: &mut Meter,
) -> Result<Mdd, Stop> {
    let mut builder = Builder::default();
    let mut below = vec![Node::TERMINAL];
    for ((level, partition), &column) in mdd.levels().iter().zip(partitions).zip(mdd.order()).rev()
    {
        let mut nodes = Vec::new();
        for branches in level.nodes() {
            let branches = match (&mappings[column], partition) {
                (Mapping::Shift(by), _) => shifted(branches, *by, &below),
                (_, Some(partition)) => merged(branches, partition, &below, meter)?,
                (_, None) => unreachable!("only a partition gives a mapping that is no shift"),
            };
            meter.tick(branches.len())?;
            nodes.push(builder.node(branches));
        }
        below = nodes;
    }
    Ok(builder.finish(below[0], mdd.order().to_vec()))
}

fn shifted(branches: &[Branch], by: i64, below: &[Node]) -> Vec<Branch<Node>> {
    branches
        .iter()
        .map(|branch| Branch {
            lo: branch.lo + by,
            hi: branch.hi + by,
            to: below[branch.to.index()],
        })
        .collect()
}

fn merged(
    branches: &[Branch],
    partition: &Partition,
    below: &[Node],
    meter: &mut Meter,
) -> Result<Vec<Branch<Node>>, Stop> {
    let mut merged = Vec::new();
    for branch in branches {
        let symbols = partition.symbols_of(branch);
        meter.tick(symbols.len())?;
        for &symbol in symbols {
            merged.push(Branch {
                lo: symbol as i64,
                hi: symbol as i64,
                to: below[branch.to.index()],
            });
        }
    }
    merged.sort_unstable_by_key(|branch| branch.lo);
    merged.dedup();
    Ok(merged)
}
