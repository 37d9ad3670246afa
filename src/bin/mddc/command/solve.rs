//! `mddc solve`.

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Args;
use mddc::unstable::{Invocation, solve};

use super::compile::Compile;
use crate::exit::Exit;

const EXAMPLE: &str = "\
Examples:
  mddc solve model.mzn data.dzn --solver gecode -- -a --statistics
  mddc solve model.mzn data.json checker.mzc.mzn settings.mpc";

#[derive(Args)]
#[command(after_help = EXAMPLE)]
pub struct Solve {
    #[command(flatten)]
    compile: Compile,
    /// Flags for minizinc, and more data
    #[arg(last = true, value_name = "FLAGS")]
    flags: Vec<OsString>,
}

impl Solve {
    pub fn run(self) -> Result<ExitCode, Exit> {
        let mut options = self.compile.options();
        let invocation = Invocation::sort(self.compile.model.input(), &self.flags, &mut options)?;
        self.compile.protect(&invocation.other_inputs())?;
        let compiled = self.compile.compile(&invocation.input, &options)?;
        Ok(solve(&compiled, &invocation, &options)?.into())
    }
}
