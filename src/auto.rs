//! The commands for models that nobody annotated. They get the FlatZinc, hand it to
//! [`presolve`](crate::presolve), and tell the user what came of it.

mod front;
mod install;
mod locate;
mod model;
mod prepare;
mod probe;
mod rewrite;
mod settings;
mod solve;
mod summary;

pub use front::run_in_front;
pub use install::install_front;
pub use prepare::{Prepared, prepare};
pub use rewrite::{Lines, Presolved, findings, presolve_flatzinc, presolve_model};
pub use solve::{Backend, Solved, Telling};
pub use summary::{Finding, report};
