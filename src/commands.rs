//! The work of the commands that look at a model or a relation, and solve nothing.

pub(crate) mod export;
pub(crate) mod inspect;
pub(crate) mod suggest;
