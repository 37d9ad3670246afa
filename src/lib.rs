//! A symbolic tabling compiler for MiniZinc.
//!
//! [`compile()`] replaces the predicates that are marked `:: presolve(autotable)` by `table`,
//! `regular` or `mdd` constraints.
//!
//! A [`Relation`] is the solutions of a predicate, a whole model, a formula or a table. Relations
//! can be joined, projected, compared, drawn and written back as MiniZinc. Each has an [`Mdd`], to
//! count, test, list, sample, optimise and walk without ever holding its tuples.
//!
//! ```
//! use mddc::{Input, Options, Relation};
//!
//! let input = Input::new(["examples/roster.mzn", "examples/roster.dzn"]);
//! let relations = Relation::from_model(&input, &Options::default())?;
//! let rows = relations[0].mdd();
//! assert!(rows.count() > u32::MAX.into());
//! assert!(rows.samples(1).take(3).all(|row| rows.contains(&row)));
//! # Ok::<(), mddc::Error>(())
//! ```

#![warn(missing_docs)]

mod auto;
mod base;
mod candidates;
mod compile;
mod emit;
mod engine;
mod estimate;
mod export;
mod flatzinc;
mod front;
mod inspect;
mod mdd;
mod minizinc;
mod options;
mod pool;
mod presolve;
mod problem;
mod progress;
mod relation;
mod report;
mod solve;
mod source;
mod subproblem;
mod suggest;
mod tabling;
#[doc(hidden)]
pub mod unstable;
mod verify;

pub use base::error::{Error, ErrorKind, Result};
pub use compile::{Compiled, compile};
pub use mdd::{Marginal, Mdd, Node, Optimum, Samples, Tuples, Weights};
pub use num_bigint::{BigInt, BigUint};
pub use options::{Emit, Engine, Input, Options, Order, SatSolver, Strategy, Verify};
pub use relation::{Column, Relation};
pub use report::{RelationReport, Report, Status, Verified};
