//! Runs mddc and MiniZinc in a scratch folder, and compares solutions.
//!
//! A tabled predicate falls through to its body when its guards fail, so equal solutions alone
//! prove nothing. Every comparison therefore also watches which way each call went.

mod compare;
mod folder;
mod process;
mod run;
mod tokens;
mod watch;

use serde_json::Value;

pub use compare::{Search, without_annotations};
pub use folder::Folder;
pub use process::{interrupt, wait_until};
pub use run::{Run, finish};
pub use watch::Calls;

/// The repository.
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The values of `--emit`.
pub const FORMS: [&str; 4] = ["table", "mdd", "regular", "auto"];

/// The flags for each engine. `auto` starts with `topdown`, which settles a small relation alone.
pub const ENGINES: [&str; 4] = [
    "--engine=bdd",
    "--engine=sat",
    "--engine=auto",
    "--engine=sat --sat-solver=splr",
];

/// A small model with one annotated predicate, `near`, which has 26 tuples.
pub const NEAR: &str = include_str!("../cases/plain.mzn");

/// The text of a file of the repository.
pub fn repository_file(path: &str) -> String {
    std::fs::read_to_string(format!("{ROOT}/{path}"))
        .unwrap_or_else(|error| panic!("cannot read {path}: {error}"))
}

/// The text of a model of `tests/cases/`.
pub fn case(name: &str) -> String {
    repository_file(&format!("tests/cases/{name}.mzn"))
}

/// The text of a model of `benches/values/`, with its size.
pub fn values_model(name: &str, size: usize) -> String {
    repository_file(&format!("benches/values/{name}.mzn")) + &format!("n = {size};\n")
}

/// How many constraints of some name a FlatZinc has.
pub fn constraints(flatzinc: &str, name: &str) -> usize {
    flatzinc.matches(&format!("\nconstraint {name}")).count()
}

/// Checks that `text` has `part`.
#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no `{part}` in:\n{text}");
}

/// Checks that `text` does not have `part`.
#[track_caller]
pub fn assert_lacks(text: &str, part: &str) {
    assert!(!text.contains(part), "`{part}` in:\n{text}");
}

/// Checks that the object `found` has each field of the object `expected`.
#[track_caller]
pub fn assert_fields(found: &Value, expected: &Value) {
    for (field, value) in expected.as_object().unwrap() {
        assert_eq!(&found[field], value, "`{field}` of {found}");
    }
}

/// The string in a field of a JSON object.
#[track_caller]
pub fn text_of<'a>(object: &'a Value, field: &str) -> &'a str {
    let text = object[field].as_str();
    text.unwrap_or_else(|| panic!("no string `{field}` in {object}"))
}
