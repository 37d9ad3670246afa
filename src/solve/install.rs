//! Writes a MiniZinc solver configuration, and the launcher by which it runs mddc.

use std::fs::Permissions;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::{Value, json};
use tracing::debug;

use super::flags::{ANALYSES, SWITCHES, VALUED};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::file::write_atomically;
use crate::minizinc::MiniZinc;
use crate::options::{Options, word};

/// The tag of every configuration that mddc writes.
const TAG: &str = "mddc";

/// A configuration that has been written.
pub struct Installed {
    /// What selects it after `--solver`.
    pub name: String,
    /// Its `.msc` file.
    pub path: PathBuf,
}

/// Writes a configuration that tables annotated predicates and then runs the solver of `options`.
/// It goes into `folder`, or else into MiniZinc's folder for the user's solvers.
pub fn install_solver(options: &Options, folder: Option<&Path>) -> Result<Installed> {
    let solver = Solver::find(options)?;
    let configuration = Configuration {
        name: format!("mddc-{}", solver.short_name()),
        command: "wrap",
        settings: json!({
            "name": format!("{} with mddc", solver.name),
            "description": "Tables the predicates marked presolve(autotable), then solves",
            "stdFlags": standard_flags(&solver),
            "extraFlags": extra_flags(&solver),
            "supportsMzn": true,
            "supportsFzn": false,
            "needsSolns2Out": false,
        }),
    };
    configuration.install(&solver, options, folder)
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
    for flag in SWITCHES
        .split_whitespace()
        .chain(ANALYSES.split_whitespace())
    {
        flags.push(json!([flag, DESCRIPTION, "bool", "false"]));
    }
    for flag in VALUED.split_whitespace() {
        flags.push(json!([flag, DESCRIPTION, "string", ""]));
    }
    flags
}

/// A solver that MiniZinc knows, as `minizinc --solvers-json` describes it.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct Solver {
    pub id: String,
    pub name: String,
    pub tags: Vec<String>,
    pub std_flags: Vec<String>,
    pub extra_flags: Vec<Value>,
    /// What MiniZinc has found out: `isDefault`, and the full paths `executable` and `mznlib`.
    pub extra_info: Value,
}

impl Solver {
    /// The solver that `options` selects, as MiniZinc would: by its id, by the id's last part, or
    /// by a tag. It is never one of mddc's own configurations.
    pub fn find(options: &Options) -> Result<Self> {
        let listed = MiniZinc::new(options, &[]).ask("--solvers-json", &options.budget())?;
        let mut solvers: Vec<Self> = serde_json::from_value(listed).unwrap_or_default();
        solvers.retain(|solver| !solver.has_tag(TAG));
        let found = match options.solver.as_deref().map(str::to_lowercase) {
            Some(name) => {
                let by_id = solvers.iter().position(|solver| solver.has_id(&name));
                by_id.or_else(|| solvers.iter().position(|solver| solver.has_tag(&name)))
            }
            None => solvers.iter().position(Self::is_default),
        };
        let Some(found) = found else {
            let name = options.solver.as_deref().unwrap_or("default");
            return Err(Error::new(format!(
                "MiniZinc has no solver `{name}` to wrap; `minizinc --solvers` lists them"
            )));
        };
        Ok(solvers.swap_remove(found))
    }

    fn has_tag(&self, tag: &str) -> bool {
        self.tags.iter().any(|own| own == tag)
    }

    fn has_id(&self, name: &str) -> bool {
        self.id == name || self.end_of_id() == name
    }

    fn is_default(&self) -> bool {
        self.extra_info["isDefault"] == true
    }

    fn end_of_id(&self) -> &str {
        self.id.rsplit('.').next().unwrap_or_default()
    }

    /// The last part of its id, made fit for the name of a file.
    pub fn short_name(&self) -> String {
        self.end_of_id()
            .replace(|c: char| !c.is_ascii_alphanumeric(), "-")
    }
}

/// A solver configuration that runs mddc in front of another solver.
pub(crate) struct Configuration {
    /// The name of its two files and the last part of its id. That part selects it too, so it must
    /// differ from the other solver's.
    pub name: String,
    /// The subcommand of mddc that it runs.
    pub command: &'static str,
    /// An object with all keys of the `.msc` file but `id`, `version`, `executable` and `tags`.
    pub settings: Value,
}

impl Configuration {
    /// Writes the launcher and the `.msc` file. The launcher runs
    /// `mddc COMMAND --minizinc PROGRAM --solver ID --emit FORM -- ARGUMENTS…`.
    pub fn install(
        self,
        solver: &Solver,
        options: &Options,
        folder: Option<&Path>,
    ) -> Result<Installed> {
        debug_assert_ne!(self.name, solver.end_of_id());
        let folder = made_folder(options, folder)?;
        let launcher = folder.join(&self.name);
        write_atomically(&launcher, self.script(solver, options)?.as_bytes())?;
        std::fs::set_permissions(&launcher, Permissions::from_mode(0o755))?;
        debug!("wrote the launcher {}", launcher.display());

        let mut settings = self.settings;
        settings["id"] = json!(format!("org.mddc.{}", self.name));
        settings["version"] = json!(env!("CARGO_PKG_VERSION"));
        settings["executable"] = json!(launcher.to_string_lossy());
        settings["tags"] = json!([TAG]);
        let path = folder.join(format!("{}.msc", self.name));
        write_atomically(&path, format!("{settings:#}\n").as_bytes())?;
        let name = self.name;
        Ok(Installed { name, path })
    }

    fn script(&self, solver: &Solver, options: &Options) -> Result<String> {
        let mddc = std::env::current_exe()?;
        // A bare name is looked up on the PATH of each run.
        let mut minizinc = options.minizinc.clone();
        if minizinc.components().count() > 1 {
            minizinc = std::path::absolute(minizinc)?;
        }
        let words = [
            &mddc.to_string_lossy(),
            self.command,
            "--minizinc",
            &minizinc.to_string_lossy(),
            "--solver",
            &solver.id,
            "--emit",
            &word(options.emit),
        ];
        let command = words.map(quoted_for_shell).join(" ");
        Ok(format!("#!/bin/sh\nexec {command} -- \"$@\"\n"))
    }
}

/// The absolute path of `folder`, or else of MiniZinc's folder for the user's solvers. It exists.
fn made_folder(options: &Options, folder: Option<&Path>) -> Result<PathBuf> {
    let folder = match folder {
        Some(folder) => std::path::absolute(folder)?,
        None => {
            let folders = MiniZinc::new(options, &[]).ask("--config-dirs", &options.budget())?;
            std::path::absolute(folders["userSolverConfigDir"].as_str().unwrap_or("."))?
        }
    };
    if let Err(error) = std::fs::create_dir_all(&folder) {
        let message = format!("cannot make it: {error}; give another --dir");
        return Err(Error::in_file(&folder, message).of_kind(ErrorKind::System));
    }
    Ok(folder)
}

fn quoted_for_shell(word: &str) -> String {
    format!("'{}'", word.replace('\'', "'\\''"))
}
