//! `mddc keep`, which ends a solver when the mddc that started it is killed.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;

use crate::exit::Exit;

#[derive(Args)]
pub struct Keep {
    /// A scratch folder to remove
    scratch: Option<PathBuf>,
}

impl Keep {
    pub fn run(self) -> Result<ExitCode, Exit> {
        mddc::unstable::keep(self.scratch.as_deref());
        Ok(ExitCode::SUCCESS)
    }
}
