//! The native part of the Python package. It deals in the integers of a diagram, and
//! `python/mddc` gives them their names and types.

mod call;
mod diagram;
mod inputs;
mod questions;
mod settings;

/// The modules of the `mddc` program, which find each other at the crate's root.
#[path = "../../src/bin/mddc"]
mod program {
    pub mod command;
    pub mod console;
    pub mod exit;
    pub mod flags;
    pub mod logging;
    pub mod outputs;
    pub mod relations;
}

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use program::{command, console, exit, flags, logging, outputs, relations};
use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: mddc::unstable::Allocator = mddc::unstable::Allocator;

/// Is the `mddc` command, which `launcher` starts again. It ends the process, since Python would
/// otherwise act on the signals that the command has dealt with.
#[pyfunction]
fn main(launcher: PathBuf, arguments: Vec<OsString>) {
    mddc::unstable::set_launcher(launcher);
    let exit = command::main([vec!["mddc".into()], arguments].concat());
    let code = (0..=u8::MAX).find(|&code| ExitCode::from(code) == exit);
    std::process::exit(code.unwrap_or(1).into());
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<diagram::Diagram>()?;
    module.add_class::<questions::Questions>()?;
    module.add_class::<settings::Settings>()?;
    module.add_function(wrap_pyfunction!(main, module)?)?;
    module.add_function(wrap_pyfunction!(inputs::read, module)?)?;
    module.add_function(wrap_pyfunction!(inputs::predicates, module)?)?;
    module.add_function(wrap_pyfunction!(inputs::compile, module)?)?;
    module.add_function(wrap_pyfunction!(inputs::from_cells, module)?)?;
    module.add_function(wrap_pyfunction!(inputs::from_json, module)?)
}
