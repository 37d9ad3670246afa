//! A large fixed array that many calls may have.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::Shape;

/// Copying it, comparing it and hashing it do not depend on its size.
///
/// Invariant: among the constants of one probe, equal values in one place of a signature have equal
/// numbers, and all others differ.
#[derive(Clone, Debug)]
pub(crate) struct Constant {
    pub number: usize,
    pub shape: Arc<Shape>,
}

impl Constant {
    pub fn new(number: usize, shape: Shape) -> Self {
        debug_assert_eq!(shape.variables(), 0);
        let shape = Arc::new(shape);
        Self { number, shape }
    }
}

impl PartialEq for Constant {
    fn eq(&self, other: &Self) -> bool {
        self.number == other.number
    }
}

impl Eq for Constant {}

impl Hash for Constant {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.number.hash(state);
    }
}
