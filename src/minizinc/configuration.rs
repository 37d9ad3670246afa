//! The solver configurations that MiniZinc knows.

use std::path::PathBuf;

use serde::Deserialize;
use serde_json::Value;

use super::MiniZinc;
use crate::base::budget::Budget;
use crate::base::error::{Error, Result};
use crate::options::Options;

/// The tag of every configuration that mddc writes.
pub(crate) const OWN_TAG: &str = "mddc";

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
    /// The solver that `options` selects.
    pub fn find(options: &Options) -> Result<Self> {
        let minizinc = MiniZinc::new(options, &[]);
        // This is no work on the model, so the user's limits are not for it.
        let budget = Options::default().budget();
        Self::named(&minizinc, options.solver.as_deref(), &budget)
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

    /// Its program, and the arguments that it always gets. A built-in solver has none.
    pub fn command(&self) -> Vec<String> {
        let given = match self.other.get("executable") {
            Some(Value::Array(words)) => &words[..],
            Some(word) => std::slice::from_ref(word),
            None => &[],
        };
        let words = given
            .iter()
            .filter_map(Value::as_str)
            .filter(|word| !word.is_empty());
        let mut command: Vec<String> = words.map(str::to_owned).collect();
        if let Some((program, found)) = command
            .first_mut()
            .zip(self.extra_info["executable"].as_str())
        {
            found.clone_into(program);
        }
        command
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

/// `gecode` for `gecode@6.2.0`.
fn without_version(name: &str) -> &str {
    name.split_once('@').map_or(name, |(name, _)| name)
}
