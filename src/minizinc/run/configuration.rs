//! The solver configurations that MiniZinc knows.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde::Deserialize;
use serde_json::Value;

use super::{MiniZinc, child};
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::base::options::Options;

/// The tag of every configuration that mddc writes.
pub(crate) const OWN_TAG: &str = "mddc";
/// What the folder of a running AppImage starts with. It is another on each run.
const PASSING_FOLDERS: [&str; 2] = [".mount_", "appimage_extracted_"];

/// A solver that MiniZinc knows, as `minizinc --solvers-json` describes it.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct Solver {
    pub id: String,
    pub name: String,
    pub mznlib: String,
    pub tags: Vec<String>,
    pub std_flags: Vec<String>,
    pub extra_flags: Vec<Value>,
    /// What MiniZinc has found out: `isDefault`, and the full paths `executable` and `mznlib`.
    pub extra_info: Value,
    /// All other keys.
    #[serde(flatten)]
    pub other: serde_json::Map<String, Value>,
}

impl Solver {
    /// The solver that `options` selects. MiniZinc decides, by ids, tags, versions, paths and the
    /// user's preferences. It is never one of mddc's own configurations.
    pub fn find(options: &Options) -> Result<Self> {
        let minizinc = MiniZinc::new(options, &[]);
        // This is no work on the model, so the user's limits are not for it.
        let budget = Options::default().budget();
        let name = options.solver.as_deref();
        match Self::chosen_by(&options.minizinc, name, &budget) {
            Some(solver) if !solver.has_tag(OWN_TAG) => Ok(solver),
            _ => Self::named(&minizinc, name, &budget),
        }
    }

    /// Whether `minizinc` finds a file of configuration when its folder is on the search path. One
    /// that runs in a container or as WebAssembly does not.
    pub fn is_seen(configuration: &Path, minizinc: &Path) -> bool {
        let mut command = Command::new(minizinc);
        command.env(
            "MZN_SOLVER_PATH",
            configuration.parent().unwrap_or(configuration),
        );
        let listed = child::capture(command.arg("--solvers-json"), &Options::default().budget());
        let name = configuration.file_name().unwrap_or_default();
        listed.is_ok_and(|listed| listed.contains(&*name.to_string_lossy()))
    }

    fn chosen_by(minizinc: &Path, name: Option<&str>, budget: &Budget) -> Option<Self> {
        let mut command = Command::new(minizinc);
        command.args(["--solver-json", name.unwrap_or_default()]);
        serde_json::from_str(&child::capture(&mut command, budget).ok()?).ok()
    }

    /// The solver that `name` selects, as MiniZinc would: by its id, by the id's last part, or by a
    /// tag. It is never one of mddc's own configurations.
    pub(super) fn named(
        minizinc: &MiniZinc<'_>,
        name: Option<&str>,
        budget: &Budget,
    ) -> Result<Self> {
        let mut solvers = Self::all(minizinc, budget)?;
        solvers.retain(|solver| !solver.has_tag(OWN_TAG));
        let found = match name.map(without_version).map(str::to_lowercase) {
            Some(name) => {
                let by_id = solvers.iter().position(|solver| solver.has_id(&name));
                by_id.or_else(|| solvers.iter().position(|solver| solver.has_tag(&name)))
            }
            None => solvers.iter().position(Self::is_default),
        };
        let Some(found) = found else {
            let name = name.unwrap_or("default");
            return Err(Error::new(format!(
                "MiniZinc has no solver `{name}`; `minizinc --solvers` lists them"
            )));
        };
        Ok(solvers.swap_remove(found))
    }

    /// The solver that `name` selects, if MiniZinc has no other to choose from.
    pub(super) fn certainly_named(
        minizinc: &MiniZinc<'_>,
        name: Option<&str>,
        budget: &Budget,
    ) -> Option<Self> {
        let mut solvers = Self::all(minizinc, budget).ok()?;
        solvers.retain(|solver| match name {
            Some(name) => solver.has_id(name) || solver.has_tag(name),
            None => solver.is_default(),
        });
        // A folder that is on the search path twice gives its solvers twice.
        solvers.dedup_by(|a, b| a.extra_info == b.extra_info && a.id == b.id);
        solvers.pop().filter(|_| solvers.is_empty())
    }

    fn all(minizinc: &MiniZinc<'_>, budget: &Budget) -> Result<Vec<Self>> {
        let listed = minizinc.solvers.get(minizinc, budget)?;
        Ok(serde_json::from_value(listed).unwrap_or_default())
    }

