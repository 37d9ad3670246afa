//! The library is a few *rooms*, its top-level modules. They import each other in one direction
//! only, and so do the modules inside them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// For each module, all the paths that it names. Both start below the crate's root, and have `/`
/// after each name.
type Imports = BTreeMap<String, BTreeSet<String>>;

/// The code of a file, without its comments and the unit tests at its end.
fn code(path: &Path) -> String {
    let text = std::fs::read_to_string(path).unwrap();
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let lines = code.lines().filter(|line| !line.trim().starts_with("//"));
    Vec::from_iter(lines).join("\n")
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The paths that `text` starts with, with its lists in braces spelled out, and the text after them.
fn paths(text: &str) -> (Vec<String>, &str) {
    let text = text.trim_start();
    if let Some(mut rest) = text.strip_prefix('{') {
        let mut all = Vec::new();
        loop {
            let (some, after) = paths(rest);
            all.extend(some.into_iter().filter(|path| path != "/"));
            let end = after.find([',', '}']).unwrap();
            rest = &after[end + 1..];
            if after[end..].starts_with('}') {
                return (all, rest);
            }
        }
    }
    let (word, rest) = text.split_at(text.find(|it| !is_in_word(it)).unwrap_or(text.len()));
    let (tails, rest) = rest
        .strip_prefix("::")
        .map_or((vec![String::new()], rest), paths);
    let whole = tails.iter().map(|tail| format!("{word}/{tail}"));
    (whole.collect(), rest)
}

/// `path`, as it is written in `module`, from the crate's root.
fn absolute(module: &str, path: &str) -> String {
    let mut names = Vec::from_iter(module.split_terminator('/'));
    for name in path.split_terminator('/') {
        match name {
            "crate" => names.clear(),
            "super" => _ = names.pop(),
            "self" => {}
            name => names.push(name),
        }
    }
    names.join("/") + "/"
}

/// The paths in `code` that start with one of the words `starts`.
fn named(code: &str, module: &str, starts: &[&str]) -> BTreeSet<String> {
    let mut named = BTreeSet::new();
    for start in starts {
        for (at, _) in code.match_indices(&format!("{start}::")) {
            if !code[..at].ends_with(|it| is_in_word(it) || it == ':') {
                named.extend(paths(&code[at..]).0.iter().map(|it| absolute(module, it)));
            }
        }
    }
    named
}

/// The names of the modules that `code` declares, but for those of tests.
fn children(code: &str) -> Vec<&str> {
    let items = code.split(';').filter(|it| !it.contains("#[cfg(test)]"));
    let names = items.filter_map(|item| Some(item.rsplit_once("mod ")?.1));
    names.filter(|name| name.chars().all(is_in_word)).collect()
}

/// Adds `module` and all modules below it. A name at the crate's root stands for what it `exports`.
fn gather(folder: &Path, module: &str, exports: &BTreeSet<String>, imports: &mut Imports) {
    let code = code(&folder.join(format!("{}.rs", module.trim_end_matches('/'))));
    for child in children(&code) {
        gather(folder, &format!("{module}{child}/"), exports, imports);
    }
    let defined = named(&code, module, &["crate", "super"])
        .into_iter()
        .map(|path| {
            let first = path.split('/').next().unwrap();
            let export = exports
                .iter()
                .find(|it| it.ends_with(&format!("/{first}/")));
            export.cloned().unwrap_or(path)
        });
    imports.insert(module.into(), defined.collect());
}

fn imports(folder: &Path) -> Imports {
    let root = code(&folder.join("lib.rs"));
    let rooms = children(&root);
    let exports = named(&root, "", &rooms);
    let mut imports = Imports::new();
    for room in rooms {
        gather(folder, &format!("{room}/"), &exports, &mut imports);
    }
    imports
}

/// The first `depth` names of a path, if they are those of a module.
fn module_at<'a>(imports: &Imports, path: &'a str, depth: usize) -> Option<&'a str> {
    let (end, _) = path.match_indices('/').nth(depth - 1)?;
    Some(&path[..=end]).filter(|module| imports.contains_key(*module))
}

