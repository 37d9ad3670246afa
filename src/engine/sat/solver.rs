//! The two SAT solvers behind one interface, each made to stop when the budget is spent.

use std::io::{self, Write};
use std::time::Instant;

use splr::{Certificate, SatSolverIF, SolveIF, SolverError};
use varisat::ExtendFormula;

use super::circuit::Lit;
use crate::base::budget::{Budget, Stop};
use crate::options::SatSolver;

/// The seconds that splr runs between two looks at the budget.
const SPLR_SLICE: f64 = 0.1;

pub(super) struct Solver {
    backend: Backend,
    budget: Budget,
    /// Set once the clauses are known to contradict each other.
    refuted: bool,
}

enum Backend {
    Varisat(Box<varisat::Solver<'static>>),
    Splr(Splr),
}

/// varisat has no way to be interrupted, but it stops when writing its proof fails. So it writes one to this.
struct Tripwire(Budget);

impl Write for Tripwire {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.check(0).map(|()| bytes.len()).map_err(|_| io::ErrorKind::TimedOut.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Solver {
    pub fn new(kind: SatSolver, budget: &Budget) -> Self {
        let backend = match kind {
            SatSolver::Varisat => {
                let mut solver = Box::new(varisat::Solver::new());
                solver.write_proof(Tripwire(budget.clone()), varisat::ProofFormat::Varisat);
                Backend::Varisat(solver)
            }
            SatSolver::Splr => Backend::Splr(Splr::default()),
        };
        Self { backend, budget: budget.clone(), refuted: false }
    }

    /// Adds clauses, and finds a value for each of `variables` variables that satisfies all clauses so far.
    pub fn solve(&mut self, (clauses, variables): (Vec<Vec<Lit>>, usize)) -> Result<Option<Vec<bool>>, Stop> {
        // Each solver keeps a few copies of a clause's literals, and a record for each variable.
        if clauses.len() > 10_000 {
            self.budget.check(clauses.len() * 64 + variables * 160)?;
        }
        self.refuted |= clauses.iter().any(|clause| clause[..] == [super::circuit::FALSE]);
        if self.refuted {
            return Ok(None);
        }
        let trues: Option<Vec<Lit>> = match &mut self.backend {
            Backend::Varisat(solver) => {
                for (index, clause) in clauses.iter().enumerate() {
                    solver.add_clause(
                        &clause.iter().map(|&lit| varisat::Lit::from_dimacs(lit as isize)).collect::<Vec<_>>(),
                    );
                    if index % 50_000 == 49_999 {
                        self.budget.check(0)?;
                    }
                }
                match solver.solve() {
                    Ok(_) => solver.model().map(|model| model.iter().map(|lit| lit.to_dimacs() as Lit).collect()),
                    Err(error) => return Err(self.budget.check(0).err().unwrap_or_else(|| failed(error))),
                }
            }
            Backend::Splr(solver) => solver.solve(clauses, &self.budget)?,
        };
        Ok(trues.map(|lits| {
            let mut model = vec![false; variables];
            lits.into_iter().filter(|&lit| lit > 0).for_each(|lit| model[lit as usize - 1] = true);
            model
        }))
    }
}

fn failed(error: impl std::fmt::Debug) -> Stop {
    Stop::unsupported(format!("the SAT solver failed ({error:?}); use another --sat-solver or --engine"))
}

/// splr, with a copy of its clauses. It is made anew when variables are added, and to confirm that no solution is
/// left: a missed solution would be a wrong relation, and nothing else could notice it.
#[derive(Default)]
struct Splr {
    solver: Option<Box<splr::Solver>>,
    clauses: Vec<Vec<Lit>>,
}

impl Splr {
    fn solve(&mut self, clauses: Vec<Vec<Lit>>, budget: &Budget) -> Result<Option<Vec<Lit>>, Stop> {
        let running = self.solver.take().filter(|_| clauses.iter().all(|clause| clause.len() > 1));
        let running = running.and_then(|mut solver| {
            solver.reset();
            clauses.iter().all(|clause| solver.add_clause(clause).is_ok()).then_some(solver)
        });
        self.clauses.extend(clauses);
        if let Some(solver) = running
            && let Some(model) = self.run(solver, budget)?
        {
            return Ok(Some(model));
        }
        let config = splr::Config { c_timeout: 1.0, quiet_mode: true, ..Default::default() };
        match splr::Solver::try_from((config, &self.clauses[..])) {
            Ok(solver) => self.run(Box::new(solver), budget),
            Err(Ok(Certificate::UNSAT) | Err(SolverError::EmptyClause | SolverError::Inconsistent)) => Ok(None),
            Err(other) => Err(failed(other)),
        }
    }

    fn run(&mut self, mut solver: Box<splr::Solver>, budget: &Budget) -> Result<Option<Vec<Lit>>, Stop> {
        loop {
            // Its timeout counts whole seconds, so a slice starts with most of one second already gone.
            let head_start = std::time::Duration::from_secs_f64(1.0 - SPLR_SLICE);
            solver.state.start = Instant::now().checked_sub(head_start).unwrap_or_else(Instant::now);
            match solver.solve() {
                Ok(Certificate::SAT(model)) => {
                    self.solver = Some(solver);
                    return Ok(Some(model));
                }
                Ok(Certificate::UNSAT) => return Ok(None),
                Err(SolverError::TimeOut) => budget.check(0)?,
                Err(error) => return Err(failed(error)),
            }
        }
    }
}
