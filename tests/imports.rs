//! The library's top-level modules import each other in one direction only.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;

/// The modules that each module names.
type Imports = BTreeMap<String, BTreeSet<String>>;

/// The code of a file, without its comments and the unit tests at its end.
fn code(path: &Path) -> String {
    let text = std::fs::read_to_string(path).unwrap();
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let lines = code.lines().filter(|line| !line.trim().starts_with("//"));
    Vec::from_iter(lines).join("\n")
}

/// The code of all files under a folder.
fn code_under(folder: &Path) -> String {
    let mut all = String::new();
    for entry in std::fs::read_dir(folder).into_iter().flatten() {
        let path = entry.unwrap().path();
        all += &if path.is_dir() {
            code_under(&path)
        } else {
            code(&path)
        };
    }
    all
}

fn first_word(text: &str) -> &str {
    let mut words = text.trim_start().split(is_separator);
    words.next().unwrap_or_default()
}

fn is_separator(character: char) -> bool {
    !character.is_alphanumeric() && character != '_'
}

/// The name after each `start`, or each name of a list in braces there.
fn names_after<'a>(code: &'a str, start: &str) -> Vec<&'a str> {
    let mut names = Vec::new();
    for rest in code.split(start).skip(1) {
        if !rest.starts_with('{') {
            names.push(first_word(rest));
            continue;
        }
        let mut depth = 0;
        for (at, character) in rest.char_indices() {
            depth += i32::from(character == '{') - i32::from(character == '}');
            if depth == 0 {
                break;
            } else if depth == 1 && "{,".contains(character) {
                names.push(first_word(&rest[at + 1..]));
            }
        }
    }
    names
}

/// The module that a name at the crate's root is, or is exported from.
fn owner<'a>(name: &'a str, root: &'a str) -> &'a str {
    let exports = root.split("pub use ").skip(1);
    exports
        .map(|rest| rest.split(';').next().unwrap())
        .find(|export| names_after(export, "::").contains(&name))
        .map_or(name, first_word)
}

fn imports(folder: &Path) -> Imports {
    let root = code(&folder.join("lib.rs"));
    let modules = names_after(&root, "mod ");
    let mut imports = Imports::new();
    for &module in &modules {
        let top = code(&folder.join(format!("{module}.rs")));
        let all = top.clone() + &code_under(&folder.join(module));
        let mut names = names_after(&all, "crate::");
        names.extend(names_after(&top, "super::"));
        let owners = names.into_iter().map(|name| {
            if modules.contains(&name) {
                name
            } else {
                owner(name, &root)
            }
        });
        imports.insert(module.into(), owners.map(str::to_owned).collect());
    }
    imports
}

/// Each set of modules that reach each other.
fn cycles(imports: &Imports) -> Vec<BTreeSet<&str>> {
    let mut graph = DiGraphMap::<&str, ()>::new();
    for (module, others) in imports {
        for other in others {
            graph.add_edge(module, other, ());
        }
    }
    let cycles = tarjan_scc(&graph).into_iter().filter(|all| all.len() > 1);
    cycles.map(BTreeSet::from_iter).collect()
}

fn library() -> Imports {
    imports(Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/src")))
}

#[test]
fn no_modules_import_each_other() {
    let imports = library();
    assert!(imports["tabling"].contains("front"));
    let cycles = cycles(&imports);
    assert!(cycles.is_empty(), "{cycles:?} in {imports:#?}");
}

#[test]
fn the_front_end_and_the_core_keep_apart() {
    let imports = library();
    assert!(!imports["front"].contains("engine"));
    for core in ["subproblem", "pool", "engine", "mdd"] {
        assert!(!imports[core].contains("front"), "{core}");
        assert!(!imports[core].contains("source"), "{core}");
    }
}

#[test]
fn a_cycle_is_seen_through_lists_exports_and_folders() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("b")).unwrap();
    for (name, text) in [
        (
            "lib.rs",
            "mod a; mod b; mod c; mod d; pub use c::{Other, Thing};",
        ),
        ("a.rs", "use crate::{d::{x, y}, b::z};"),
        ("b.rs", "mod inner;"),
        ("b/inner.rs", "fn f(thing: crate::Thing) {}"),
        ("c.rs", "use super::a;"),
        ("d.rs", "// crate::a"),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let imports = imports(folder.path());
    assert_eq!(cycles(&imports), [BTreeSet::from(["a", "b", "c"])]);
}
