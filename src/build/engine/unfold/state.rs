//! States, which are lists of parts sorted by place, and the table of those that are finished.

use super::part::{Part, Placed};
use super::successors::Step;
use crate::base::interner::Index;
use crate::build::problem::terms::Terms;
use crate::diagram::mdd::builder::Node;

/// Writes to `child` the conjunction of `waiting` and `fresh`, both sorted, unless it is false.
#[inline]
pub(super) fn merge(
    terms: &mut Terms,
    mut waiting: &[Part],
    fresh: &[Placed],
    child: &mut Vec<Part>,
) -> Step {
    debug_assert!(fresh.is_sorted_by_key(|placed| placed.place));
    child.clear();
    for &Placed { place, part } in fresh {
        while let Some((&next, rest)) = waiting.split_first()
            && next.compare(terms, place).is_le()
        {
            child.push(next);
            waiting = rest;
        }
        match child.last_mut() {
            Some(last) if last.compare(terms, place).is_eq() => match last.meet(part, terms) {
                Some(both) => *last = both,
                None => return Step::Dead,
            },
            _ => child.push(part),
        }
    }
    child.extend_from_slice(waiting);
    Step::Ready
}

/// The word before a stored state's parts.
struct Header {
    parts: usize,
    node: Node,
}

impl Header {
    fn pack(&self) -> Part {
        Part((self.parts as u64) << 32 | u64::from(self.node.to_bits()))
    }

    fn unpack(word: Part) -> Self {
        Self {
            parts: (word.0 >> 32) as usize,
            node: Node::from_bits(word.0 as u32),
        }
    }
}

/// The finished states of one level, each with its node.
#[derive(Default)]
pub(super) struct States {
    /// For each state, its header and then its parts.
    words: Vec<Part>,
    /// Where each state's header is.
    index: Index,
    len: usize,
}

impl States {
    pub fn hash(state: &[Part]) -> u32 {
        Index::hash(state)
    }

    #[inline]
    fn header(&self, at: u32) -> Header {
        Header::unpack(self.words[at as usize])
    }

    #[inline]
    fn parts(&self, at: u32) -> &[Part] {
        &self.words[at as usize + 1..][..self.header(at).parts]
    }

    #[inline]
    pub fn get(&self, hash: u32, state: &[Part]) -> Option<Node> {
        let at = self.index.find(hash, |at| self.parts(at) == state)?;
        Some(self.header(at).node)
    }

    /// Forgets a state once 32 GiB of them are stored, which costs time but no correctness.
    pub fn insert(&mut self, hash: u32, state: &[Part], node: Node) {
        let Ok(at) = u32::try_from(self.words.len()) else {
            return;
        };
        let parts = state.len();
        self.index.insert(hash, at);
        self.words.push(Header { parts, node }.pack());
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
