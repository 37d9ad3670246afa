//! The `mddc` command from end to end. These tests need `minizinc` with Gecode, and fail without it.

mod cases;
mod examples;
mod faults;
mod files;
mod forms;
mod generated;
mod harness;
mod inspect;
mod limits;
mod newer;
mod solve;
mod suggest;
