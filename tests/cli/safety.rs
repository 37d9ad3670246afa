//! A submodel is not the user's model. Whatever a body's meaning hangs on, the solutions stay.

mod bounds;
mod context;
mod draws;
mod lines;
mod sets;
mod sizes;
mod types;

use crate::harness::{Folder, assert_has, assert_lacks, text_of};

/// The checker is off, so that it cannot make up for a rule that is missing.
const FLAGS: &str = "--verify=off";

/// Checks that each relation is tabled and used, and that the solutions stay the same.
#[track_caller]
fn assert_tabled(model: &str) {
    Folder::with(model).assert_tabled_and_same([FLAGS.to_owned()]);
}

/// Compiles, and checks that each predicate keeps its body, and the first one for this `cause`.
#[track_caller]
fn compile_kept(model: &str, cause: &str) -> Folder {
    let folder = Folder::with(model);
    let relations = folder.compile(&format!("model.mzn {FLAGS}"));
    for relation in &relations {
        assert_eq!(relation["status"], "kept", "{relation}");
        assert_lacks(text_of(relation, "reason"), "mddc_");
    }
    assert_has(text_of(&relations[0], "reason"), cause);
    folder
}

/// As [`compile_kept`], and the output has no relation, so it has the solutions of the model.
#[track_caller]
fn assert_kept(model: &str, cause: &str) {
    assert_lacks(&compile_kept(model, cause).read("out.mzn"), "mddc_");
}
