//! `mddc count`.

use std::process::ExitCode;

use clap::Args;

use crate::console::{print, showing_progress};
use crate::exit::Exit;
use crate::flags::{BuildFlags, InputFlags, RELATION_FILES, SolverFlags, ViewFlags};
use crate::relations::build;

const EXAMPLES: &str = "\
A model is counted over the variables that it outputs, and its objective is ignored.

Examples:
  mddc count queens.mzn -D n=8
  mddc count formula.cnf
  mddc count shifts.csv --given shift=Night --project nurse";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("files", |files| files.help(RELATION_FILES)))]
#[command(mut_arg("emit", |emit| emit.hide(true)))]
pub struct Count {
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    solver: SolverFlags,
    #[command(flatten)]
    view: ViewFlags,
    #[command(flatten)]
    build: BuildFlags,
}

impl Count {
    pub fn run(self) -> Result<ExitCode, Exit> {
        let mut options = self.solver.options();
        self.build.apply(&mut options);
        let mut figures = build(&self.input.input(), &None, &options)?;
        let view = self.view.view();
        showing_progress(&options.progress, || figures.narrow(&view, &options))?;
        print(format!("{}\n", figures.relation.mdd().count()))?;
        Ok(ExitCode::SUCCESS)
    }
}
