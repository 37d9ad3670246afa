//! The `mddc` command: it parses flags and prints, and the library does the work.

mod command;
mod console;
mod exit;
mod flags;
mod logging;
mod outputs;
mod relations;

use std::process::ExitCode;

use command::Cli;
use exit::Exit;

fn main() -> ExitCode {
    let cli = Cli::from_arguments();
    logging::start(cli.verbosity);
    run(cli).unwrap_or_else(Exit::report)
}

fn run(cli: Cli) -> Result<ExitCode, Exit> {
    mddc::unstable::end_on_signals()?;
    cli.run()
}
