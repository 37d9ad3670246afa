//! The commands for models that nobody annotated. They get the FlatZinc, hand it to
//! [`flat`](crate::flat), and tell the user what came of it.

mod backend;
mod blocks;
mod bodies;
mod compile_only;
mod front;
mod install;
mod lineup;
mod locate;
mod model;
mod optimiser;
mod prepare;
mod rewrite;
mod settings;
mod solve;
mod stepwise;
mod summary;
mod watch;

pub use backend::Backend;
pub use blocks::{Blocks, with_blocks};
pub use bodies::left_to_optimiser;
pub use compile_only::Unwritten;
pub use front::run_in_front;
pub use install::install_front;
pub use prepare::{Prepared, prepare};
pub use rewrite::{Lines, Presolved, findings, presolve_flatzinc, presolve_model};
pub use settings::Tactic;
pub use solve::{Solved, Wishes};
pub use summary::{Finding, report};
