//! Keeps the tuples whose total weight compares with a bound.
//!
//! A node of the result is a node of the diagram with the total so far. That total is forgotten as
//! soon as the lightest and the heaviest suffix show that it no longer matters.

use std::collections::BTreeMap;

use index_vec::{IndexVec, index_vec};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;

use super::Gauge;
use super::draft::Draft;
use crate::base::budget::{Load, Stop, map_growth};
use crate::base::ranges::{Ranges, saturate};
use crate::diagram::mdd::tariff::Tariff;
use crate::diagram::mdd::{Branch, Level, Mdd, NodeIndex, Weights};

/// No weight of a value is larger, so no sum over the columns overflows.
const LARGEST_WEIGHT: i128 = 1 << 96;
/// Beyond every total.
const FAR: i128 = 1 << 126;

/// How a number has to stand to a bound.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Comparison {
    Less,
    AtMost,
    Equal,
    Different,
    AtLeast,
    Greater,
}

/// The integers from `lo` to `hi`, or else all others.
#[derive(Clone, Copy)]
pub(crate) struct Accepted {
    pub lo: i128,
    pub hi: i128,
    pub is_inverted: bool,
}

impl Comparison {
    /// The integers that stand so to `bound`.
    pub fn integers(self, bound: &BigRational) -> Accepted {
        let near = |number: BigRational| {
            let number = number.to_integer().clamp((-FAR).into(), FAR.into());
            number.to_i128().expect("it has been clamped")
        };
        let (floor, ceiling) = (near(bound.floor()), near(bound.ceil()));
        let (lo, hi) = match self {
            Self::Less => (-FAR, ceiling - 1),
            Self::AtMost => (-FAR, floor),
            Self::Equal | Self::Different => (ceiling, floor),
            Self::AtLeast => (ceiling, FAR),
            Self::Greater => (floor + 1, FAR),
        };
        let is_inverted = self == Self::Different;
        Accepted {
            lo,
            hi,
            is_inverted,
        }
    }
}

impl Accepted {
    /// Those that a column can have.
    pub fn values(self) -> Ranges {
        let values = match self.lo <= self.hi {
            true => Ranges::range(saturate(self.lo), saturate(self.hi)),
            false => Ranges::default(),
        };
        if self.is_inverted {
            values.complement()
        } else {
            values
        }
    }

    /// Whether all totals from `least` to `most` are accepted, or none. `None` if some are.
    fn verdict(self, least: i128, most: i128) -> Option<bool> {
        if most < self.lo || self.hi < least || self.hi < self.lo {
            Some(self.is_inverted)
        } else {
            (self.lo <= least && most <= self.hi).then_some(!self.is_inverted)
        }
    }
}

/// A level's tariff in machine integers.
struct Rates<'a> {
    tariff: &'a Tariff,
    slope: i128,
    listed: BTreeMap<i64, i128>,
}

impl<'a> Rates<'a> {
    fn new(tariff: &'a Tariff, level: &Level) -> Option<Self> {
        let small = |it: &BigInt| {
            it.to_i128()
                .filter(|it| it.unsigned_abs() < LARGEST_WEIGHT as u128)
        };
        let (least, most) = level.support().bounds();
        small(&(&tariff.slope * least.abs().max(most.abs())))?;
        let listed = tariff.listed.iter();
        let listed = listed.map(|(&value, weight)| Some((value, small(weight)?)));
        Some(Self {
            tariff,
            slope: small(&tariff.slope)?,
            listed: listed.collect::<Option<_>>()?,
        })
    }

    /// The least and the greatest weight in a piece of a branch.
    fn span(&self, piece: Branch) -> (i128, i128) {
        let [first, last] = [piece.lo, piece.hi].map(|value| {
            let listed = self.listed.get(&value).copied();
            listed.unwrap_or(self.slope * i128::from(value))
        });
        (first.min(last), first.max(last))
    }

    fn pieces(&self, node: &[Branch]) -> Vec<Branch> {
        let pieces = node.iter().flat_map(|&branch| self.tariff.pieces(branch));
        pieces.map(|(piece, _)| piece).collect()
    }
}

/// A node, with the total of the prefix unless all its suffixes are accepted.
type State = (NodeIndex, Option<i128>);
/// For each node of a level, the least and the greatest total of a suffix.
type Spans = IndexVec<NodeIndex, (i128, i128)>;

