//! The two SAT solvers behind one interface, each made to stop when the budget is spent.

use std::io::{self, Write};

use varisat::ExtendFormula;

use super::circuit::Lit;
use super::splr::Splr;
use crate::base::budget::{Budget, Stop};
use crate::options::SatSolver;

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
        self.0
            .check(0)
            .map(|()| bytes.len())
            .map_err(|_| io::ErrorKind::TimedOut.into())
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
        Self {
            backend,
            budget: budget.clone(),
            refuted: false,
        }
    }

    /// Adds clauses, and finds a value for each of `variables` variables that satisfies all clauses so far.
    pub fn solve(
        &mut self,
        (clauses, variables): (Vec<Vec<Lit>>, usize),
    ) -> Result<Option<Vec<bool>>, Stop> {
        // Each solver keeps a few copies of a clause's literals, and a record for each variable.
        if clauses.len() > 10_000 {
            self.budget.check(clauses.len() * 64 + variables * 160)?;
        }
        self.refuted |= clauses
            .iter()
            .any(|clause| clause[..] == [super::circuit::FALSE]);
        if self.refuted {
            return Ok(None);
        }
        let trues: Option<Vec<Lit>> = match &mut self.backend {
            Backend::Varisat(solver) => {
                for (index, clause) in clauses.iter().enumerate() {
                    solver.add_clause(
                        &clause
                            .iter()
                            .map(|&lit| varisat::Lit::from_dimacs(lit as isize))
                            .collect::<Vec<_>>(),
                    );
                    if index % 50_000 == 49_999 {
                        self.budget.check(0)?;
                    }
                }
                match solver.solve() {
                    Ok(_) => solver
                        .model()
                        .map(|model| model.iter().map(|lit| lit.to_dimacs() as Lit).collect()),
                    Err(error) => {
                        return Err(self.budget.check(0).err().unwrap_or_else(|| failed(error)));
                    }
                }
            }
            Backend::Splr(solver) => solver.solve(clauses, &self.budget)?,
        };
        Ok(trues.map(|lits| {
            let mut model = vec![false; variables];
            lits.into_iter()
                .filter(|&lit| lit > 0)
                .for_each(|lit| model[lit as usize - 1] = true);
            model
        }))
    }
}

pub(super) fn failed(error: impl std::fmt::Debug) -> Stop {
    Stop::unsupported(format!(
        "the SAT solver failed ({error:?}); use another --sat-solver or --engine"
    ))
}
