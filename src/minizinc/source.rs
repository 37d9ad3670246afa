//! The user's model and data as items of text.
//!
//! Nothing here evaluates or type-checks; MiniZinc does that. A [`File`] is decoded and cut into
//! tokens, its tokens into [`Item`]s, and [`render`] writes all files back as one text.

pub(crate) mod decode;
mod dependent;
mod file;
pub(crate) mod globals;
pub(crate) mod item;
pub(crate) mod json;
pub(crate) mod library;
pub(crate) mod load;
pub(crate) mod render;
pub(crate) mod token;
pub(crate) mod types;
pub(crate) mod usage;

use std::path::{Path, PathBuf};

use index_vec::IndexVec;
use rustc_hash::FxHashMap;

pub(crate) use file::{File, Role};
use item::{Function, Item, ItemKind};

index_vec::define_index_type! {
    /// An item's index in its [`Source`].
    pub(crate) struct ItemId = u32;
    DEFAULT = ItemId::new(0);
}

index_vec::define_index_type! {
    /// A file's index in its [`Source`].
    pub(crate) struct FileId = u32;
}

/// How the names in `encodings/` start.
const ENCODING_PREFIX: &str = "mddc_";

/// A model with the user's files that it includes, and its data.
#[derive(Default)]
pub(crate) struct Source {
    /// In the order in which MiniZinc goes through them; the data comes last.
    pub files: IndexVec<FileId, File>,
    pub items: IndexVec<ItemId, Item>,
    /// The items that declare, define or assign each name.
    named: FxHashMap<String, Vec<ItemId>>,
    /// What generated names start with. No name of the user's does.
    pub prefix: String,
    pub warnings: Vec<String>,
    /// The data as the user gave it.
    pub data: Vec<Data>,
    /// Whether JSON data has a name that a model cannot spell, so that `files` have another for it.
    pub has_respelled_names: bool,
}

/// The decoded text of a data file, or data from the command line.
#[derive(Clone, Debug)]
pub(crate) struct Data {
    /// The file, or the flag.
    pub path: PathBuf,
    pub text: String,
    pub format: Format,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Format {
    Assignments,
    Json,
}

impl Source {
    /// The file that an item is in.
    pub fn file(&self, item: ItemId) -> &File {
        &self.files[self.items[item].file]
    }

    /// The path of the model that was named first.
    pub fn model_path(&self) -> &Path {
        &self.files[0].path
    }

    /// The items that declare, define or assign `name`.
    pub fn named(&self, name: &str) -> &[ItemId] {
        self.named.get(name).map_or(&[], Vec::as_slice)
    }

    /// The parts of an item that is a function, a predicate, a test or an annotation.
    pub fn function(&self, item: ItemId) -> Option<&Function> {
        match &self.items[item].kind {
            ItemKind::Function(function) => Some(function),
            _ => None,
        }
    }

    /// The name that an item declares, defines or assigns. It is empty if there is none.
    pub fn name(&self, item: ItemId) -> &str {
        self.items[item]
            .name
            .and_then(|token| self.file(item).name(token))
            .unwrap_or_default()
    }

    /// The line, from 1, on which an item starts.
    pub fn line(&self, item: ItemId) -> usize {
        self.file(item).line(self.items[item].tokens.start)
    }

    /// Whether the model has an include of this file of the library.
    pub fn includes(&self, file: &str) -> bool {
        let mut items = self.items.iter();
        items.any(|item| matches!(&item.kind, ItemKind::Include(name) if name == file))
    }

    /// The files that were read.
    pub fn paths(&self) -> Vec<PathBuf> {
        self.files
            .iter()
            .map(|file| file.path.clone())
            .filter(|path| path.is_file())
            .collect()
    }

    /// MiniZinc text of mddc's own, with the names that it takes in this model.
    pub fn localised(&self, encoding: &str) -> String {
        encoding.replace(ENCODING_PREFIX, &self.prefix)
    }
}
