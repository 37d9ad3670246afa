//! Rewrites a model so that its functions take and give fixed values only.
//!
//! MiniZinc can then evaluate a call without flattening it. Every `var` is left out, in the model
//! and in the included functions that it can reach. Those are written into it, in the place of the
//! includes. MiniZinc may reject the result, as where a body calls a solver's own constraint.

mod part;
#[cfg(test)]
mod tests;

use std::collections::hash_map::Entry;
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::File;
use super::globals::IMPLICIT;
use part::{Part, Piece, read_all};

/// The files of a standard library that every model gets.
pub(crate) struct Core {
    folder: PathBuf,
    names: FxHashSet<String>,
    parts: Vec<Part>,
}

impl Core {
    /// `None` if the library in `folder` cannot be read.
    pub fn read(folder: &Path) -> Option<Self> {
        let mut names = FxHashSet::default();
        let parts = read_all(folder, IMPLICIT.map(str::to_owned).into(), &mut names)?;
        Some(Self {
            folder: folder.to_owned(),
            names,
            parts,
        })
    }

    /// All its files as one, without the bodies that only flattening needs. They take MiniZinc half
    /// of its time to start.
    pub fn without_flattening(&self) -> String {
        let pieces = self.parts.iter().flat_map(Part::pieces);
        pieces.map(Piece::without_flattening).collect()
    }

    /// `model` on fixed values, for a MiniZinc that has the core alone. `None` if it includes a
    /// file that cannot be read.
    pub fn rewrite(&self, model: String) -> Option<String> {
        let model = Part::of(File::generated(model))?;
        let included = read_all(&self.folder, model.includes(), &mut self.names.clone())?;
        let library = included.iter().flat_map(Part::pieces);
        let reached = with_all_they_name(model.pieces().collect(), library);
        let pieces = without_doubles(reached).into_iter();
        Some(pieces.map(Piece::on_fixed_values).collect())
    }
}

/// `reached`, and then the items of `library` that their names lead to. A name that they define
/// themselves leads to none.
fn with_all_they_name<'a>(
    mut reached: Vec<Piece<'a>>,
    library: impl Iterator<Item = Piece<'a>>,
) -> Vec<Piece<'a>> {
    let mut unused = FxHashMap::<_, Vec<_>>::default();
    for piece in library {
        unused.entry(piece.name()).or_default().push(piece);
    }
    for own in &reached {
        unused.remove(&own.name());
    }
    let mut done = 0;
    while let Some(&piece) = reached.get(done) {
        for name in piece.mentions() {
            reached.extend(unused.remove(&Some(name)).unwrap_or_default());
        }
        done += 1;
    }
    reached
}

/// Of the overloads that differ only in `var`, keeps the one that fixed arguments would choose.
fn without_doubles(pieces: Vec<Piece<'_>>) -> Vec<Piece<'_>> {
    let mut kept = Vec::new();
    let mut places = FxHashMap::default();
    for piece in pieces {
        let Some(signature) = piece.signature() else {
            kept.push(piece);
            continue;
        };
        match places.entry(signature) {
            Entry::Vacant(place) => {
                place.insert(kept.len());
                kept.push(piece);
            }
            Entry::Occupied(place) if rank(piece) < rank(kept[*place.get()]) => {
                kept[*place.get()] = piece;
            }
            Entry::Occupied(_) => {}
        }
    }
    kept
}

/// The least suits fixed arguments best. One item may only declare what another defines.
fn rank(piece: Piece<'_>) -> (usize, bool) {
    (piece.variable_parameters(), !piece.has_body())
}
