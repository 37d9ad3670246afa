//! `mddc front`, which MiniZinc runs as a FlatZinc solver.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use mddc::unstable::auto::run_in_front;

use crate::console::say;
use crate::exit::Exit;

#[derive(Args)]
pub struct Front {
    /// The file that names the real solver
    settings: PathBuf,
    /// What MiniZinc passes to a solver
    #[arg(last = true)]
    args: Vec<OsString>,
}

impl Front {
    pub fn run(self) -> Result<ExitCode, Exit> {
        match run_in_front(&self.settings, self.args, &|line| say(line))? {}
    }
}
