//! `mddc annotations`.

use std::process::ExitCode;

use clap::Args;

use crate::console::print;
use crate::exit::Exit;

const EXAMPLE: &str = "\
Example:
  mddc annotations > autotable.mzn";

#[derive(Args)]
#[command(after_help = EXAMPLE)]
pub struct Annotations {}

impl Annotations {
    pub fn run(self) -> Result<ExitCode, Exit> {
        print(mddc::unstable::ANNOTATIONS)?;
        Ok(ExitCode::SUCCESS)
    }
}
