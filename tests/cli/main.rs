//! The `mddc` command from end to end. These tests need `minizinc` with Gecode, or they fail.

mod auto;
mod cache;
mod cases;
mod costs;
mod count;
mod driver;
mod examples;
mod export;
mod faults;
mod files;
mod floats;
mod forms;
mod functions;
mod generated;
mod globals;
mod graphs;
mod harness;
mod inspect;
mod json;
mod kept;
mod limits;
mod losses;
mod manual;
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
