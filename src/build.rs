//! From constraints to a diagram.
//!
//! ```text
//! FlatZinc -> lower -> problem -> subproblem -> pool -> engine -> diagram
//! ```
//!
//! It knows no MiniZinc source, so both routes use it.

pub(crate) mod engine;
pub(crate) mod lower;
pub(crate) mod parts;
pub(crate) mod pool;
pub(crate) mod problem;
pub(crate) mod subproblem;