    /// What selects it again, from any folder. `options` has selected it now.
    pub fn selector(&self, options: &Options) -> String {
        match options.solver.as_deref() {
            Some(name) if name.ends_with(".msc") => {
                let path = std::path::absolute(name).unwrap_or(name.into());
                path.to_string_lossy().into_owned()
            }
            Some(name) if name.contains('@') => {
                let version = self.other.get("version").and_then(Value::as_str);
                format!("{}@{}", self.id, version.unwrap_or_default())
            }
            _ => self.id.clone(),
        }
    }

    pub fn is_built_in(&self) -> bool {
        self.other.get("executable").is_none_or(|it| it == "")
    }

    /// Its program, and the arguments that it always gets. There is none if only MiniZinc can run it.
    pub fn command(&self) -> Option<Vec<String>> {
        let found = self.extra_info["executable"].as_str();
        let program = found.or(self.other.get("executable")?.as_str())?;
        if self.is_built_in() || is_passing(program) {
            return None;
        }
        // MiniZinc tells only the first word of a list.
        let file = std::fs::read_to_string(self.extra_info["configFile"].as_str()?).ok()?;
        let executable = executable_in(&file)?;
        let rest = executable.as_array().into_iter().flatten().skip(1);
        let words = [program].into_iter().chain(rest.filter_map(Value::as_str));
        Some(words.map(str::to_owned).collect())
    }

    /// The flags that the user's preferences give it.
    pub fn default_flags(&self) -> Vec<OsString> {
        let flags = self.extra_info["defaultFlags"].as_array().into_iter();
        let words = flags.flatten().filter_map(Value::as_str);
        words.filter(|it| !it.is_empty()).map(Into::into).collect()
    }

    /// Whether it reads its user's commands from standard input.
    pub fn is_interactive(&self) -> bool {
        self.is("isInteractive")
    }

    /// Whether it gets a file with the place of each item of the FlatZinc in the model.
    pub fn needs_paths(&self) -> bool {
        self.is("needsPathsFile")
    }

    fn is(&self, key: &str) -> bool {
        self.other.get(key).is_some_and(|value| value == true)
    }

    /// Whether it takes FlatZinc, as text or as JSON.
    pub fn reads_flatzinc(&self) -> bool {
        match self.other.get("inputType") {
            Some(input) => input == "FZN" || input == "JSON",
            None => self.other.get("supportsFzn").is_none_or(|it| it == true),
        }
    }

    pub fn reads_json(&self) -> bool {
        self.other.get("inputType").is_some_and(|it| it == "JSON")
    }

    /// What names its library in a configuration that is in another folder, on any later run.
    pub fn lasting_library(&self) -> String {
        let library = self.extra_info["mznlib"].as_str().unwrap_or(&self.mznlib);
        // A library that is not to be seen from here is within MiniZinc's own files.
        let is_within = is_passing(library) || !Path::new(library).exists();
        match library.rsplit_once("/share/minizinc/") {
            Some((_, name)) if is_within => format!("-G{name}"),
            _ => library.to_owned(),
        }
    }

    pub fn has_tag(&self, tag: &str) -> bool {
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

    /// The folder of its library, or that folder's name within MiniZinc's own.
    pub fn library(&self) -> Option<PathBuf> {
        let library = self.extra_info["mznlib"].as_str().unwrap_or(&self.mznlib);
        let library = library.strip_prefix("-G").unwrap_or(library);
        (!library.is_empty()).then(|| library.into())
    }

    /// Whether `flag` is one of its own, and is followed by a value.
    pub fn takes_value_after(&self, flag: &str) -> bool {
        // Each has its name, its description, its type and its default.
        let mut own = self.extra_flags.iter();
        own.any(|own| own[0] == flag && own[2] != "bool")
    }

    /// The last part of its id, made fit for the name of a file.
    pub fn short_name(&self) -> String {
        self.end_of_id()
            .replace(|c: char| !c.is_ascii_alphanumeric(), "-")
    }
}

fn is_passing(path: &str) -> bool {
    let mut folders = path.split('/');
    folders.any(|folder| PASSING_FOLDERS.iter().any(|it| folder.starts_with(it)))
}

/// The value of `executable` in a configuration. The rest may be no strict JSON: Chuffed's has a
/// comma at the end of a list.
fn executable_in(configuration: &str) -> Option<Value> {
    let mut mentions = configuration.split("\"executable\"").skip(1);
    let value = mentions.find_map(|rest| rest.trim_start().strip_prefix(':'))?;
    serde_json::Deserializer::from_str(value)
        .into_iter()
        .next()?
        .ok()
}

/// `gecode` for `gecode@6.2.0`.
fn without_version(name: &str) -> &str {
    name.split_once('@').map_or(name, |(name, _)| name)
}
