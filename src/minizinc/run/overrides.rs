//! The library that submodels are flattened with, embedded from `encodings/submodel/`.

use std::path::{Path, PathBuf};

use crate::base::error::Result;
use crate::base::file::Scratch;

/// Each file's name with its text.
macro_rules! embed {
    ($($name:literal),* $(,)?) => {
        [$(($name, include_str!(concat!("../../../encodings/submodel/", $name)))),*]
    };
}

/// Files of the standard library that are hidden by empty ones. What they define is defined in the
/// embedded file for the same global, such as `fzn_tree_int.mzn` for all forms of `tree`.
const COVERED: [&str; 20] = [
    "fzn_circuit_reif",
    "fzn_connected_reif",
    "fzn_dpath_enum",
    "fzn_dpath_enum_reif",
    "fzn_dpath_int",
    "fzn_dpath_int_reif",
    "fzn_dtree_enum",
    "fzn_dtree_enum_reif",
    "fzn_dtree_int",
    "fzn_dtree_int_reif",
    "fzn_path_enum",
    "fzn_path_enum_reif",
    "fzn_path_int_reif",
    "fzn_reachable_enum",
    "fzn_reachable_enum_reif",
    "fzn_reachable_int_reif",
    "fzn_subcircuit_reif",
    "fzn_tree_enum",
    "fzn_tree_enum_reif",
    "fzn_tree_int_reif",
];

/// The library, written out. All runs share it.
pub(super) struct Overrides(Scratch);

impl Overrides {
    pub fn install() -> Result<Self> {
        let scratch = Scratch::new()?;
        write_files(&scratch)?;
        Ok(Self(scratch))
    }

    /// The folder that has the other two.
    pub fn root(&self) -> &Path {
        self.0.path()
    }

    /// The overrides for every model.
    pub fn general(&self) -> PathBuf {
        self.root().join("library")
    }

    /// Decompositions that suit the engines but are large. In a probe they would only cost time.
    pub fn for_bodies(&self) -> PathBuf {
        self.general().join("bodies")
    }
}

fn write_files(scratch: &Scratch) -> Result<()> {
    let files = embed![
        "bodies/fzn_inverse.mzn",
        "fzn_all_different_int.mzn",
        "fzn_circuit.mzn",
        "fzn_connected.mzn",
        "fzn_if_then_else_bool.mzn",
        "fzn_if_then_else_int.mzn",
        "fzn_if_then_else_partiality.mzn",
        "fzn_if_then_else_var_bool.mzn",
        "fzn_if_then_else_var_int.mzn",
        "fzn_path_int.mzn",
        "fzn_reachable_int.mzn",
        "fzn_regular.mzn",
        "fzn_regular_reif.mzn",
        "fzn_regular_set.mzn",
        "fzn_regular_set_reif.mzn",
        "fzn_sliding_sum.mzn",
        "fzn_subcircuit.mzn",
        "fzn_table_bool.mzn",
        "fzn_table_bool_reif.mzn",
        "fzn_table_int.mzn",
        "fzn_table_int_reif.mzn",
        "fzn_tree_int.mzn",
        "mddc_graph.mzn",
        "redefinitions-2.0.mzn",
    ];
    for (name, text) in files {
        scratch.write(&format!("library/{name}"), text)?;
    }
    for name in COVERED {
        scratch.write(&format!("library/{name}.mzn"), "")?;
    }
    Ok(())
}
