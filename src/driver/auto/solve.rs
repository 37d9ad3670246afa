//! `mddc solve --auto`. MiniZinc itself flattens, runs the solver and prints, as it would without
//! mddc. It is only given a configuration in which mddc stands in front of the solver.

use std::path::Path;
use std::sync::mpsc::channel;
use std::time::{Duration, Instant};

use serde_json::json;
use tracing::Level;
use tracing::level_filters::LevelFilter;

use super::backend::Backend;
use super::blocks::Blocks;
use super::compile_only::Unwritten;
use super::model::{Model, unlimited};
use super::settings::{Promised, Tactic};
use super::summary::{self, Finding};
use super::{locate, stepwise, watch};
use crate::annotated::compile::Compiled;
use crate::base::error::Result;
use crate::base::file::Scratch;
use crate::base::options::Options;
use crate::base::threads;
use crate::driver::solve::arguments::known;
use crate::driver::solve::install::Configuration;
use crate::driver::solve::invocation::Invocation;
use crate::driver::solve::{Manner, attend, is_at_terminal};
use crate::flat::findings::Findings;
use crate::minizinc::run::configuration::Solver;
use crate::minizinc::target::Target;

/// No installed configuration has this name, which MiniZinc might take in its place.
const TEMPORARY_NAME: &str = "mddc-for-one-run";
/// How long the summary waits for the lines of the blocks, once the model is solved: in a script,
/// and at a terminal, where somebody reads it.
const WAIT_FOR_LINES: Duration = Duration::from_millis(300);
const WAIT_AT_TERMINAL: Duration = Duration::from_secs(3);

/// What the user wants of a run, beyond the options.
#[derive(Clone, Copy)]
pub struct Wishes {
    /// Whether the optimiser may run beside the solver.
    pub optimiser: bool,
    /// What the solver gets.
    pub tactic: Tactic,
    /// Whether to print the summary.
    pub summary: bool,
    /// What prints a line of it.
    pub tell: fn(&str),
    /// Whether to return the findings, with their lines.
    pub findings: bool,
}

/// How a solve ended.
pub struct Solved {
    /// MiniZinc's exit code.
    pub code: u8,
    /// What was tabled, if that was asked for.
    pub findings: Vec<Finding>,
    /// What the optimiser has found, if the findings were asked for.
    pub blocks: Option<Blocks>,
    /// Each with its cause and what to do.
    pub warnings: Vec<String>,
    /// What `-c` asks for. The summary has not been printed then.
    pub flatzinc: Option<Unwritten>,
}

impl Solved {
    pub(super) fn with_code(code: u8) -> Self {
        Self {
            code,
            findings: Vec::new(),
            blocks: None,
            warnings: Vec::new(),
            flatzinc: None,
        }
    }
}

impl Backend {
    /// Solves the model of `invocation`, or `compiled` in its place, with what pays tabled.
    pub fn solve(
        &self,
        invocation: &Invocation,
        compiled: Option<&Compiled>,
        options: &Options,
        wishes: Wishes,
    ) -> Result<Solved> {
        let model = Model::new(invocation, compiled)?;
        if invocation.has("--compile") {
            return self.compile_only(&model, options, wishes);
        }
        let scratch = Scratch::new()?;
        let findings_path = scratch.path().join("findings.json");
        let mut settings = self.settings(options)?;
        settings.summarises = wishes.summary;
        settings.findings = wishes.findings.then(|| findings_path.clone());
        let shape_path = scratch.path().join("shape.json");
        settings.shape = (wishes.summary || wishes.findings).then(|| shape_path.clone());
        settings.skips_optimiser = !wishes.optimiser;
        settings.tactic = wishes.tactic;
        let is_minizinc = settings.program.is_minizinc;
        let settings_path = scratch.path().join("settings.json");
        let promised = Promised::new(&settings_path)?;

        let mut warnings = Vec::new();
        let locating = unlimited();
        let (code, blocks) = std::thread::scope(|scope| {
            let (running, ended) = channel();
            let (model, shape_path, locating) = (&model, &shape_path, &locating);
            let watching = threads::spawn(scope, move || {
                let named = self.named(options);
                let blocks = watch::blocks(shape_path, &ended, model, &named, locating)?;
                if wishes.summary {
                    (wishes.tell)(&blocks.to_string());
                }
                Some(blocks)
            });
            let learning = threads::spawn(scope, || {
                match Target::of(&self.0, options) {
                    Ok(target) => settings.dialect = Some(target),
                    Err(error) => warnings.push(format!("nothing was tabled: {error}")),
                }
                promised.fulfil(&settings)
            });
            let code = if is_minizinc && self.why_left_alone().is_some() {
                let manner = self.manner(model, &scratch);
                attend(model.command(&self.named(options)), manner)
            } else {
                self.solve_in_front(model, options, &scratch, &settings_path, is_minizinc)
            };
            drop(running);
            if !wishes.findings {
                let start = Instant::now();
                let wait = match is_at_terminal() {
                    true => WAIT_AT_TERMINAL,
                    false => WAIT_FOR_LINES,
                };
                while !watching.is_finished() && start.elapsed() < wait {
                    std::thread::sleep(Duration::from_millis(1));
                }
                locating.cancel();
            }
            (threads::join(learning).and(code), threads::join(watching))
        });
        let code = code?;

        let mut findings = Vec::new();
        if let Some(found) = read_findings(&findings_path) {
            let places = locate::in_model(&model, &found, &self.named(options));
            findings = summary::findings(&found, &places);
        }
        Ok(Solved {
            findings,
            blocks,
            warnings,
            ..Solved::with_code(code)
        })
    }

