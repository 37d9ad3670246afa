//! The evaluator judges what the builder and the writer make, so it may share no code with them.

use std::path::{Path, PathBuf};

/// All that it may name, after `crate::`.
const ALLOWED: [&str; 3] = ["base::", "minizinc::evaluate::", "minizinc::flatzinc::"];
/// What it may take from `flatzinc`: the model as it was read.
const READ: &str = "Constraint Document Expr Flat FlatVar Sort";

fn files(path: &Path) -> Vec<PathBuf> {
    let Ok(entries) = std::fs::read_dir(path) else {
        return vec![path.to_owned()];
    };
    let paths = entries.map(|entry| entry.unwrap().path());
    paths.flat_map(|path| files(&path)).collect()
}

/// The paths in `code` that lead to anything else.
fn trespasses(code: &str) -> Vec<&str> {
    let paths = code.split("crate::").skip(1);
    let paths = paths.map(|rest| rest.split([';', '(']).next().unwrap());
    let is_read = |names: &str| {
        let mut names = names.split(|it: char| !it.is_alphanumeric());
        names.all(|name| name.is_empty() || READ.split(' ').any(|read| read == name))
    };
    let is_allowed = |path: &&str| {
        ALLOWED.iter().any(|start| path.starts_with(start))
            && path.strip_prefix(ALLOWED[2]).is_none_or(is_read)
    };
    paths.filter(|path| !is_allowed(path)).collect()
}

#[test]
fn the_evaluator_uses_only_the_reader_and_the_base() {
    let folder = Path::new(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/src/minizinc/evaluate"
    ));
    let top = std::fs::read_to_string(folder.with_extension("rs")).unwrap();
    let mut code = top.replace("super::", "crate::minizinc::");
    for file in files(folder) {
        code += &std::fs::read_to_string(file).unwrap();
    }
    assert!(code.contains("crate::minizinc::flatzinc::"));
    assert!(!code.contains("super::super"));
    assert_eq!(trespasses(&code), [""; 0]);
}

#[test]
fn a_use_of_the_writer_or_of_its_meanings_is_seen() {
    let code = "use crate::flat::write; use crate::minizinc::flatzinc::{Expr, meaning}; \
        use crate::minizinc::flatzinc::{Expr, Flat};";
    assert_eq!(trespasses(code).len(), 2);
}
