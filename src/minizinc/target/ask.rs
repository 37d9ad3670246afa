//! Finds out what a solver has. Its own library tells: a small model is flattened with it.

use std::fmt;

use tracing::info;

use super::{Globals, Native, Target};
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::base::options::Options;
use crate::minizinc::flatzinc::{Constraint, Document, Expr, Flat, json};
use crate::minizinc::run::configuration::Solver;
use crate::minizinc::run::{Failure, Library, MiniZinc};

const QUESTIONS: &str = include_str!("../../../encodings/target.mzn");
const OLD_TABLE: &str = include_str!("../../../encodings/target_old_table.mzn");
/// The table of both.
const CELLS: [i64; 12] = [1, 2, 3, 2, 3, 1, 3, 1, 2, 1, 1, 1];
/// The tags of solvers that learn clauses.
const LEARNING_TAGS: [&str; 3] = ["lcg", "sat", "cp-sat"];
/// What the names of FlatZinc's own constraints start with.
const BUILTIN_PREFIXES: [&str; 7] = [
    "int_",
    "bool",
    "set_",
    "array_int_",
    "array_bool_",
    "array_var_",
    "float_",
];

impl Target {
    /// The solver of `options`, as far as a MiniZinc model can reach it.
    pub fn for_model(minizinc: &MiniZinc<'_>, options: &Options) -> Result<Self> {
        let name = options.solver.as_deref().unwrap_or("default");
        let mut target = match ask(minizinc, QUESTIONS, &options.budget()) {
            Ok(target) => target,
            // Without a default solver, the standard library's decompositions are the measure.
            Err(Failure::Rejected(_)) if options.solver.is_none() => return Ok(Self::default()),
            // The limits are too tight to flatten anything, so no relation will need a form.
            Err(Failure::Stopped(_)) => return Ok(Self::default()),
            Err(failure) => return Err(unusable(name, failure)),
        };
        if !target.learns && !target.is_mip {
            target.learns = Solver::find(options).is_ok_and(|solver| is_tagged_learner(&solver));
        }
        info!("the solver `{name}` {target}");
        Ok(target)
    }

    /// `solver`, as far as FlatZinc can reach it. That may include a table which no model can, and
    /// which takes a second flattening to find.
    pub fn of(solver: &Solver, options: &Options) -> Result<Self> {
        let options = Options {
            solver: Some(options.solver.clone().unwrap_or(solver.id.clone())),
            ..options.clone()
        };
        let minizinc = MiniZinc::new(&options, &[]);
        // This is no work on the model, so the user's limits are not for it.
        let budget = Options::default().budget();
        let asked = ask(&minizinc, QUESTIONS, &budget);
        let mut target = asked.map_err(|failure| unusable(&solver.id, failure))?;
        if target.table.is_none()
            && !target.is_mip
            && let Ok(old) = ask(&minizinc, OLD_TABLE, &budget)
        {
            target.table = old.table;
        }
        target.learns = target.family().learns || is_tagged_learner(solver);
        info!("the solver `{}` {target}", solver.id);
        Ok(target)
    }
}

/// What the FlatZinc of `questions` shows of the solver.
fn ask(minizinc: &MiniZinc<'_>, questions: &str, budget: &Budget) -> Result<Target, Failure> {
    let mut answer = minizinc.compile(questions, Library::Solver, budget)?;
    if json::is_json(&answer) {
        answer = json::to_text(&answer).map_err(|fault| Failure::Rejected(fault.message))?;
    }
    let document = Document::read(&answer).map_err(|fault| Failure::Rejected(fault.message))?;
    let flat = &document.flat;
    let mut target = Target {
        table: plain_table(&document),
        learns: false,
        is_mip: !flat.constraints.iter().any(is_logic),
        globals: Globals {
            table: global_over(flat, "by_table"),
            regular: global_over(flat, "by_regular"),
            mdd: global_over(flat, "by_mdd"),
            cost_regular: global_over(flat, "by_cost_regular"),
            cost_mdd: global_over(flat, "by_cost_mdd"),
        },
    };
    target.learns = target.family().learns;
    Ok(target)
}

fn is_tagged_learner(solver: &Solver) -> bool {
    LEARNING_TAGS.iter().any(|tag| solver.has_tag(tag))
}

/// The elements of an output array.
fn elements(flat: &Flat, array: &str) -> Vec<Expr> {
    let outputs = flat.outputs.iter();
    let elements = outputs.filter(|output| output.name.starts_with(array));
    elements.map(|output| output.value.clone()).collect()
}

/// The constraint that has the table's variables and its cells, both as they were given.
fn plain_table(document: &Document<'_>) -> Option<Native> {
    let expected = [
        Expr::Array(elements(&document.flat, "by_table").into()),
        Expr::Array(CELLS.map(Expr::Int).into()),
    ];
    let mut constraints = document.flat.constraints.iter();
    let Constraint { name, .. } = constraints.find(|constraint| constraint.args == expected)?;
    Some(Native {
        name: name.to_string(),
        declaration: document.predicate(name).unwrap_or_default().to_owned(),
    })
}

/// The name of a solver's own constraint that has all the variables of an output array.
fn global_over(flat: &Flat, array: &str) -> Option<String> {
    let vars = Vec::from_iter(elements(flat, array).iter().filter_map(Expr::as_var));
    let has_all = |constraint: &Constraint| {
        let has = |&var| constraint.vars().any(|own| own == var);
        !vars.is_empty() && vars.iter().all(has)
    };
    let mut constraints = flat.constraints.iter();
    let found = constraints.find(|it| has_all(it) && !is_builtin(&it.name))?;
    Some(found.name.to_string())
}

fn is_builtin(name: &str) -> bool {
    BUILTIN_PREFIXES.iter().any(|it| name.starts_with(it))
}

/// Whether a constraint is one that a MIP solver's library would have made linear.
fn is_logic(constraint: &Constraint) -> bool {
    let name = &constraint.name;
    name.contains("bool_") || name.ends_with("_ne_reif") || name.ends_with("_ne_imp")
}

/// The error for a solver that MiniZinc cannot flatten a model for.
fn unusable(solver: &str, failure: Failure) -> Error {
    let cause: &dyn fmt::Display = match &failure {
        Failure::Fatal(error) => return error.clone(),
        Failure::Stopped(stop) => stop,
        Failure::Rejected(message) => message,
    };
    Error::new(format!(
        "MiniZinc cannot use the solver `{solver}`: {cause}\n\
         `minizinc --solvers` lists those that are installed"
    ))
}
