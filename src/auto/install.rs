//! A solver configuration that is another solver's in all but its program, which is mddc.

use std::path::Path;

use serde_json::{Value, json};

use super::probe;
use super::settings::Settings;
use super::solve::Backend;
use crate::base::error::Result;
use crate::base::file::write_atomically;
use crate::minizinc::configuration::Solver;
use crate::options::Options;
use crate::solve::install::{Configuration, Installed, solver_folder};

/// The keys of a configuration that say how the driver is to treat its solver.
const COPIED_KEYS: [&str; 7] = [
    "mznlibVersion",
    "requiredFlags",
    "needsSolns2Out",
    "needsMznExecutable",
    "needsStdlibDir",
    "needsPathsFile",
    "isGUIApplication",
];

/// Installs mddc as a FlatZinc solver in front of the solver of `options`. It goes into `folder`,
/// or else into MiniZinc's folder for the user's solvers.
pub fn install_front(options: &Options, folder: Option<&Path>) -> Result<Installed> {
    let Backend(solver) = Backend::find(options)?;
    let mut settings = settings(&solver, options)?;
    settings.dialect = Some(probe::dialect(&solver, options)?);
    let folder = solver_folder(options, folder)?;
    let path = folder.join(format!("{}.json", name(&solver)));
    write_atomically(&path, settings.to_json()?.as_bytes())?;

    let mut configuration = configuration(&solver, &path);
    if !settings.takes_verbose {
        let flags = solver.std_flags.iter().map(String::as_str);
        configuration.settings["stdFlags"] = flags.chain(["-v"]).collect();
    }
    configuration.install(&folder)
}

fn name(solver: &Solver) -> String {
    format!("mddc-auto-{}", solver.short_name())
}

/// The settings for `solver`, without its dialect.
pub(super) fn settings(solver: &Solver, options: &Options) -> Result<Settings> {
    let mut settings = Settings::new(solver.command(), options)?;
    settings.takes_verbose = solver.std_flags.iter().any(|flag| flag == "-v");
    Ok(settings)
}

/// A configuration for `solver` that runs mddc with the settings in the file `path`.
pub(super) fn configuration(solver: &Solver, path: &Path) -> Configuration {
    let library = solver.extra_info["mznlib"]
        .as_str()
        .unwrap_or(&solver.mznlib);
    let mut settings = json!({
        "name": format!("{} with mddc --auto", solver.name),
        "description": "Tables the constraints for which that pays, then solves",
        "mznlib": library,
        "stdFlags": solver.std_flags,
        "extraFlags": solver.extra_flags,
        "supportsMzn": false,
        "supportsFzn": true,
    });
    for key in COPIED_KEYS {
        if let Some(value) = solver.other.get(key) {
            settings[key] = Value::clone(value);
        }
    }
    Configuration {
        name: name(solver),
        arguments: vec!["front".to_owned(), path.to_string_lossy().into_owned()],
        settings,
    }
}
