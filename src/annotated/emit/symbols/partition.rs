//! Groups a level's values by how its nodes treat them.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Mapping;
use crate::base::budget::{Meter, Stop};
use crate::base::ranges::Ranges;
use crate::diagram::mdd::{Branch, Level};

/// A domain of up to this span is mapped by an array.
const LOOKUP_SPAN: u64 = 4096;
/// The symbol of the values that no branch has.
const UNUSED: usize = 0;

/// The ends of a level's branches cut the values into pieces. No node tells two values of one piece
/// apart.
pub(in crate::annotated::emit) struct Pieces {
    /// The first value of each piece, ascending, and then the value after the last piece.
    starts: Vec<i64>,
}

impl Pieces {
    pub fn of(level: &Level) -> Self {
        let mut starts: Vec<i64> = level.spans().flat_map(|(lo, hi)| [lo, hi + 1]).collect();
        starts.sort_unstable();
        starts.dedup();
        Self { starts }
    }

    pub fn len(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    /// The pieces that make up a branch of the level.
    pub fn within(&self, branch: &Branch) -> Range<usize> {
        let first = self.starts.partition_point(|&start| start < branch.lo);
        let end = self.starts.partition_point(|&start| start <= branch.hi);
        debug_assert_eq!(self.starts[first], branch.lo);
        first..end
    }

    /// The piece that a value is in.
    fn find(&self, value: i64) -> Option<usize> {
        let begun = self.starts.partition_point(|&start| start <= value);
        begun.checked_sub(1).filter(|&piece| piece < self.len())
    }
}

/// The values of a level that has branches, grouped by behaviour.
pub(super) struct Partition {
    pieces: Pieces,
    /// Each piece's symbol: from 1 in ascending order of the values, or [`UNUSED`].
    symbols: Vec<usize>,
    count: usize,
}

impl Partition {
    /// All pieces start in one class. Each node splits the classes by where it sends their values.
    pub fn of(level: &Level, meter: &mut Meter) -> Result<Self, Stop> {
        let pieces = Pieces::of(level);
        let mut classes = vec![UNUSED; pieces.len()];
        let mut fresh = UNUSED;
        for branches in level.nodes() {
            let mut splits = FxHashMap::default();
            for branch in branches {
                let within = pieces.within(branch);
                meter.tick(within.len())?;
                for class in &mut classes[within] {
                    fresh += 1;
                    *class = *splits.entry((*class, branch.to)).or_insert(fresh);
                }
            }
        }
        let mut numbers = FxHashMap::from_iter([(UNUSED, UNUSED)]);
        for class in &mut classes {
            let next = numbers.len();
            *class = *numbers.entry(*class).or_insert(next);
        }
        Ok(Self {
            pieces,
            symbols: classes,
            count: numbers.len() - 1,
        })
    }

    /// The number of symbols.
    pub fn symbols(&self) -> usize {
        self.count
    }

    /// The symbols of a branch's values. One may come several times.
    pub fn symbols_of(&self, branch: &Branch) -> &[usize] {
        &self.symbols[self.pieces.within(branch)]
    }

    /// The least and the greatest value that some branch has.
    pub fn bounds(&self) -> (i64, i64) {
        let starts = &self.pieces.starts;
        (starts[0], starts[self.pieces.len()] - 1)
    }

    /// The mapping to its symbols, for the values of `universe`.
    pub fn mapping(&self, universe: &Ranges) -> Mapping {
        let (first, last) = universe.bounds();
        if last.abs_diff(first) >= LOOKUP_SPAN {
            return self.classes();
        }
        let pieces = (first..=last).map(|value| self.pieces.find(value));
        let symbols = pieces.map(|piece| piece.map_or(UNUSED, |piece| self.symbols[piece]));
        let symbols = symbols.collect();
        Mapping::Lookup { first, symbols }
    }

    fn classes(&self) -> Mapping {
        let mut classes = vec![Ranges::default(); self.count];
        for (ends, &symbol) in self.pieces.starts.windows(2).zip(&self.symbols) {
            if symbol != UNUSED {
                classes[symbol - 1].push(ends[0], ends[1] - 1);
            }
        }
        // In a total diagram, the values that no tuple has are a class. Only that can be infinite.
        let mut other = UNUSED;
        if let Some(infinite) = classes.iter().position(|class| !class.is_finite()) {
            classes[infinite] = Ranges::default();
            other = infinite + 1;
        }
        debug_assert!(classes.iter().all(|it| it.is_empty() || it.is_finite()));
        Mapping::Classes { classes, other }
    }
}
