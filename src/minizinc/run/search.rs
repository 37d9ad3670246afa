//! Runs an outside solver on FlatZinc that has only the standard constraints.

use std::path::{Path, PathBuf};
use std::process::Command;

use super::configuration::Solver;
use super::{Failure, MiniZinc, child};
use crate::base::budget::Budget;
use crate::base::file::Scratch;

const INPUT: &str = "check.fzn";
const GECODE: &str = "gecode";
/// The solvers that follow a search annotation and can show that there is no solution.
const SOLVERS: [&str; 2] = [GECODE, "chuffed"];

/// How a solver is started.
pub(crate) enum Searcher {
    /// By its own program, which spares the start of MiniZinc.
    Gecode(PathBuf),
    /// Through MiniZinc, by this id.
    Named(String),
}

impl MiniZinc<'_> {
    /// The first of the suitable solvers that is installed.
    pub fn searcher(&self, budget: &Budget) -> Option<Searcher> {
        for name in SOLVERS {
            let Ok(solver) = Solver::named(self, Some(name), budget) else {
                continue;
            };
            let program = solver.extra_info["executable"].as_str().map(PathBuf::from);
            return Some(match program {
                Some(program) if name == GECODE && program.is_file() => Searcher::Gecode(program),
                _ => Searcher::Named(solver.id),
            });
        }
        None
    }

    /// What the solver prints.
    pub fn search(
        &self,
        searcher: &Searcher,
        flatzinc: &str,
        goal: Goal,
        budget: &Budget,
    ) -> Result<String, Failure> {
        let scratch = Scratch::new()?;
        let mut command = self.search_command(searcher, goal, &scratch.write(INPUT, flatzinc)?);
        child::capture(&mut command, budget).map_err(|failure| self.tidied(failure, &scratch))
    }

    fn search_command(&self, searcher: &Searcher, goal: Goal, input: &Path) -> Command {
        let mut command = match searcher {
            Searcher::Gecode(program) => Command::new(program),
            Searcher::Named(_) => self.command(),
        };
        match (searcher, goal) {
            (Searcher::Named(id), _) => _ = command.args(["--solver", id]),
            (_, Goal::EachBetter(Some(failures))) => {
                command.args(["-fail", &failures.to_string()]);
            }
            _ => {}
        }
        if goal != Goal::Any {
            command.arg("-a");
        }
        command.arg(input);
        command
    }
}

/// Which solutions a search prints.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    Any,
    /// Those of an optimisation. Gecode's own program gives up after this many dead ends.
    EachBetter(Option<u64>),
}
