//! splr, made incremental and interruptible.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use ::splr::{Certificate, Config, SatSolverIF, SolveIF, Solver, SolverError};

use super::circuit::Model;
use super::encoding::Clauses;
use super::solver::interrupted_or_failed;
use crate::base::budget::{Budget, Stop};

/// How long splr runs between two looks at the budget.
const SLICE: Duration = Duration::from_millis(100);
/// The shortest timeout that splr has.
const TIMEOUT: Duration = Duration::from_secs(1);

/// splr, with a copy of its clauses. It is made anew when variables are added, and to confirm that
/// no solution is left: a missed solution would be a wrong relation, and nothing else could notice
/// it.
#[derive(Default)]
pub(super) struct Splr {
    /// The solver that found the last model.
    solver: Option<Box<Solver>>,
    clauses: Vec<Vec<i32>>,
}

/// What the solver's thread hands back.
struct Answer {
    result: Result<Certificate, SolverError>,
    solver: Box<Solver>,
}

impl Splr {
    pub fn solve(&mut self, clauses: &Clauses, budget: &Budget) -> Result<Option<Model>, Stop> {
        let known = self.clauses.len();
        for clause in &clauses.list {
            self.clauses
                .push(clause.iter().map(|lit| lit.to_dimacs()).collect());
        }
        if let Some(solver) = self.solver.take()
            && let Some(solver) = extended(solver, &self.clauses[known..])
            && let Some(model) = self.run(solver, clauses.variables, budget)?
        {
            return Ok(Some(model));
        }
        let config = Config {
            c_timeout: TIMEOUT.as_secs_f64(),
            quiet_mode: true,
            ..Config::default()
        };
        match Solver::try_from((config, &self.clauses[..])) {
            Ok(solver) => self.run(Box::new(solver), clauses.variables, budget),
            Err(
                Ok(Certificate::UNSAT) | Err(SolverError::EmptyClause | SolverError::Inconsistent),
            ) => Ok(None),
            Err(other) => Err(interrupted_or_failed(budget, other)),
        }
    }

    /// splr looks at its clock only after learning a number of long clauses, which can take any
    /// time. So it runs on a thread that is left behind when the budget is spent, and ends at its
    /// next look.
    fn run(
        &mut self,
        solver: Box<Solver>,
        variables: usize,
        budget: &Budget,
    ) -> Result<Option<Model>, Stop> {
        let (sender, receiver) = mpsc::channel();
        let own_budget = budget.clone();
        let solve = move || _ = sender.send(solve_in_slices(solver, &own_budget));
        let started = std::thread::Builder::new().spawn(solve);
        started.map_err(|error| interrupted_or_failed(budget, error))?;
        let answer = loop {
            match receiver.recv_timeout(SLICE) {
                Ok(answer) => break answer,
                Err(RecvTimeoutError::Timeout) => budget.check(0)?,
                Err(error) => return Err(interrupted_or_failed(budget, error)),
            }
        };
        match answer.result {
            Ok(Certificate::SAT(lits)) => {
                self.solver = Some(answer.solver);
                Ok(Some(Model::from_dimacs(lits, variables)))
            }
            Ok(Certificate::UNSAT) => Ok(None),
            Err(error) => Err(interrupted_or_failed(budget, error)),
        }
    }
}

/// The solver with `clauses` added, if it can take them all.
fn extended(mut solver: Box<Solver>, clauses: &[Vec<i32>]) -> Option<Box<Solver>> {
    if clauses.iter().any(|clause| clause.len() < 2) {
        return None;
    }
    solver.reset();
    for clause in clauses {
        solver.add_clause(clause).ok()?;
    }
    Some(solver)
}

fn solve_in_slices(mut solver: Box<Solver>, budget: &Budget) -> Answer {
    loop {
        // A slice starts with most of the timeout already gone.
        let now = Instant::now();
        solver.state.start = now.checked_sub(TIMEOUT - SLICE).unwrap_or(now);
        match solver.solve() {
            Err(SolverError::TimeOut) if budget.check(0).is_ok() => {}
            result => return Answer { result, solver },
        }
    }
}
