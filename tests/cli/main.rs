//! The `mddc` command from end to end. These tests need `minizinc` with Gecode, or they fail.

mod auto;
mod cache;
mod cases;
mod driver;
mod examples;
mod faults;
mod files;
mod forms;
mod generated;
mod graphs;
mod harness;
mod inspect;
mod json;
mod kept;
mod limits;
mod newer;
#[path = "../support/property.rs"]
mod property;
mod regressions;
mod relations;
mod safety;
mod solve;
mod suggest;
mod syntax;
mod verify;
mod watching;
