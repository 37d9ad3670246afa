//! Maps a column's values to symbols. Values that every node of the level treats alike become one symbol, so a billion
//! values with a hundred behaviours take a hundred symbols.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::list::{declare, write_list};
use crate::base::ranges::Ranges;
use crate::mdd::builder::{Builder, Node};
use crate::mdd::{Branch, Level, Mdd};

/// A domain of up to this span is mapped by an array.
const LOOKUP_SPAN: u64 = 4096;

/// What a form needs of its symbols.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Alphabet {
    /// The values, raised so that none is negative: Chuffed 0.14 gives wrong answers on tables with negative values.
    Table,
    /// As for a table, and few enough that each label can be listed.
    Steps,
    /// Few enough that each label can be listed.
    Listable,
    /// From 1, and as few as can be.
    Smallest,
}

/// How a value becomes a symbol. A value that no tuple has becomes 0, or stays outside the alphabet.
#[derive(PartialEq)]
pub(super) enum Mapping {
    Shift(i64),
    /// The symbols of the values from this one on.
    Lookup(i64, Vec<usize>),
    /// The values of each symbol, and the symbol of all other values.
    Classes(Vec<Ranges>, usize),
}

impl Mapping {
    /// The expression for the symbol of `value`, where `data` names what [`declare`](Self::declare) wrote.
    pub fn apply(&self, value: &str, data: &str, p: &str) -> String {
        match self {
            Self::Shift(0) => value.to_owned(),
            Self::Shift(by) => format!(
                "({value} {} {}) :: domain",
                if *by < 0 { '-' } else { '+' },
                by.abs()
            ),
            Self::Lookup(..) => format!("{data}[{value}]"),
            Self::Classes(_, other) => format!("{p}symbol({value}, {data}, {other})"),
        }
    }

    pub fn declare(&self, text: &mut String, name: &str) {
        match self {
            Self::Shift(_) => {}
            Self::Lookup(first, symbols) => {
                _ = write!(
                    text,
                    "array[int] of int: {name} = array1d({first}..{}, ",
                    first + symbols.len() as i64 - 1
                );
                write_list(text, symbols, ",");
                text.push_str(");\n");
            }
            Self::Classes(classes, _) => declare(text, "set of int", name, classes),
        }
    }
}

/// The ends of a level's branches cut the values into pieces, within each of which no node tells two values apart.
pub(super) struct Pieces(Vec<i64>);

impl Pieces {
    pub fn of(level: &Level) -> Self {
        let mut starts: Vec<i64> = level
            .branches()
            .iter()
            .flat_map(|branch| [branch.lo, branch.hi + 1])
            .collect();
        starts.sort_unstable();
        starts.dedup();
        Self(starts)
    }

    pub fn len(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    /// The pieces that make up a branch.
    pub fn within(&self, branch: &Branch) -> std::ops::Range<usize> {
        self.0.partition_point(|&start| start < branch.lo)
            ..self.0.partition_point(|&start| start <= branch.hi)
    }
}

/// A level's values, grouped by behaviour.
struct Partition {
    pieces: Pieces,
    /// Each piece's symbol: from 1 in ascending order of the values, or 0 if no branch has it.
    symbols: Vec<usize>,
    count: usize,
}

impl Partition {
    /// Each node splits the classes so far by where it sends their values.
    fn of(level: &Level) -> Self {
        let pieces = Pieces::of(level);
        let (mut symbols, mut made) = (vec![0; pieces.len()], 0);
        for branches in level.nodes() {
            let mut parts = FxHashMap::default();
            for (branch, piece) in branches
                .iter()
                .flat_map(|branch| pieces.within(branch).map(move |piece| (branch, piece)))
            {
                made += 1;
                symbols[piece] = *parts.entry((symbols[piece], branch.to)).or_insert(made);
            }
        }
        let mut numbers = FxHashMap::from_iter([(0, 0)]);
        for symbol in &mut symbols {
            let next = numbers.len();
            *symbol = *numbers.entry(*symbol).or_insert(next);
        }
        Self {
            pieces,
            symbols,
            count: numbers.len() - 1,
        }
    }

