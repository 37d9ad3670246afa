//! A symbolic tabling compiler for MiniZinc.
//!
//! [`compile()`] replaces the predicates that are marked `:: presolve(autotable)` by `table`,
//! `regular` or `mdd` constraints.
//!
//! A [`Relation`] is the solutions of a predicate, a whole model, a formula or a table. Relations
//! can be joined, projected, compared, drawn and written back as MiniZinc. Each has an [`Mdd`], to
//! count, test, list, sample, weigh, optimise and walk without ever holding its tuples.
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

mod annotated;
mod base;
mod build;
mod commands;
mod diagram;
mod driver;
mod flat;
mod minizinc;
mod optimise;
#[doc(hidden)]
pub mod unstable;

pub use annotated::compile::{Compiled, compile};
pub use base::error::{Error, ErrorKind, Result};
pub use base::options::{Emit, Engine, Input, Options, Order, SatSolver, Strategy, Verify};
pub use base::report::{PartReport, RelationReport, Report, Status, Verified};
pub use diagram::mdd::{
    Distribution, Marginal, Mdd, Node, Optimum, Samples, Tuples, ValueWeights, Weights,
};
pub use diagram::relation::{Column, Relation};
pub use num_bigint::{BigInt, BigUint};
pub use num_rational::BigRational;
