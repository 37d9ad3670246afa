//! `mddc count`.

use std::process::ExitCode;

use clap::Args;
use mddc::unstable::exactly;

use crate::console::{print, showing_progress};
use crate::exit::Exit;
use crate::flags::{BuildFlags, InputFlags, RELATION_FILES, SolverFlags, ViewFlags, WeightFlags};
use crate::relations::build;

const EXAMPLES: &str = "\
A model is counted over the variables that it outputs, and its objective is ignored.

Examples:
  mddc count queens.mzn -D n=8
  mddc count formula.cnf.gz --weighted
  mddc count bikes.csv --given 'price<=600' --weights motor:mid=0.3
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
    weights: WeightFlags,
    #[command(flatten)]
    build: BuildFlags,
}

impl Count {
    pub fn run(self) -> Result<ExitCode, Exit> {
        let mut options = self.solver.options();
        self.build.apply(&mut options);
        self.view.apply(&mut options);
        let view = self.view.view();
        let mut figures = build(&self.input.input(), &view, &None, &options)?;
        let weighed = figures.heading().weights().columns();
        showing_progress(&options.progress, || figures.narrow(&view, &options))?;
        let inquiry = figures.ask(&options);
        let count = match self.weights.weights(figures.heading(), weighed)? {
            Some(weights) => exactly(&inquiry.weighted_count(&weights)?),
            None => inquiry.count()?.to_string(),
        };
        print(count + "\n")?;
        Ok(ExitCode::SUCCESS)
    }
}