    /// `options`, with the solver named, as newer versions of MiniZinc want it for `-c`.
    pub(super) fn named(&self, options: &Options) -> Options {
        Options {
            solver: Some(self.0.selector(options)),
            ..options.clone()
        }
    }

    fn solve_in_front(
        &self,
        model: &Model<'_>,
        options: &Options,
        scratch: &Scratch,
        settings: &Path,
        is_minizinc: bool,
    ) -> Result<u8> {
        let mut configuration = self.configuration(TEMPORARY_NAME.to_owned(), settings);
        configuration.arguments.extend(verbosity());
        if is_minizinc {
            self.declare_unknown_flags(model.invocation, &mut configuration);
        }
        let installed = configuration.install(scratch.path())?;
        if self.0.is_built_in() && !Solver::is_seen(&installed.path, &options.minizinc) {
            return stepwise::solve(&self.0, model, &self.named(options), settings);
        }
        let mut in_front = options.clone();
        in_front.solver = Some(installed.path.to_string_lossy().into_owned());
        // MiniZinc keeps these under the solver's id, and puts them before the user's own.
        in_front.reading_flags.splice(..0, self.0.default_flags());
        attend(model.command(&in_front), self.manner(model, scratch))
    }

    /// A solver that is built into MiniZinc takes more flags than its configuration lists.
    fn declare_unknown_flags(&self, invocation: &Invocation, configuration: &mut Configuration) {
        let mut flags = self.0.extra_flags.clone();
        for flag in &invocation.flags {
            let is_declared = flags.iter().any(|own| own[0] == flag.name);
            if !is_declared && known::is_only_for_a_solver(&flag.name) {
                let kind = if flag.value.is_some() {
                    "string"
                } else {
                    "bool"
                };
                flags.push(json!([flag.name, "Passed on to the solver", kind, ""]));
            }
        }
        configuration.settings["extraFlags"] = json!(flags);
    }

    fn manner<'a>(&self, model: &'a Model<'_>, scratch: &'a Scratch) -> Manner<'a> {
        Manner {
            scratch: Some(scratch.path()),
            is_interactive: is_at_terminal() && self.0.is_interactive(),
            repeats_signals: true,
            ..model.manner()
        }
    }
}

/// The flags that make the other process of mddc tell as much as this one does.
fn verbosity() -> impl Iterator<Item = String> {
    let levels = [Level::INFO, Level::DEBUG, Level::TRACE].into_iter();
    let shown = levels.filter(|&level| level <= LevelFilter::current());
    shown.map(|_| "-v".to_owned())
}

/// There are none if nothing was tabled, or if the solver was never reached.
fn read_findings(path: &Path) -> Option<Findings> {
    serde_json::from_slice(&std::fs::read(path).ok()?).ok()
}
