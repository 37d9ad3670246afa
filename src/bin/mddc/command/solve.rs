//! `mddc solve`.

use std::ffi::OsString;
use std::process::ExitCode;

use clap::Args;

use super::compile::Compile;
use crate::exit::Exit;

const EXAMPLE: &str = "\
Example:
  mddc solve model.mzn data.dzn --solver gecode -- -a --statistics";

#[derive(Args)]
#[command(after_help = EXAMPLE)]
pub struct Solve {
    #[command(flatten)]
    compile: Compile,
    /// Flags for minizinc
    #[arg(last = true, value_name = "FLAGS")]
    flags: Vec<OsString>,
}

impl Solve {
    pub fn run(mut self) -> Result<ExitCode, Exit> {
        let mut options = self.compile.options();
        // The relations are written for the solver, also if it is named among MiniZinc's flags.
        if options.solver.is_none() {
            options.solver = take_solver(&mut self.flags);
        }
        let compiled = self.compile.compile(&options)?;
        let input = self.compile.model.input();
        let code = mddc::unstable::solve(&compiled.model, &input, &options, &self.flags)?;
        Ok(code.into())
    }
}

/// Removes `--solver ID` from `flags`, and returns the ID.
fn take_solver(flags: &mut Vec<OsString>) -> Option<String> {
    let position = flags.iter().position(|flag| flag == "--solver")?;
    let solver = flags.get(position + 1)?.to_string_lossy().into_owned();
    flags.drain(position..=position + 1);
    Some(solver)
}
