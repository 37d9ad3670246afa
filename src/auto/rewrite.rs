//! `mddc presolve`: from a model or from FlatZinc to FlatZinc with what pays tabled.

use std::ffi::OsStr;
use std::path::Path;

use super::model::Model;
use super::prepare::prepare;
use super::summary::{self, Finding, Places};
use super::{locate, probe};
use crate::base::error::Result;
use crate::base::file::Scratch;
use crate::base::threads;
use crate::compile::Compiled;
use crate::flatzinc::Document;
use crate::minizinc::configuration::Solver;
use crate::options::{Input, Options};
use crate::presolve::dialect::Dialect;
use crate::presolve::{self, Outcome};
use crate::solve::invocation::Invocation;
use crate::source::decode;

/// FlatZinc for one solver.
pub struct Presolved {
    /// The model.
    pub flatzinc: String,
    /// What turns the solver's output into the model's, if the input was a model.
    pub output_model: Option<String>,
    /// What was tabled.
    pub findings: Vec<Finding>,
    /// Each with its cause and what to do.
    pub warnings: Vec<String>,
}

/// Whether the findings need the user's lines, which takes a second flattening.
#[derive(Clone, Copy, PartialEq)]
pub enum Lines {
    /// They do.
    Wanted,
    /// The names of the variables are enough.
    NotWanted,
}

/// Presolves a FlatZinc file that was made for the solver of `options`.
pub fn presolve_flatzinc(path: &Path, options: &Options) -> Result<Presolved> {
    let mut warnings = Vec::new();
    let text = decode::read(path, &mut warnings)?;
    let solver = Solver::find(options)?;
    let outcome = std::thread::scope(|scope| {
        let learning = threads::spawn(scope, || probe::dialect(&solver, options));
        pass(path, &text, options, || threads::join(learning))
    })?;
    let places = locate::in_flatzinc(&text, &outcome.findings);
    let mut presolved = Presolved::new(text, outcome, &places);
    presolved.warnings.extend(warnings);
    Ok(presolved)
}

/// Flattens the model of `invocation`, or `compiled` in its place, and presolves that.
pub fn presolve_model(
    invocation: &Invocation,
    compiled: Option<&Compiled>,
    options: &Options,
    lines: Lines,
) -> Result<Presolved> {
    let solver = Solver::find(options)?;
    // Newer versions of MiniZinc want a solver named for `-c`.
    let options = &Options {
        solver: Some(options.solver.clone().unwrap_or(solver.id.clone())),
        ..options.clone()
    };
    let model = Model::new(invocation, compiled)?;
    let scratch = Scratch::new()?;
    let flatzinc = scratch.path().join("model.fzn");
    let output_model = scratch.path().join("model.ozn");
    let flags = [
        OsStr::new("--fzn"),
        flatzinc.as_os_str(),
        OsStr::new("--ozn"),
        output_model.as_os_str(),
    ];
    options.progress.enter("flattening");
    let dialect = std::thread::scope(|scope| {
        let learning = threads::spawn(scope, || probe::dialect(&solver, options));
        model.flatten(options, &flags).and(threads::join(learning))
    })?;

    let text = std::fs::read_to_string(&flatzinc)?;
    let outcome = pass(Path::new("the FlatZinc"), &text, options, || Ok(dialect));
    // MiniZinc wrote this text, so the solver may well read what mddc cannot.
    let outcome = outcome.unwrap_or_else(Outcome::untouched);
    let places = match lines {
        Lines::Wanted => locate::in_model(&model, &outcome.findings, options),
        Lines::NotWanted => Places::default(),
    };
    Ok(Presolved {
        output_model: Some(std::fs::read_to_string(output_model)?),
        ..Presolved::new(text, outcome, &places)
    })
}

/// Presolves a model only to learn what would be tabled, and where.
pub fn findings(input: Input, options: &Options) -> Result<Presolved> {
    let mut options = options.clone();
    let invocation = Invocation::sort(input, &[], &mut options)?;
    let prepared = prepare(&invocation.input, &options)?;
    presolve_model(
        &invocation,
        prepared.compiled.as_ref(),
        &options,
        Lines::Wanted,
    )
}

fn pass(
    path: &Path,
    text: &str,
    options: &Options,
    dialect: impl FnOnce() -> Result<Dialect>,
) -> Result<Outcome> {
    options.progress.enter("looking for relations");
    let budget = options.budget();
    if let Err(stop) = presolve::check_room(text.len(), &budget) {
        return Ok(Outcome::stopped(&stop));
    }
    let document = Document::read_from(path, text)?;
    presolve::run(&document, &dialect()?, options, &budget)
}

impl Presolved {
    fn new(original: String, outcome: Outcome, places: &Places) -> Self {
        Self {
            flatzinc: outcome.text.unwrap_or(original),
            output_model: None,
            findings: summary::findings(&outcome.findings, places),
            warnings: outcome.warnings,
        }
    }
}
