//! Tells what a solver has natively from the text of its library, where that leaves no doubt.
//!
//! That is several times faster than flattening a model with it.

use std::path::{Path, PathBuf};
use std::{fs, io};

use tracing::info;

use super::Natives;
use crate::base::budget::Budget;
use crate::flatzinc::lower::is_builtin;
use crate::minizinc::MiniZinc;
use crate::source::forwarding::solver_constraint;

/// The global, a constraint that every MIP library has to define, and the paths that lead out of a
/// library.
const WORDS_OF_DIAGRAMS: [&str; 4] = ["mdd", "int_ne_reif", "../", "\"/"];
/// Files that would come between a global and the definitions that are read here.
const DETOURS: [&str; 4] = [
    "table.mzn",
    "regular.mzn",
    "cost_regular.mzn",
    "fzn_cost_regular.mzn",
];

impl MiniZinc<'_> {
    /// Whether the solver is sure to have no `mdd` of any kind and to be no MIP solver, because its
    /// library has no word for either.
    pub fn solver_lacks_diagrams(&self, budget: &Budget) -> bool {
        self.library_without_diagrams(budget).is_some()
    }

    /// `None` if only MiniZinc can tell.
    pub fn natives_as_written(&self, budget: &Budget) -> Option<Natives> {
        let natives = natives_in(&self.library_without_diagrams(budget)?)?;
        info!("the solver's library names {natives}");
        Some(natives)
    }

    fn library_without_diagrams(&self, budget: &Budget) -> Option<PathBuf> {
        let folder = self.certain_solver_library(budget)?;
        (!mentions_diagrams(&folder).ok()?).then_some(folder)
    }
}

/// Those of a library without diagrams, if it hands both `table` and `regular` to the solver.
fn natives_in(folder: &Path) -> Option<Natives> {
    if DETOURS.iter().any(|name| folder.join(name).exists()) {
        return None;
    }
    let native = |global: &str| {
        let path = folder.join(global).with_extension("mzn");
        solver_constraint(&path, global).filter(|name| !is_builtin(name))
    };
    Some(Natives {
        table: Some(native("fzn_table_int")?),
        regular: Some(native("fzn_regular")?),
        ..Natives::default()
    })
}

/// Whether a file of a library has one of [`WORDS_OF_DIAGRAMS`], in its name or in its text.
fn mentions_diagrams(path: &Path) -> io::Result<bool> {
    let has_word = |text: &str| WORDS_OF_DIAGRAMS.iter().any(|word| text.contains(word));
    for entry in fs::read_dir(path)? {
        let entry = entry?;
        let is_mentioned = if entry.file_type()?.is_dir() {
            mentions_diagrams(&entry.path())?
        } else {
            has_word(&entry.file_name().to_string_lossy())
                || has_word(&fs::read_to_string(entry.path())?)
        };
        if is_mentioned {
            return Ok(true);
        }
    }
    Ok(false)
}
