//! Learns a solver's dialect from its configuration and its library.

use tracing::info;

use crate::base::budget::Budget;
use crate::base::error::Result;
use crate::flatzinc::{Constraint, Document, Expr};
use crate::minizinc::configuration::Solver;
use crate::minizinc::solver::{is_logic, is_of_a_learner, unusable};
use crate::minizinc::{Failure, Library, MiniZinc};
use crate::options::Options;
use crate::presolve::dialect::{Dialect, Native};

const QUESTIONS: &str = include_str!("../../encodings/dialect.mzn");
const OLD_QUESTIONS: &str = include_str!("../../encodings/dialect_old.mzn");
/// The table of both.
const CELLS: [i64; 12] = [1, 2, 3, 2, 3, 1, 3, 1, 2, 1, 1, 1];
/// The tags of solvers that learn clauses.
const LEARNING_TAGS: [&str; 3] = ["lcg", "sat", "cp-sat"];

pub(super) fn dialect(solver: &Solver, options: &Options) -> Result<Dialect> {
    let options = Options {
        solver: Some(options.solver.clone().unwrap_or(solver.id.clone())),
        ..options.clone()
    };
    let minizinc = MiniZinc::new(&options, &[]);
    // This is no work on the model, so the user's limits are not for it.
    let budget = Options::default().budget();
    let answer = match minizinc.compile(QUESTIONS, Library::Solver, &budget) {
        Ok(answer) => answer,
        Err(Failure::Fatal(error)) => return Err(error),
        Err(Failure::Stopped(stop)) => return Err(unusable(&solver.id, stop)),
        Err(Failure::Rejected(message)) => return Err(unusable(&solver.id, message)),
    };
    let document = Document::read(&answer).map_err(|fault| unusable(&solver.id, fault.message))?;
    let is_mip = !document.flat.constraints.iter().any(is_logic);
    let mut table = native_table(&document);
    if table.is_none() && !is_mip {
        table = old_table(&minizinc, &budget);
    }
    let is_named_so = table.iter().any(|table| is_of_a_learner(&table.name));
    let learns = is_named_so || LEARNING_TAGS.iter().any(|tag| solver.has_tag(tag));
    let dialect = Dialect {
        table,
        learns,
        is_mip,
    };
    info!("the solver `{}` {dialect}", solver.id);
    Ok(dialect)
}

fn old_table(minizinc: &MiniZinc<'_>, budget: &Budget) -> Option<Native> {
    let answer = minizinc
        .compile(OLD_QUESTIONS, Library::Solver, budget)
        .ok()?;
    native_table(&Document::read(&answer).ok()?)
}

/// The constraint that has the table's variables and its cells, both as they were given.
fn native_table(document: &Document<'_>) -> Option<Native> {
    let outputs = document.flat.outputs.iter();
    let columns = outputs.filter(|output| output.name.starts_with("by_table"));
    let expected = [
        Expr::Array(columns.map(|output| output.value.clone()).collect()),
        Expr::Array(CELLS.map(Expr::Int).into()),
    ];
    let mut constraints = document.flat.constraints.iter();
    let Constraint { name, .. } = constraints.find(|constraint| constraint.args == expected)?;
    Some(Native {
        name: name.to_string(),
        declaration: document.predicate(name).unwrap_or_default().to_owned(),
    })
}
