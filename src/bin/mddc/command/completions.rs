//! `mddc completions`.

use std::process::ExitCode;

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::Cli;
use crate::console::print;
use crate::exit::Exit;

const EXAMPLE: &str = "\
Example:
  mddc completions bash > ~/.local/share/bash-completion/completions/mddc";

#[derive(Args)]
#[command(after_help = EXAMPLE)]
pub struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub fn run(self) -> Result<ExitCode, Exit> {
        // The generator would panic on a closed pipe, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "mddc", &mut script);
        print(script)?;
        Ok(ExitCode::SUCCESS)
    }
}
