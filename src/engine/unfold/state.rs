//! States as sorted lists of packed parts, and the table of those that are finished.
//!
//! Large builds are bound by memory latency, so a part says in one word what most steps need to know of it. A narrow
//! variable's remaining values are a bit mask, and meet by `&` without touching the store of terms.

use crate::base::interner::Index;
use crate::base::ranges::Ranges;
use crate::mdd::builder::Node;
use crate::problem::Var;
use crate::problem::terms::{Term, Terms};

/// A truth value in a state. From the top: its first variable in 19 bits, two bits for its kind, and its content.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Part(u64);

const CONTENT_BITS: u32 = 43;
const CONTENT: u64 = (1 << CONTENT_BITS) - 1;
/// The kinds. A domain comes first among its variable's parts: as a mask from the least value up, or as a term.
const MASK: u64 = 0;
const DOMAIN: u64 = 1;
const OTHER: u64 = 2;

impl Part {
    /// The part for a truth value that is no conjunction, and its place in a state.
    pub fn of(terms: &Terms, truth: Term) -> (u64, Self) {
        let pack = |kind: u64, content: u64| {
            Self(((terms.first(truth) as u64) << 2 | kind) << CONTENT_BITS | content)
        };
        let (subject, (least, most)) = (terms.subject(truth), terms.bounds(terms.subject(truth)));
        let part = match terms.as_domain(truth) {
            Some((_, values)) if most.abs_diff(least) < CONTENT_BITS.into() => pack(
                MASK,
                values
                    .ranges()
                    .iter()
                    .map(|&(lo, hi)| (2 << (hi - least)) - (1 << (lo - least)))
                    .sum(),
            ),
            Some(_) => pack(DOMAIN, truth.to_bits().into()),
            None => pack(OTHER, truth.to_bits().into()),
        };
        (
            part.group()
                | if part.kind() == OTHER {
                    subject.to_bits().into()
                } else {
                    0
                },
            part,
        )
    }

    pub fn first(self) -> Var {
        (self.0 >> (CONTENT_BITS + 2)) as Var
    }

    fn kind(self) -> u64 {
        self.0 >> CONTENT_BITS & 3
    }

    /// The first variable and the kind.
    fn group(self) -> u64 {
        self.0 & !CONTENT
    }

    /// The term of a part that is no mask.
    pub fn term(self) -> Term {
        Term::from_bits(self.0 as u32)
    }

    /// The values that it allows its variable, whose whole domain is `all`, if that is all it says.
    pub fn domain(self, terms: &Terms, all: &Ranges) -> Option<Ranges> {
        match self.kind() {
            MASK => {
                let (mut mask, mut values, least) =
                    (self.0 & CONTENT, Ranges::default(), all.bounds().0);
                while mask != 0 {
                    let (start, length) = (
                        mask.trailing_zeros(),
                        (mask >> mask.trailing_zeros()).trailing_ones(),
                    );
                    values.push(
                        least + i64::from(start),
                        least + i64::from(start + length - 1),
                    );
                    mask &= u64::MAX << (start + length);
                }
                Some(values)
            }
            DOMAIN => terms.as_domain(self.term()).map(|domain| domain.1),
            _ => None,
        }
    }

    /// Whether it leaves its variable a single value.
    pub fn is_one_value(self, terms: &Terms) -> bool {
        match self.kind() {
            MASK => (self.0 & CONTENT).is_power_of_two(),
            DOMAIN => terms
                .as_domain(self.term())
                .is_some_and(|domain| domain.1.size() == 1),
            _ => false,
        }
    }

    /// Compares its place with `place`, reading the store only if it has to.
    #[inline]
    fn compare(self, terms: &Terms, place: u64) -> std::cmp::Ordering {
        self.group()
            .cmp(&(place & !CONTENT))
            .then_with(|| match self.kind() {
                OTHER => terms.subject(self.term()).to_bits().cmp(&(place as u32)),
                _ => std::cmp::Ordering::Equal,
            })
    }

    /// The conjunction of two parts of one place, unless it is false.
    #[inline]
    fn meet(self, other: Self, terms: &mut Terms) -> Option<Self> {
        if self.kind() == MASK {
            return Some(Self(self.0 & other.0)).filter(|both| both.0 & CONTENT != 0);
        }
        let both = terms.meet(self.term(), other.term());
        (both != Term::FALSE).then_some(Self(self.group() | u64::from(both.to_bits())))
    }
}

/// Writes to `child` the conjunction of `waiting` and `fresh`, both sorted. Returns whether it may hold.
#[inline]
pub(super) fn merge(
    terms: &mut Terms,
    mut waiting: &[Part],
    fresh: &[(u64, Part)],
    child: &mut Vec<Part>,
) -> bool {
    child.clear();
    for &(place, part) in fresh {
        while let Some((&next, rest)) = waiting.split_first()
            && next.compare(terms, place).is_le()
        {
            child.push(next);
            waiting = rest;
        }
        match child.last_mut() {
            Some(last) if last.compare(terms, place).is_eq() => match last.meet(part, terms) {
                Some(both) => *last = both,
                None => return false,
            },
            _ => child.push(part),
        }
    }
    child.extend_from_slice(waiting);
    true
}

/// The finished states of one level, each with its node.
#[derive(Default)]
pub(super) struct States {
    /// For each state: its length and its node in one word, and then its parts.
    words: Vec<Part>,
    index: Index,
    len: usize,
}

impl States {
    pub fn hash(state: &[Part]) -> u32 {
        Index::hash(state)
    }

    #[inline]
    pub fn get(&self, hash: u32, state: &[Part]) -> Option<Node> {
        let parts = |at: usize| &self.words[at + 1..][..(self.words[at].0 >> 32) as usize];
        self.index
            .find(hash, |at| parts(at as usize) == state)
            .map(|at| Node::from_bits(self.words[at as usize].0 as u32))
    }

    /// Forgets a state once 32 GiB of them are stored, which costs time but no correctness.
    pub fn insert(&mut self, hash: u32, state: &[Part], node: Node) {
        let Ok(at) = u32::try_from(self.words.len()) else {
            return;
        };
        self.index.insert(hash, at);
        self.words
            .push(Part((state.len() as u64) << 32 | u64::from(node.to_bits())));
        self.words.extend_from_slice(state);
        self.len += 1;
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn growth(&self) -> usize {
        self.index.growth()
    }
}
