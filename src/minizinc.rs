//! All that mddc knows of MiniZinc: its two languages, its compiler and its solvers.

pub(crate) mod estimate;
pub(crate) mod evaluate;
pub(crate) mod flatzinc;
pub(crate) mod run;
pub(crate) mod source;
pub(crate) mod target;
