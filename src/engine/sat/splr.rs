//! splr, made incremental and interruptible.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use ::splr::{Certificate, SatSolverIF, SolveIF, SolverError};

use super::circuit::Lit;
use super::solver::failed;
use crate::base::budget::{Budget, Stop};

/// How long splr runs between two looks at the budget.
const SLICE: Duration = Duration::from_millis(100);

/// splr, with a copy of its clauses. It is made anew when variables are added, and to confirm that no solution is
/// left: a missed solution would be a wrong relation, and nothing else could notice it.
#[derive(Default)]
pub(super) struct Splr {
    solver: Option<Box<::splr::Solver>>,
    clauses: Vec<Vec<Lit>>,
}

impl Splr {
    pub fn solve(
        &mut self,
        clauses: Vec<Vec<Lit>>,
        budget: &Budget,
    ) -> Result<Option<Vec<Lit>>, Stop> {
        let running = self
            .solver
            .take()
            .filter(|_| clauses.iter().all(|clause| clause.len() > 1));
        let running = running.and_then(|mut solver| {
            solver.reset();
            clauses
                .iter()
                .all(|clause| solver.add_clause(clause).is_ok())
                .then_some(solver)
        });
        self.clauses.extend(clauses);
        if let Some(solver) = running
            && let Some(model) = self.run(solver, budget)?
        {
            return Ok(Some(model));
        }
        let config = ::splr::Config {
            c_timeout: 1.0,
            quiet_mode: true,
            ..Default::default()
        };
        match ::splr::Solver::try_from((config, &self.clauses[..])) {
            Ok(solver) => self.run(Box::new(solver), budget),
            Err(
                Ok(Certificate::UNSAT) | Err(SolverError::EmptyClause | SolverError::Inconsistent),
            ) => Ok(None),
            Err(other) => Err(failed(other)),
        }
    }

    /// splr looks at its clock only after learning a number of long clauses, which can take any time. So it runs on a
    /// thread that is left behind when the budget is spent, and ends at its next look.
    fn run(
        &mut self,
        mut solver: Box<::splr::Solver>,
        budget: &Budget,
    ) -> Result<Option<Vec<Lit>>, Stop> {
        let ((sender, receiver), own_budget) = (mpsc::channel(), budget.clone());
        std::thread::spawn(move || {
            let answer = loop {
                // Its timeout counts whole seconds, so a slice starts with most of one second already gone.
                solver.state.start = Instant::now()
                    .checked_sub(Duration::from_secs(1) - SLICE)
                    .unwrap_or_else(Instant::now);
                match solver.solve() {
                    Err(SolverError::TimeOut) if own_budget.check(0).is_ok() => {}
                    answer => break answer,
                }
            };
            _ = sender.send((answer, solver));
        });
        loop {
            match receiver.recv_timeout(SLICE) {
                Ok((Ok(Certificate::SAT(model)), solver)) => {
                    self.solver = Some(solver);
                    return Ok(Some(model));
                }
                Ok((Ok(Certificate::UNSAT), _)) => return Ok(None),
                Ok((Err(error), _)) => {
                    return Err(budget.check(0).err().unwrap_or_else(|| failed(error)));
                }
                Err(RecvTimeoutError::Timeout) => budget.check(0)?,
                Err(error) => return Err(failed(error)),
            }
        }
    }
}
