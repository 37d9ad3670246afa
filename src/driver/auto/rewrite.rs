//! `mddc presolve`: from a model or from FlatZinc to FlatZinc with what pays tabled.

use std::ffi::OsStr;
use std::path::Path;

use super::blocks::{Blocks, Numbered};
use super::bodies::left_to_optimiser;
use super::locate;
use super::model::{Model, unlimited};
use super::prepare::prepare_some;
use super::summary::{self, Finding, Places};
use crate::annotated::candidates::TRIAL;
use crate::annotated::compile::Compiled;
use crate::base::error::Result;
use crate::base::file::Scratch;
use crate::base::options::{Input, Options};
use crate::base::threads;
use crate::driver::solve::invocation::Invocation;
use crate::flat::{self, Outcome};
use crate::minizinc::flatzinc::{Document, json, without_command_line};
use crate::minizinc::run::configuration::Solver;
use crate::minizinc::source::decode;
use crate::minizinc::target::Target;
use crate::optimise;

/// FlatZinc for one solver.
pub struct Presolved {
    /// The model.
    pub flatzinc: String,
    /// What turns the solver's output into the model's, if the input was a model.
    pub output_model: Option<String>,
    /// What was tabled.
    pub findings: Vec<Finding>,
    /// What the optimiser would try, if that was asked for.
    pub blocks: Option<Blocks>,
    /// Each with its cause and what to do.
    pub warnings: Vec<String>,
}

/// Whether the findings need the user's lines, which takes a second flattening.
#[derive(Clone, Copy, PartialEq)]
pub enum Lines {
    /// They do.
    Wanted,
    /// They do, and so do the blocks, which are wanted too.
    WithBlocks,
    /// The names of the variables are enough.
    NotWanted,
}

/// Presolves a FlatZinc file that was made for the solver of `options`.
pub fn presolve_flatzinc(path: &Path, options: &Options) -> Result<Presolved> {
    let mut warnings = Vec::new();
    let text = decode::read(path, &mut warnings)?;
    let solver = Solver::find(options)?;
    let outcome = std::thread::scope(|scope| {
        let learning = threads::spawn(scope, || Target::of(&solver, options));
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
        let learning = threads::spawn(scope, || Target::of(&solver, options));
        model.flatten(options, &flags).and(threads::join(learning))
    })?;

    let text = without_command_line(std::fs::read_to_string(&flatzinc)?);
    let outcome = pass(Path::new("the FlatZinc"), &text, options, || Ok(dialect));
    // MiniZinc wrote this text, so the solver may well read what mddc cannot.
    let outcome = outcome.unwrap_or_else(Outcome::untouched);
    let places = match lines {
        Lines::Wanted | Lines::WithBlocks => locate::in_model(&model, &outcome.findings, options),
        Lines::NotWanted => Places::default(),
    };
    Ok(Presolved {
        blocks: (lines == Lines::WithBlocks)
            .then(|| blocks(&model, &text, options))
            .flatten(),
        output_model: Some(std::fs::read_to_string(output_model)?),
        ..Presolved::new(text, outcome, &places)
    })
}

/// Presolves a model only to learn what would be tabled, and where. An annotated predicate gets the
/// time of a trial, and none if its name and line are among those known to be `too_large`.
pub fn findings(input: Input, options: &Options, too_large: &[(&str, usize)]) -> Result<Presolved> {
    let mut options = options.clone();
    let invocation = Invocation::sort(input, &[], &mut options)?;
    let brief = Options {
        time_limit: options.time_limit.min(TRIAL),
        ..options.clone()
    };
    let prepared = match left_to_optimiser(&invocation, &brief) {
        Some(prepared) => prepared,
        None => prepare_some(&invocation.input, &brief, &|it| {
            !too_large.contains(&(it.name(), it.origin.line.unwrap_or_default()))
        })?,
    };
    presolve_model(
        &invocation,
        prepared.compiled.as_ref(),
        &options,
        Lines::WithBlocks,
    )
}

/// The blocks that the optimiser would try on a model whose FlatZinc is `text`.
fn blocks(model: &Model<'_>, text: &str, options: &Options) -> Option<Blocks> {
    let text = json::as_text(Path::new("the FlatZinc"), text).ok()?;
    let document = Document::read(&text).ok()?;
    let shape = optimise::survey(&document.flat, &options.budget()).ok()??;
    let numbered = Numbered::new(shape, &document);
    let places = locate::all_in_model(model, numbered.items, options, &unlimited());
    Some(Blocks::new(&numbered, &places))
}

pub(super) fn pass(
    path: &Path,
    text: &str,
    options: &Options,
    dialect: impl FnOnce() -> Result<Target>,
) -> Result<Outcome> {
    options.progress.enter("looking for relations");
    let budget = options.budget();
    if let Err(stop) = flat::check_room(text.len(), &budget) {
        return Ok(Outcome::stopped(&stop));
    }
    flat::run_on_either(path, text, &dialect()?, options, &budget)
}

impl Presolved {
    fn new(original: String, outcome: Outcome, places: &Places) -> Self {
        Self {
            flatzinc: outcome.text.unwrap_or(original),
            output_model: None,
            blocks: None,
            findings: summary::findings(&outcome.findings, places),
            warnings: outcome.warnings,
        }
    }
}
