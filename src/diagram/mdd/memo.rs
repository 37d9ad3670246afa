//! A figure of a diagram that is worked out once.

use std::fmt;
use std::sync::OnceLock;

/// Its value follows from the rest of its owner, so it has no part in comparing or showing that.
#[derive(Clone, Default)]
pub(super) struct Memo<T>(OnceLock<T>);

impl<T> Memo<T> {
    pub fn get(&self) -> Option<&T> {
        self.0.get()
    }

    pub fn get_or_init(&self, work: impl FnOnce() -> T) -> &T {
        self.0.get_or_init(work)
    }
}

impl<T> PartialEq for Memo<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<T> Eq for Memo<T> {}

impl<T> fmt::Debug for Memo<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("_")
    }
}