/// Each set of the modules at `depth` that reach each other. The rooms are at depth 1.
fn cycles(imports: &Imports, depth: usize) -> Vec<BTreeSet<&str>> {
    let mut graph = DiGraphMap::<&str, ()>::new();
    for (module, paths) in imports {
        let from = module_at(imports, module, depth);
        for path in paths {
            if let Some((from, to)) = from.zip(module_at(imports, path, depth)) {
                graph.add_edge(from, to, ());
            }
        }
    }
    let cycles = tarjan_scc(&graph).into_iter().filter(|all| all.len() > 1);
    cycles.map(BTreeSet::from_iter).collect()
}

fn library() -> Imports {
    imports(&Path::new(ROOT).join("src"))
}

/// Checks that neither `user` nor a module below it names anything in `forbidden`.
#[track_caller]
fn assert_apart(imports: &Imports, user: &str, forbidden: &[&str]) {
    for module in forbidden.iter().chain([&user]) {
        assert!(imports.contains_key(*module), "there is no {module}");
    }
    for (module, paths) in imports.iter().filter(|it| it.0.starts_with(user)) {
        for path in paths {
            let is_forbidden = forbidden.iter().any(|it| path.starts_with(it));
            assert!(!is_forbidden, "{module} uses {path}");
        }
    }
}

#[test]
fn there_are_at_most_ten_rooms() {
    let imports = library();
    let rooms = imports.keys().filter(|it| it.matches('/').count() == 1);
    let rooms = Vec::from_iter(rooms);
    assert!(rooms.len() <= 10, "{rooms:?}");
}

#[test]
fn no_rooms_import_each_other() {
    let imports = library();
    let cycles = cycles(&imports, 1);
    assert!(cycles.is_empty(), "{cycles:?}");
}

#[test]
fn no_modules_of_the_rooms_import_each_other() {
    let imports = library();
    assert!(imports["annotated/rounds/"].contains("annotated/extract/Extractor/"));
    let cycles = cycles(&imports, 2);
    assert!(cycles.is_empty(), "{cycles:?}");
}

#[test]
fn extracting_and_building_keep_apart() {
    let imports = library();
    assert_apart(&imports, "annotated/extract/", &["build/engine/"]);
    for core in [
        "build/subproblem/",
        "build/pool/",
        "build/engine/",
        "diagram/mdd/",
    ] {
        assert_apart(&imports, core, &["annotated/extract/", "minizinc/source/"]);
    }
}

#[test]
fn the_trial_solver_shares_no_code_with_the_engines_that_it_checks() {
    let imports = library();
    assert_apart(&imports, "flat/propagator/", &["build/", "diagram/"]);
    assert_apart(&imports, "build/", &["flat/"]);
}

#[test]
fn the_required_packages_are_dependencies() {
    let manifest = std::fs::read_to_string(format!("{ROOT}/Cargo.toml")).unwrap();
    let sections = manifest.split("\n[");
    let lists = sections.filter(|it| it.lines().next().unwrap().ends_with("dependencies]"));
    let names = lists
        .flat_map(str::lines)
        .filter_map(|it| it.split(" = ").next());
    let names = Vec::from_iter(names);
    for package in [
        "splr",
        "biodivine-lib-bdd",
        "varisat",
        "petgraph",
        "clap",
        "criterion",
    ] {
        assert!(names.contains(&package), "{package}");
    }
}

#[test]
fn a_cycle_is_seen_through_lists_exports_and_folders() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["b", "d"] {
        std::fs::create_dir(folder.path().join(name)).unwrap();
    }
    for (name, text) in [
        (
            "lib.rs",
            "mod a; mod b; mod c; mod d; pub use c::{Other, Thing};",
        ),
        ("a.rs", "use crate::{d::{x, y}, b::z};"),
        ("b.rs", "mod inner;"),
        ("b/inner.rs", "fn f(thing: crate::Thing) {}"),
        ("c.rs", "use super::a;"),
        ("d.rs", "mod x; pub(crate) mod y;\n// crate::a"),
        ("d/x.rs", "use super::y::{self, Y};"),
        ("d/y.rs", "use crate::d::x::X;"),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let imports = imports(folder.path());
    assert_eq!(cycles(&imports, 1), [BTreeSet::from(["a/", "b/", "c/"])]);
    assert_eq!(cycles(&imports, 2), [BTreeSet::from(["d/x/", "d/y/"])]);
}
