//! `mddc install-solver`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, ValueHint};
use mddc::unstable::auto::install_front;
use mddc::unstable::{Installed, install_solver};

use crate::console::{say, warn};
use crate::exit::Exit;
use crate::flags::{SolverFlags, TacticFlags};

const EXAMPLE: &str = "\
Examples:
  mddc install-solver --auto --solver gecode && minizinc --solver mddc-auto-gecode model.mzn
  mddc install-solver --solver gecode && minizinc --solver mddc-gecode model.mzn";

#[derive(Args)]
#[command(after_help = EXAMPLE)]
pub struct InstallSolver {
    #[command(flatten)]
    solver: SolverFlags,
    /// The folder for the configuration [default: MiniZinc's folder for the user's solvers]
    #[arg(long, value_hint = ValueHint::DirPath)]
    dir: Option<PathBuf>,
    /// Install a FlatZinc solver that tables what pays in any model, without annotations
    #[arg(long, conflicts_with = "emit")]
    auto: bool,
    /// Have that solver only table, and not optimise over diagrams
    #[arg(long, alias = "no-optimizer", requires = "auto")]
    no_optimiser: bool,
    #[command(flatten)]
    tactic: TacticFlags,
}

impl InstallSolver {
    pub fn run(self) -> Result<ExitCode, Exit> {
        let (options, folder) = (self.solver.options(), self.dir.as_deref());
        let installed = match self.auto || self.tactic.is_given() {
            true => install_front(&options, folder, !self.no_optimiser, self.tactic.tactic())?,
            false => install_solver(&options, folder)?,
        };
        let Installed { name, path, .. } = &installed;
        warn(&installed.warnings);
        let condition = match self.dir {
            Some(_) => "with its folder on MZN_SOLVER_PATH, ",
            None => "",
        };
        say(format_args!(
            "wrote {}; {condition}run `minizinc --solver {name} MODEL.mzn`",
            path.display()
        ));
        Ok(ExitCode::SUCCESS)
    }
}
