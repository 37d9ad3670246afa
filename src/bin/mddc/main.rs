//! The `mddc` command: it parses flags and prints, and the library does the work.
//!
//! The Python package compiles these modules too, and lists them in `python/src/lib.rs`.

mod command;
mod console;
mod exit;
mod flags;
mod logging;
mod outputs;
mod relations;

use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: mddc::unstable::Allocator = mddc::unstable::Allocator;

fn main() -> ExitCode {
    command::main(std::env::args_os().collect())
}
