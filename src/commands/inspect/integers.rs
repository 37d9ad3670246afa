//! Rewrites a whole model so that it has only integers with finite domains, where that can be done
//! without changing the solutions of its columns.

pub(super) mod floats;
mod linear;
pub(super) mod slack;
