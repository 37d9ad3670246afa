//! `mddc solve --auto`. MiniZinc itself flattens, runs the solver and prints, as it would without
//! mddc. It is only given a configuration in which mddc stands in front of the solver.

use std::path::Path;
use std::process::Stdio;

use tracing::info;

use super::model::Model;
use super::settings::Promised;
use super::summary::{self, Finding};
use super::{install, locate, probe};
use crate::base::error::{Error, Result};
use crate::base::file::Scratch;
use crate::base::threads;
use crate::compile::Compiled;
use crate::minizinc::child::cannot_start;
use crate::minizinc::configuration::Solver;
use crate::options::Options;
use crate::presolve::findings::Findings;
use crate::solve::exit_code;
use crate::solve::invocation::Invocation;
use crate::solve::signals::Foreground;

/// What the user wants to know of the pass.
#[derive(Clone, Copy)]
pub struct Telling {
    /// Whether to print the summary before the solver starts.
    pub summary: bool,
    /// Whether to return the findings, with their lines.
    pub findings: bool,
}

/// How a solve ended.
pub struct Solved {
    /// MiniZinc's exit code.
    pub code: u8,
    /// What was tabled, if that was asked for.
    pub findings: Vec<Finding>,
    /// Each with its cause and what to do.
    pub warnings: Vec<String>,
}

/// A solver that mddc can stand in front of.
pub struct Backend(pub(super) Solver);

impl Backend {
    /// The solver of `options`. The error says why mddc cannot stand in front of it.
    pub fn find(options: &Options) -> Result<Self> {
        let solver = Solver::find(options)?;
        match why_not_in_front(&solver) {
            Some(reason) => Err(Error::new(format!(
                "{reason}; `mddc presolve` writes FlatZinc for it"
            ))),
            None => Ok(Self(solver)),
        }
    }

    /// Solves the model of `invocation`, or `compiled` in its place, with what pays tabled.
    pub fn solve(
        &self,
        invocation: &Invocation,
        compiled: Option<&Compiled>,
        options: &Options,
        telling: Telling,
    ) -> Result<Solved> {
        solve(&self.0, invocation, compiled, options, telling)
    }
}

fn why_not_in_front(solver: &Solver) -> Option<String> {
    let other = &solver.other;
    let cause = if solver.command().is_empty() {
        "is a part of MiniZinc, not a program of its own"
    } else if other
        .get("supportsFzn")
        .is_some_and(|supports| supports == false)
        || other.get("inputType").is_some_and(|input| input != "FZN")
    {
        "does not read FlatZinc text"
    } else {
        return None;
    };
    Some(format!(
        "mddc cannot stand in front of `{}`, which {cause}",
        solver.id
    ))
}

fn solve(
    solver: &Solver,
    invocation: &Invocation,
    compiled: Option<&Compiled>,
    options: &Options,
    telling: Telling,
) -> Result<Solved> {
    let scratch = Scratch::new()?;
    let findings_path = scratch.path().join("findings.json");
    let mut settings = install::settings(solver, options)?;
    settings.summarises = telling.summary;
    settings.findings = telling.findings.then(|| findings_path.clone());
    let settings_path = scratch.path().join("settings.json");
    let promised = Promised::new(&settings_path)?;
    let installed = install::configuration(solver, &settings_path).install(scratch.path())?;
    let in_front = Options {
        solver: Some(installed.path.to_string_lossy().into_owned()),
        ..options.clone()
    };

    let mut warnings = Vec::new();
    let code = std::thread::scope(|scope| {
        let learning = threads::spawn(scope, || {
            match probe::dialect(solver, options) {
                Ok(dialect) => settings.dialect = Some(dialect),
                Err(error) => warnings.push(format!("nothing was tabled: {error}")),
            }
            promised.fulfil(&settings)
        });
        let code = run_minizinc(invocation, compiled, &in_front);
        threads::join(learning).and(code)
    })?;

    let mut findings = Vec::new();
    if let Some(found) = read_findings(&findings_path) {
        let places = locate::in_model(&Model::new(invocation, compiled)?, &found, options);
        findings = summary::findings(&found, &places);
    }
    Ok(Solved {
        code,
        findings,
        warnings,
    })
}

fn run_minizinc(
    invocation: &Invocation,
    compiled: Option<&Compiled>,
    options: &Options,
) -> Result<u8> {
    if let Some(compiled) = compiled {
        return crate::solve::solve(compiled, invocation, options);
    }
    let mut command = Model::new(invocation, None)?.command(options);
    info!("solving with {command:?}");
    let spawned = Foreground::spawn(command.stdin(Stdio::null()));
    let child = spawned.map_err(|error| cannot_start(&command, &error))?;
    Ok(exit_code(child.wait()?))
}

/// There are none if nothing was tabled, or if the solver was never reached.
fn read_findings(path: &Path) -> Option<Findings> {
    serde_json::from_slice(&std::fs::read(path).ok()?).ok()
}
