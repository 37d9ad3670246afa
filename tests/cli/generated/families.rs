//! The parts of the language that random models use.

mod basic;

pub use basic::{BASIC, MEMBERSHIP};
