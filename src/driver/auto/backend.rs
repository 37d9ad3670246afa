//! A solver that mddc stands in front of: how it is run, and the configuration that takes its place.

use std::path::Path;

use serde_json::{Value, json};

use super::settings::Settings;
use crate::base::error::{Error, Result};
use crate::base::options::Options;
use crate::driver::lanes::Program;
use crate::driver::solve::install::{Configuration, lasting_path};
use crate::minizinc::run::configuration::Solver;

/// The keys that are not copied from the solver's configuration. All others are, known or not.
const OWN_KEYS: [&str; 5] = [
    "executable",
    "inputType",
    "supportsFzn",
    "supportsMzn",
    "supportsNL",
];
/// The standard flags that mddc acts on itself, whether the solver takes them or not.
const OWN_FLAGS: [&str; 3] = ["-s", "-t", "-v"];

/// A solver that mddc can stand in front of.
pub struct Backend(pub(super) Solver);

impl Backend {
    /// The solver of `options`. The error says why mddc cannot stand in front of it.
    pub fn find(options: &Options) -> Result<Self> {
        let solver = Solver::find(options)?;
        if !solver.reads_flatzinc() {
            return Err(Error::new(format!(
                "mddc cannot stand in front of `{}`, which does not read FlatZinc",
                solver.id
            )));
        }
        Ok(Self(solver))
    }

    /// The settings, without the solver's dialect and its default flags.
    pub(super) fn settings(&self, options: &Options) -> Result<Settings> {
        let mut settings = Settings::new(self.program(options)?, options)?;
        settings.why_left_alone = self.why_left_alone().map(str::to_owned);
        Ok(settings)
    }

    /// MiniZinc runs a solver that is built into it, or whose program only it can find.
    fn program(&self, options: &Options) -> Result<Program> {
        let solver = &self.0;
        let own_flags = solver.extra_flags.iter().filter_map(|it| it[0].as_str());
        let mut program = Program {
            standard_flags: solver.std_flags.clone(),
            own_flags: own_flags.map(str::to_owned).collect(),
            ..Program::default()
        };
        if let Some(command) = solver.command() {
            program.command = command;
            program.reads_json = solver.reads_json() && self.why_left_alone().is_none();
        } else {
            let minizinc = lasting_path(&options.minizinc)?;
            let selector = solver.selector(options);
            let words = [
                &minizinc,
                "--solver",
                &selector,
                "--non-unique",
                "--output-mode",
                "item",
            ];
            program.command = words.map(str::to_owned).into();
            program.is_minizinc = true;
        }
        Ok(program)
    }

    /// Why the solver has to get the FlatZinc just as MiniZinc writes it.
    pub(super) fn why_left_alone(&self) -> Option<&'static str> {
        if self.0.is_interactive() {
            Some("the solver is interactive, and its user may ask about any of them")
        } else if self.0.needs_paths() {
            Some("the solver is told the place of each in the model")
        } else {
            None
        }
    }

    /// A configuration that is the solver's in all but its name and its program, which is mddc with
    /// the settings in the file `path`.
    pub(super) fn configuration(&self, name: String, path: &Path) -> Configuration {
        let solver = &self.0;
        let is_left_alone = self.why_left_alone().is_some();
        let mut flags = Vec::from_iter(solver.std_flags.iter().map(String::as_str));
        for flag in OWN_FLAGS {
            let is_taken = solver.extra_flags.iter().any(|own| own[0] == flag);
            if !is_taken && !flags.contains(&flag) && (!is_left_alone || flag == "-v") {
                flags.push(flag);
            }
        }
        let mut settings = Value::Object(solver.other.clone());
        for key in OWN_KEYS {
            settings.as_object_mut().and_then(|all| all.remove(key));
        }
        if is_left_alone && solver.reads_json() {
            settings["inputType"] = json!("JSON");
        }
        settings["name"] = json!(format!("{} with mddc --auto", solver.name));
        settings["description"] = json!("Tables the constraints for which that pays, then solves");
        settings["mznlib"] = json!(solver.lasting_library());
        settings["stdFlags"] = json!(flags);
        settings["extraFlags"] = json!(solver.extra_flags);
        Configuration {
            name,
            arguments: vec!["front".to_owned(), path.to_string_lossy().into_owned()],
            settings,
        }
    }
}
