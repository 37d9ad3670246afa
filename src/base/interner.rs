//! Equal slices get one number. All slices share one allocation, so millions are cheap to make and
//! to drop.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::budget::growth;

/// A hash index of numbers whose keys are stored elsewhere. It keeps each hash, so growing never
/// reads a key.
#[derive(Clone, Default)]
pub(crate) struct Index(HashTable<Slot>);

#[derive(Clone, Copy)]
struct Slot {
    hash: u32,
    id: u32,
}

impl Index {
    /// The table reads both ends of a 64-bit hash.
    fn spread(hash: u32) -> u64 {
        u64::from(hash) << 32 | u64::from(hash)
    }

    pub fn hash(key: impl Hash) -> u32 {
        let hash = FxBuildHasher.hash_one(key);
        (hash ^ hash >> 32) as u32
    }

    #[inline]
    pub fn find(&self, hash: u32, is_key: impl Fn(u32) -> bool) -> Option<u32> {
        self.0
            .find(Self::spread(hash), |slot| {
                slot.hash == hash && is_key(slot.id)
            })
            .map(|slot| slot.id)
    }

    /// Adds a number whose key is not yet in the index.
    #[inline]
    pub fn insert(&mut self, hash: u32, id: u32) {
        let slot = Slot { hash, id };
        self.0
            .insert_unique(Self::spread(hash), slot, |slot| Self::spread(slot.hash));
    }

    pub fn growth(&self) -> usize {
        growth(self.0.len(), self.0.capacity(), size_of::<Slot>())
    }
}

/// Numbers distinct slices from 0, in the order in which they are first seen.
#[derive(Clone)]
pub(crate) struct Interner<T> {
    items: Vec<T>,
    /// Where each slice starts in `items`, and where the last one ends.
    bounds: Vec<usize>,
    index: Index,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Self {
            items: Vec::new(),
            bounds: vec![0],
            index: Index::default(),
        }
    }
}

impl<T: Copy + Eq + Hash> Interner<T> {
    #[inline]
    pub fn intern(&mut self, slice: &[T]) -> u32 {
        let hash = Index::hash(slice);
        if let Some(id) = self.index.find(hash, |id| self.get(id) == slice) {
            return id;
        }
        let id = self.len() as u32;
        self.items.extend_from_slice(slice);
        self.bounds.push(self.items.len());
        self.index.insert(hash, id);
        id
    }

    #[inline]
    pub fn get(&self, id: u32) -> &[T] {
        &self.items[self.bounds[id as usize]..self.bounds[id as usize + 1]]
    }

    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn growth(&self) -> usize {
        self.index.growth()
    }
}
