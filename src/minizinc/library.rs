//! The library that submodels are flattened with, embedded from `encodings/submodel/`.

use std::path::PathBuf;

use crate::base::error::Result;
use crate::base::file::Scratch;

/// Each file's name with its text.
macro_rules! embed {
    ($($name:literal),* $(,)?) => {
        [$(($name, include_str!(concat!("../../encodings/submodel/", $name)))),*]
    };
}

/// Writes the library into `scratch`, and returns its folder.
pub(super) fn install(scratch: &Scratch) -> Result<PathBuf> {
    let files = embed![
        "fzn_all_different_int.mzn",
        "fzn_if_then_else_bool.mzn",
        "fzn_if_then_else_int.mzn",
        "fzn_if_then_else_partiality.mzn",
        "fzn_if_then_else_var_bool.mzn",
        "fzn_if_then_else_var_int.mzn",
        "fzn_regular.mzn",
        "fzn_regular_reif.mzn",
        "fzn_regular_set.mzn",
        "fzn_regular_set_reif.mzn",
        "fzn_sliding_sum.mzn",
        "fzn_table_bool.mzn",
        "fzn_table_bool_reif.mzn",
        "fzn_table_int.mzn",
        "fzn_table_int_reif.mzn",
        "redefinitions-2.0.mzn",
    ];
    for (name, text) in files {
        scratch.write(&format!("library/{name}"), text)?;
    }
    Ok(scratch.path().join("library"))
}
