//! Writes a MiniZinc solver configuration, and the launcher by which it runs mddc.

use std::fs::Permissions;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use tracing::debug;

use super::arguments::known::{self, Purpose, Takes};
use super::wrapper::LIBRARY_MARK;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::file::write_atomically;
use crate::base::options::{Options, word};
use crate::minizinc::run::MiniZinc;
use crate::minizinc::run::configuration::{OWN_TAG, Solver};

const REFUSE_COMPILE: &str = include_str!("../../../encodings/refuse_compile.mzn");

/// A configuration that has been written.
pub struct Installed {
    /// What selects it after `--solver`.
    pub name: String,
    /// Its `.msc` file.
    pub path: PathBuf,
    /// Each with its cause and what to do.
    pub warnings: Vec<String>,
}

/// Writes a configuration that tables annotated predicates and then runs the solver of `options`.
/// It goes into `folder`, or else into MiniZinc's folder for the user's solvers.
pub fn install_solver(options: &Options, folder: Option<&Path>) -> Result<Installed> {
    let solver = Solver::find(options)?;
    let name = format!("mddc-{}", solver.short_name());
    let folder = solver_folder(options, folder)?;
    let library = write_library(&folder.join(format!("{name}-library")))?;
    let configuration = Configuration {
        name,
        arguments: wrap_arguments(&solver, options)?,
        settings: json!({
            "name": format!("{} with mddc", solver.name),
            "description": "Tables the predicates marked presolve(autotable), then solves",
            "stdFlags": standard_flags(&solver),
            "extraFlags": extra_flags(&solver),
            "mznlib": library.to_string_lossy(),
            "supportsMzn": true,
            "supportsFzn": false,
            "needsSolns2Out": false,
        }),
    };
    configuration.install(&folder)
}

fn wrap_arguments(solver: &Solver, options: &Options) -> Result<Vec<String>> {
    let words = [
        "wrap",
        "--minizinc",
        &lasting_path(&options.minizinc)?,
        "--solver",
        &solver.selector(options),
        "--emit",
        &word(options.emit),
    ];
    Ok(words.map(str::to_owned).into())
}

/// What names a program from any folder. A bare name is looked up on the `PATH` of each run.
pub(crate) fn lasting_path(program: &Path) -> Result<String> {
    let path = match program.components().count() {
        1 => program.to_owned(),
        _ => std::path::absolute(program)?,
    };
    Ok(path.to_string_lossy().into_owned())
}

/// Writes the library that makes `minizinc --compile` refuse, and returns its folder.
fn write_library(folder: &Path) -> Result<PathBuf> {
    make_folder(folder)?;
    write_atomically(&folder.join(LIBRARY_MARK), REFUSE_COMPILE.as_bytes())?;
    let include = format!("include \"{LIBRARY_MARK}\";\n");
    write_atomically(&folder.join("redefinitions.mzn"), include.as_bytes())?;
    Ok(folder.to_owned())
}

/// The driver rejects any flag that neither this list nor that of [`extra_flags`] has.
fn standard_flags(solver: &Solver) -> Vec<&str> {
    let own = solver.std_flags.iter().map(String::as_str);
    own.filter(|&flag| flag != "--json-stream")
        .chain(["--json-stream"])
        .collect()
}

fn extra_flags(solver: &Solver) -> Vec<Value> {
    const DESCRIPTION: &str = "Passed on to MiniZinc";
    let mut flags = solver.extra_flags.clone();
    for family in known::all() {
        let is_kept = matches!(
            family.purpose,
            Purpose::Driver | Purpose::Solver | Purpose::ParameterFile | Purpose::StandardInput
        );
        let [kind, default] = match family.takes {
            Takes::Nothing => ["bool", "false"],
            _ => ["string", ""],
        };
        for flag in family.spellings() {
            if !is_kept && !solver.std_flags.iter().any(|own| own == flag) {
                flags.push(json!([flag, DESCRIPTION, kind, default]));
            }
        }
    }
    flags
}

/// A solver configuration that runs mddc in front of another solver.
pub(crate) struct Configuration {
    /// The name of its two files and the last part of its id. That part selects it too, so it must
    /// differ from the other solver's.
    pub name: String,
    /// What mddc is run with, before MiniZinc's own arguments.
    pub arguments: Vec<String>,
    /// An object with all keys of the `.msc` file but `id`, `version`, `executable` and `tags`.
    pub settings: Value,
}

impl Configuration {
    /// Writes the launcher and the `.msc` file into a [`solver_folder`]. The launcher runs
    /// `mddc ARGUMENTS -- MINIZINC'S ARGUMENTS`.
    pub fn install(self, folder: &Path) -> Result<Installed> {
        let launcher = folder.join(&self.name);
        write_atomically(&launcher, self.script()?.as_bytes())?;
        std::fs::set_permissions(&launcher, Permissions::from_mode(0o755))?;
        debug!("wrote the launcher {}", launcher.display());

        let mut settings = self.settings;
        settings["id"] = json!(format!("org.mddc.{}", self.name));
        settings["version"] = json!(env!("CARGO_PKG_VERSION"));
        settings["executable"] = json!(launcher.to_string_lossy());
        settings["tags"] = json!([OWN_TAG]);
        let path = folder.join(format!("{}.msc", self.name));
        write_atomically(&path, format!("{settings:#}\n").as_bytes())?;
        let name = self.name;
        let warnings = Vec::new();
        Ok(Installed {
            name,
            path,
            warnings,
        })
    }

    fn script(&self) -> Result<String> {
        let mddc = crate::base::system::program()?;
        let mut words = vec![quoted_for_shell(&mddc.to_string_lossy())];
        words.extend(self.arguments.iter().map(|word| quoted_for_shell(word)));
        let command = words.join(" ");
        Ok(format!("#!/bin/sh\nexec {command} -- \"$@\"\n"))
    }
}

/// The absolute path of `folder`, or else of MiniZinc's folder for the user's solvers. It exists.
pub(crate) fn solver_folder(options: &Options, folder: Option<&Path>) -> Result<PathBuf> {
    let folder = match folder {
        Some(folder) => std::path::absolute(folder)?,
        None => {
            let folders = MiniZinc::new(options, &[]).folders(&options.budget())?;
            std::path::absolute(folders["userSolverConfigDir"].as_str().unwrap_or("."))?
        }
    };
    make_folder(&folder)?;
    Ok(folder)
}

fn make_folder(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder).map_err(|error| {
        let message = format!("cannot make it: {error}; give another --dir");
        Error::in_file(folder, message).of_kind(ErrorKind::System)
    })
}

fn quoted_for_shell(word: &str) -> String {
    format!("'{}'", word.replace('\'', "'\\''"))
}
