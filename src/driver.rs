//! Solving: mddc between the user, MiniZinc and the solver.
//!
//! [`solve`] hands a tabled model to MiniZinc. [`auto`] stands in front of the solver, and tables
//! the FlatZinc. Its [`lanes`] run the solver, and check each solution before it is printed.

pub(crate) mod auto;
pub(crate) mod lanes;
pub(crate) mod solve;
