//! Where in the user's files something is written.

use std::path::PathBuf;

/// A line of one of the user's files.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Place {
    pub file: PathBuf,
    pub line: usize,
}