    fn mapping(&self, universe: &Ranges) -> Mapping {
        let (lo, hi) = universe.bounds();
        if hi.abs_diff(lo) < LOOKUP_SPAN {
            let symbol = |value| {
                self.symbols.get(
                    self.pieces
                        .0
                        .partition_point(|&start| start <= value)
                        .wrapping_sub(1),
                )
            };
            return Mapping::Lookup(
                lo,
                (lo..=hi)
                    .map(|value| symbol(value).copied().unwrap_or(0))
                    .collect(),
            );
        }
        let mut classes = vec![Ranges::default(); self.count];
        for (ends, &symbol) in self
            .pieces
            .0
            .windows(2)
            .zip(&self.symbols)
            .filter(|piece| *piece.1 > 0)
        {
            classes[symbol - 1].push(ends[0], ends[1] - 1);
        }
        // The values that no tuple has are one class, and only that one can be infinite.
        let other = classes.iter().position(|class| !class.is_finite());
        other.inspect(|&other| classes[other] = Ranges::default());
        Mapping::Classes(classes, other.map_or(0, |other| other + 1))
    }
}

/// Whether a level's labels are too long to list.
pub(super) fn is_wide(level: &Level) -> bool {
    level
        .branches()
        .iter()
        .map(|branch| u128::from(branch.size()))
        .sum::<u128>()
        > 8 * level.branches().len() as u128 + 256
}

/// The diagram over symbols, unless that is `mdd` itself, and the mapping of each column.
pub(super) fn symbolise(
    mdd: &Mdd,
    universes: &[Ranges],
    alphabet: Alphabet,
) -> (Option<Mdd>, Vec<Mapping>) {
    let wants = |level: &Level| {
        alphabet == Alphabet::Smallest || (alphabet != Alphabet::Table && is_wide(level))
    };
    let partitions: Vec<Option<Partition>> = mdd
        .levels()
        .iter()
        .map(|level| wants(level).then(|| Partition::of(level)))
        .collect();
    // A mapping costs a constraint for each column of each call, so it has to save more than a symbol or two.
    let room = partitions
        .iter()
        .flatten()
        .map(|partition| partition.count)
        .max()
        .unwrap_or(0) as i64
        + 2;
    let raised = |(universe, support): (&Ranges, Ranges)| match if universe.is_finite() {
        universe
    } else {
        &support
    }
    .bounds()
    {
        // The raised values have to stay within the solvers' 32 bits.
        (lo @ ..0, hi)
            if matches!(alphabet, Alphabet::Table | Alphabet::Steps)
                && hi.abs_diff(lo) < 1 << 30 =>
        {
            Mapping::Shift(-lo)
        }
        _ => Mapping::Shift(0),
    };
    let mut mappings: Vec<Mapping> = universes.iter().zip(mdd.supports()).map(raised).collect();
    for (partition, &column) in partitions
        .iter()
        .zip(mdd.order())
        .filter_map(|(p, column)| Some((p.as_ref()?, column)))
    {
        let (lo, hi) = (
            partition.pieces.0[0],
            partition.pieces.0[partition.pieces.len()] - 1,
        );
        let (least, most) = universes[column].bounds();
        mappings[column] = match alphabet {
            Alphabet::Smallest if lo >= 1 && hi <= room => Mapping::Shift(0),
            Alphabet::Smallest if most.abs_diff(least) < room as u64 => Mapping::Shift(1 - least),
            Alphabet::Smallest if hi.abs_diff(lo) < room as u64 => Mapping::Shift(1 - lo),
            _ => partition.mapping(&universes[column]),
        };
    }
    if mappings.iter().all(|mapping| *mapping == Mapping::Shift(0)) {
        return (None, mappings);
    }
    let (mut builder, mut below) = (Builder::default(), vec![Node::TERMINAL]);
    for ((level, partition), &column) in mdd.levels().iter().zip(&partitions).zip(mdd.order()).rev()
    {
        let mut node = |branches: &[Branch]| {
            let mut mapped = Vec::new();
            for branch in branches {
                let to = below[branch.to as usize];
                match (&mappings[column], partition) {
                    (Mapping::Shift(by), _) => mapped.push(Branch {
                        lo: branch.lo + by,
                        hi: branch.hi + by,
                        to,
                    }),
                    (_, partition) => {
                        let symbols = partition.iter().flat_map(|partition| {
                            &partition.symbols[partition.pieces.within(branch)]
                        });
                        mapped.extend(symbols.map(|&symbol| Branch {
                            lo: symbol as i64,
                            hi: symbol as i64,
                            to,
                        }));
                    }
                }
            }
            mapped.sort_unstable_by_key(|branch| branch.lo);
            mapped.dedup();
            builder.node(mapped)
        };
        below = level.nodes().map(&mut node).collect();
    }
    (
        Some(builder.finish(below[0], mdd.order().to_vec())),
        mappings,
    )
}
