//! Small pieces that every stage of the pipeline uses.

pub(crate) mod budget;
pub(crate) mod cleanup;
pub(crate) mod error;
pub(crate) mod file;
pub(crate) mod fraction;
pub(crate) mod interner;
pub(crate) mod options;
pub(crate) mod place;
pub(crate) mod progress;
pub(crate) mod ranges;
pub(crate) mod report;
pub(crate) mod system;
pub(crate) mod threads;
pub(crate) mod twin;
