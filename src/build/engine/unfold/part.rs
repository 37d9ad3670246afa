//! The truth values in a state, packed.
//!
//! Large builds are bound by memory latency, so a part says in one word what most steps need to
//! know of it. A narrow variable's remaining values are a bit mask, and meet by `&` without
//! touching the store of terms.

use std::cmp::Ordering;

use super::MAX_LEVELS;
use crate::base::ranges::Ranges;
use crate::build::problem::Var;
use crate::build::problem::terms::{Term, Terms};

/// A truth value in a state. From the top: its first variable in 19 bits, two bits for its kind,
/// and its content.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Part(pub u64);

const CONTENT_BITS: u32 = 43;
const CONTENT: u64 = (1 << CONTENT_BITS) - 1;
const KIND_BITS: u32 = 2;
const _: () = assert!(MAX_LEVELS < 1 << (u64::BITS - KIND_BITS - CONTENT_BITS));

/// The kinds. A domain comes first among its variable's parts: as a mask from the least value up,
/// or as a term.
const MASK: u64 = 0;
const DOMAIN: u64 = 1;
const OTHER: u64 = 2;

/// Where a part belongs in a state: its first variable, its kind and the term that it tests. A
/// state has one part in a place.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place(u64);

#[derive(Clone, Copy)]
pub(super) struct Placed {
    pub place: Place,
    pub part: Part,
}

impl Placed {
    /// The part for a truth value that is no conjunction.
    pub fn of(terms: &Terms, truth: Term) -> Self {
        let first = terms.first(truth);
        let subject = terms.subject(truth);
        let Some(test) = terms.as_domain(truth) else {
            let part = Part::pack(first, OTHER, truth.to_bits().into());
            let place = Place(part.group() | u64::from(subject.to_bits()));
            return Self { place, part };
        };
        let (least, most) = terms.bounds(subject);
        let part = if most.abs_diff(least) < CONTENT_BITS.into() {
            Part::pack(first, MASK, mask_of(&test.values, least))
        } else {
            Part::pack(first, DOMAIN, truth.to_bits().into())
        };
        let place = Place(part.group());
        Self { place, part }
    }
}

/// A bit for each of `values`, the lowest bit standing for `least`.
fn mask_of(values: &Ranges, least: i64) -> u64 {
    let ranges = values.ranges().iter();
    ranges
        .map(|&(lo, hi)| (2 << (hi - least)) - (1 << (lo - least)))
        .sum()
}

fn values_of(mut mask: u64, least: i64) -> Ranges {
    let mut values = Ranges::default();
    while mask != 0 {
        let start = mask.trailing_zeros();
        let end = start + (mask >> start).trailing_ones();
        values.push(least + i64::from(start), least + i64::from(end - 1));
        mask &= u64::MAX << end;
    }
    values
}

impl Part {
    fn pack(first: Var, kind: u64, content: u64) -> Self {
        debug_assert!(first < MAX_LEVELS && content <= CONTENT);
        Self((u64::from(first.raw()) << KIND_BITS | kind) << CONTENT_BITS | content)
    }

    pub fn first(self) -> Var {
        Var::from_raw_unchecked((self.0 >> (CONTENT_BITS + KIND_BITS)) as u32)
    }

    fn kind(self) -> u64 {
        self.0 >> CONTENT_BITS & ((1 << KIND_BITS) - 1)
    }

    /// The first variable and the kind.
    fn group(self) -> u64 {
        self.0 & !CONTENT
    }

    fn content(self) -> u64 {
        self.0 & CONTENT
    }

    /// The term of a part that is no mask.
    pub fn term(self) -> Term {
        debug_assert_ne!(self.kind(), MASK);
        Term::from_bits(self.0 as u32)
    }

    /// The values that it allows its variable, whose whole domain is `all`, if that is all it says.
    pub fn domain(self, terms: &Terms, all: &Ranges) -> Option<Ranges> {
        match self.kind() {
            MASK => Some(values_of(self.content(), all.bounds().0)),
            DOMAIN => terms.as_domain(self.term()).map(|test| test.values),
            _ => None,
        }
    }

    /// Whether it leaves its variable a single value.
    pub fn is_one_value(self, terms: &Terms) -> bool {
        match self.kind() {
            MASK => self.content().is_power_of_two(),
            DOMAIN => terms
                .as_domain(self.term())
                .is_some_and(|test| test.values.size() == 1),
            _ => false,
        }
    }

    /// Compares its place with `place`, reading the store only if it has to.
    #[inline]
    pub fn compare(self, terms: &Terms, place: Place) -> Ordering {
        match self.group().cmp(&(place.0 & !CONTENT)) {
            Ordering::Equal if self.kind() == OTHER => {
                terms.subject(self.term()).to_bits().cmp(&(place.0 as u32))
            }
            ordering => ordering,
        }
    }

    /// The conjunction of two parts of one place, unless it is false.
    #[inline]
    pub fn meet(self, other: Self, terms: &mut Terms) -> Option<Self> {
        debug_assert_eq!(self.group(), other.group());
        if self.kind() == MASK {
            let both = Self(self.0 & other.0);
            return (both.content() != 0).then_some(both);
        }
        let both = terms.meet(self.term(), other.term());
        (both != Term::FALSE).then_some(Self(self.group() | u64::from(both.to_bits())))
    }
}
