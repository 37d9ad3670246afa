//! Finds the files that a model includes.

use std::path::{Path, PathBuf};

use crate::base::file::{folder_of, same_file};

/// Where MiniZinc looks for an included file: under `-I`, in its library, and then beside the file
/// that includes it.
pub(super) struct Search<'a> {
    pub folders: &'a [PathBuf],
    pub in_library: &'a dyn Fn(&str) -> bool,
}

impl Search<'_> {
    /// The user's file that `includer` means by `name`. There is none if it means a library file.
    pub fn find(&self, name: &str, includer: &Path) -> Option<PathBuf> {
        let mut in_folders = self.folders.iter().map(|folder| folder.join(name));
        if let Some(found) = in_folders.find(|path| path.is_file()) {
            return Some(found);
        }
        let beside: PathBuf = folder_of(includer).join(name).components().collect();
        if !beside.is_file() || same_file(&beside, includer) {
            return None;
        }
        let is_hidden = Path::new(name).is_relative() && (self.in_library)(name);
        (!is_hidden).then_some(beside)
    }
}

/// The same for all paths of one file.
pub(super) fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}