impl Mdd {
    /// The tuples whose total under `weights` stands to `bound` as `comparison` says.
    pub(crate) fn with_total(
        &self,
        weights: &Weights,
        comparison: Comparison,
        bound: &BigRational,
        gauge: &mut Gauge,
    ) -> Result<Self, Stop> {
        if self.is_empty() {
            return Ok(self.clone());
        }
        let tariffs = weights.tariffs(self.arity());
        let accepted = comparison.integers(&(bound * &tariffs.denominator));
        let levels = self.columns_and_levels();
        let rates = levels.map(|(column, level)| Rates::new(&tariffs.columns[column], level));
        let rates: Vec<Rates<'_>> = rates.collect::<Option<_>>().ok_or_else(|| {
            Stop::unsupported("a term of the sum has more than 96 bits; round its factors")
        })?;
        let spans = self.spans(&rates, gauge)?;

        let mut states: IndexVec<NodeIndex, State> = index_vec![(NodeIndex::ROOT, Some(0))];
        let mut levels = Vec::with_capacity(self.arity());
        for (depth, (column, level)) in self.columns_and_levels().enumerate() {
            let mut descent = Descent {
                rates: &rates[depth],
                below: &spans[depth + 1],
                accepted,
                column,
                states: IndexVec::new(),
                indices: FxHashMap::default(),
            };
            let mut made = Level::default();
            for &(node, total) in &states {
                made.push_node(descent.branches(level.node(node), total, gauge)?);
            }
            levels.push(made);
            states = descent.states;
        }
        let is_accepted = |total| accepted.verdict(total, total) == Some(true);
        let accepting = states
            .iter()
            .map(|&(_, total)| total.is_none_or(is_accepted));
        let draft = Draft {
            order: self.order().to_vec(),
            levels,
            accepting: accepting.collect(),
        };
        draft.finish(gauge)
    }

    /// The spans of each level, and then the terminal's.
    fn spans(&self, rates: &[Rates<'_>], gauge: &mut Gauge) -> Result<Vec<Spans>, Stop> {
        let mut upwards: Vec<Spans> = vec![index_vec![(0, 0)]];
        for (level, rates) in self.levels().iter().zip(rates).rev() {
            let below = &upwards[upwards.len() - 1];
            let mut spans = Spans::with_capacity(level.width());
            for node in level.nodes() {
                let mut span = (FAR, -FAR);
                for piece in rates.pieces(node) {
                    gauge.meter.tick(1)?;
                    let (least, most) = rates.span(piece);
                    span.0 = span.0.min(least + below[piece.to].0);
                    span.1 = span.1.max(most + below[piece.to].1);
                }
                spans.push(span);
            }
            upwards.push(spans);
        }
        upwards.reverse();
        Ok(upwards)
    }
}

/// The step from one level of the result to the next.
struct Descent<'a> {
    rates: &'a Rates<'a>,
    below: &'a Spans,
    accepted: Accepted,
    column: usize,
    /// Those of the next level, in the order in which they are met.
    states: IndexVec<NodeIndex, State>,
    indices: FxHashMap<State, NodeIndex>,
}

impl Descent<'_> {
    /// A piece is halved until its values agree, so that a wide range costs little where they do.
    fn branches(
        &mut self,
        node: &[Branch],
        total: Option<i128>,
        gauge: &mut Gauge,
    ) -> Result<Vec<Branch>, Stop> {
        let mut branches = Vec::new();
        let mut waiting = self.rates.pieces(node);
        waiting.reverse();
        while let Some(piece) = waiting.pop() {
            let load = Load {
                nodes: self.states.len(),
                growth: map_growth(&self.indices),
            };
            gauge.tick(1, self.column, load)?;
            let (least, most) = self.rates.span(piece);
            let (lightest, heaviest) = self.below[piece.to];
            let verdict = total.map_or(Some(true), |total| {
                let accepted = self.accepted;
                accepted.verdict(total + least + lightest, total + most + heaviest)
            });
            let state = match verdict {
                Some(false) => continue,
                Some(true) => (piece.to, None),
                None if least == most => (piece.to, total.map(|total| total + least)),
                None => {
                    let hi = piece.lo + (piece.hi - piece.lo) / 2;
                    let lo = hi + 1;
                    waiting.extend([Branch { lo, ..piece }, Branch { hi, ..piece }]);
                    continue;
                }
            };
            let to = self.indices.entry(state);
            let to = *to.or_insert_with(|| self.states.push(state));
            piece.leading_to(to).append_to(&mut branches);
        }
        Ok(branches)
    }
}
