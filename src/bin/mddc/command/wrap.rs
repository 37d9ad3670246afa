//! `mddc wrap`, which MiniZinc runs for a solver from `mddc install-solver`.

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Args;
use mddc::unstable::wrap;

use super::compile::summarise;
use crate::console::warn;
use crate::exit::Exit;
use crate::flags::SolverFlags;

#[derive(Args)]
pub struct Wrap {
    #[command(flatten)]
    solver: SolverFlags,
    /// What MiniZinc passes to a solver
    #[arg(last = true)]
    args: Vec<OsString>,
}

impl Wrap {
    pub fn run(self) -> Result<ExitCode, Exit> {
        let code = wrap(&self.args, &self.solver.options(), |compiled, request| {
            if request.has("--verbose") || request.has("--verbose-compilation") {
                summarise(&compiled.report);
            }
            if !request.has("--disable-warnings") {
                warn(&compiled.warnings);
            }
        })?;
        Ok(code.into())
    }
}
