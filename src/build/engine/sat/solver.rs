//! The two SAT solvers behind one interface, each made to stop when the budget is spent.

use std::io::{self, Write};

use varisat::ExtendFormula;

use super::circuit::{Lit, Model};
use super::encoding::Clauses;
use super::splr::Splr;
use crate::base::budget::{Budget, Stop};
use crate::base::options::SatSolver;

/// Fewer clauses than this are added without a look at the budget.
const MANY_CLAUSES: usize = 10_000;
/// Each solver keeps a few copies of a clause's literals, and a record for each variable.
const BYTES_PER_CLAUSE: usize = 64;
const BYTES_PER_VARIABLE: usize = 160;

pub(super) struct Sat {
    backend: Backend,
    budget: Budget,
    /// Set once the clauses are known to contradict each other.
    is_refuted: bool,
}

enum Backend {
    Varisat(Box<varisat::Solver<'static>>),
    Splr(Splr),
}

/// varisat has no way to be interrupted, but it stops when writing its proof fails. So it writes
/// one to this.
struct Tripwire(Budget);

impl Write for Tripwire {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.0.check(0) {
            Ok(()) => Ok(bytes.len()),
            Err(_) => Err(io::ErrorKind::TimedOut.into()),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Sat {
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
            is_refuted: false,
        }
    }

    /// Adds `clauses`, and finds a model of all clauses so far, if there is one.
    pub fn solve(&mut self, clauses: Clauses) -> Result<Option<Model>, Stop> {
        let Clauses { list, variables } = &clauses;
        if list.len() > MANY_CLAUSES {
            self.budget
                .check(list.len() * BYTES_PER_CLAUSE + variables * BYTES_PER_VARIABLE)?;
        }
        self.is_refuted |= list.iter().any(|clause| clause[..] == [Lit::FALSE]);
        if self.is_refuted {
            return Ok(None);
        }
        match &mut self.backend {
            Backend::Varisat(solver) => run_varisat(solver, &clauses, &self.budget),
            Backend::Splr(solver) => solver.solve(&clauses, &self.budget),
        }
    }
}

fn run_varisat(
    solver: &mut varisat::Solver<'_>,
    clauses: &Clauses,
    budget: &Budget,
) -> Result<Option<Model>, Stop> {
    let mut lits = Vec::new();
    for batch in clauses.list.chunks(MANY_CLAUSES) {
        for clause in batch {
            lits.clear();
            lits.extend(
                clause
                    .iter()
                    .map(|lit| varisat::Lit::from_dimacs(lit.to_dimacs() as isize)),
            );
            solver.add_clause(&lits);
        }
        if batch.len() == MANY_CLAUSES {
            budget.check(0)?;
        }
    }
    solver
        .solve()
        .map_err(|error| interrupted_or_failed(budget, error))?;
    Ok(solver.model().map(|model| {
        let lits = model.iter().map(|lit| lit.to_dimacs() as i32);
        Model::from_dimacs(lits, clauses.variables)
    }))
}

/// Why a solver gave `error`.
pub(super) fn interrupted_or_failed(budget: &Budget, error: impl std::fmt::Debug) -> Stop {
    budget.check(0).err().unwrap_or_else(|| {
        Stop::unsupported(format!(
            "the SAT solver failed ({error:?}); use another --sat-solver or --engine"
        ))
    })
}
