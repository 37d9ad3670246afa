//! Which folders MiniZinc looks for included files in.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::configuration::Solver;
use super::{MODEL, MiniZinc};
use crate::base::budget::Budget;
use crate::base::error::Error;
use crate::base::file::Scratch;

/// The library that a model is flattened with.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Library {
    /// The standard library, under the overrides of `encodings/submodel/`.
    Submodel,
    /// The same, and then the solver's folder for the files that it lacks, such as `chuffed.mzn`.
    SubmodelWithSolverFiles,
    /// The solver's own under the same overrides, for a model that needs that solver.
    SubmodelOnSolver,
    /// The solver's own alone.
    Solver,
    /// The standard library alone.
    Standard,
    /// That, and then the solver's folder for the files that it lacks.
    StandardWithSolverFiles,
}

impl Library {
    pub(super) fn has_overrides(self) -> bool {
        self != self.without_overrides()
    }

    /// The same library without anything of mddc's.
    pub fn without_overrides(self) -> Self {
        match self {
            Self::Submodel => Self::Standard,
            Self::SubmodelWithSolverFiles => Self::StandardWithSolverFiles,
            Self::SubmodelOnSolver => Self::Solver,
            plain => plain,
        }
    }
}

impl MiniZinc<'_> {
    /// The flags for the folders to search, and then the model in `scratch`.
    pub(super) fn inputs(
        &self,
        scratch: &Scratch,
        library: Library,
        budget: &Budget,
    ) -> Result<Vec<OsString>, Error> {
        let mut inputs = Vec::<OsString>::new();
        if library.has_overrides() {
            inputs.extend(["-I".into(), self.overrides()?.general().into()]);
        }
        inputs.extend(self.include_flags());
        if library.without_overrides() == Library::StandardWithSolverFiles {
            let flags = self
                .solver_files
                .get_or_init(|| self.solver_files_last(budget));
            inputs.extend_from_slice(flags);
        }
        inputs.push(scratch.path().join(MODEL).into());
        Ok(inputs)
    }

    /// Whether MiniZinc is sure to read its libraries from the folders that it names, and mddc to
    /// find the same files there. A script may run it in a container, or in WebAssembly.
    pub(super) fn has_readable_libraries(&self) -> bool {
        self.include_dirs.is_empty() && self.reading_flags.is_empty() && self.is_binary
    }

    pub(super) fn include_flags(&self) -> impl Iterator<Item = OsString> {
        let folders = self.include_dirs.iter();
        folders.flat_map(|folder| ["-I".into(), folder.into()])
    }

    /// The flags that have MiniZinc look into the solver's library, but after the standard one.
    fn solver_files_last(&self, budget: &Budget) -> Vec<OsString> {
        let Some(standard) = self.standard_library(budget) else {
            return Vec::new();
        };
        let own = match self.solver_library {
            Some(library) => Some(PathBuf::from(library)),
            None => Solver::named(self, self.solver, budget)
                .ok()
                .and_then(|it| it.library()),
        };
        let own = own.and_then(|own| self.library_folder(own, budget));
        let folders = std::iter::once(standard).chain(own);
        folders
            .map(|folder| format!("-I{}", folder.display()).into())
            .collect()
    }

    /// The folder of the solver's library, if mddc is sure to find there what MiniZinc does.
    pub(super) fn certain_solver_library(&self, budget: &Budget) -> Option<PathBuf> {
        if self.solver_library.is_some() || !self.has_readable_libraries() {
            return None;
        }
        let library = Solver::certainly_named(self, self.solver, budget)?.library()?;
        self.library_folder(library, budget)
    }

    /// Where a solver's `library` is. A bare name is that of a folder beside the standard library.
    fn library_folder(&self, library: PathBuf, budget: &Budget) -> Option<PathBuf> {
        match library.components().count() {
            1 => Some(self.standard_library(budget)?.with_file_name(library)),
            _ => Some(library),
        }
    }

    pub(super) fn standard_library(&self, budget: &Budget) -> Option<PathBuf> {
        let folders = self.folders(budget).ok()?;
        Some(Path::new(folders["mznStdlibDir"].as_str()?).join("std"))
    }
}
