//! Each example is tabled and solved with Debian's stock Gecode, and the original model accepts the
//! solution.

use serde_json::{Value, json};

use crate::harness::{Folder, assert_fields, assert_has, assert_lacks, repository_file, text_of};

/// Checks the example in each of `forms`, and returns its relations.
fn check(name: &str, extension: &str, forms: &[&str]) -> Vec<Value> {
    let model = format!("examples/{name}.mzn");
    let data = format!("@/examples/{name}.{extension}");
    let mut folder = Folder::new();
    folder.solver = "gecode";
    folder.write_plain(&repository_file(&model));
    for form in forms {
        folder.compile(&format!("@/{model} {data} --emit={form} --strict"));
        let search = folder.watched_run("--output-mode dzn");
        let solved = search.run.ok().stdout;
        assert_eq!(search.calls.doubt(&folder.tabled_predicates()), None);
        let Some((solution, _)) = solved.split_once("----------") else {
            panic!("{form}: {solved}");
        };
        folder.write("solution.dzn", solution);
        let verdict = folder.minizinc(&format!("plain.mzn {data} solution.dzn"));
        assert_has(&verdict.ok().stdout, "----------");
    }
    folder.relations()
}

#[test]
fn black_hole() {
    let relations = check("black_hole", "dzn", &["auto", "mdd"]);
    let expected = json!({"tuples": "416", "nodes": 14, "calls": 51});
    assert_fields(&relations[0], &expected);
}

#[test]
fn kakuro() {
    let relations = check("kakuro", "dzn", &["table", "regular"]);
    assert!(relations.len() > 10);
    for relation in relations {
        assert_eq!(relation["strategy"], "calls");
    }
}

#[test]
fn shipping() {
    assert_eq!(check("shipping", "json", &["table", "auto"]).len(), 6);
}

#[test]
fn nonogram() {
    assert!(check("nonogram", "dzn", &["auto"]).len() > 20);
}

#[test]
fn roster() {
    let relations = check("roster", "dzn", &["auto"]);
    assert!(text_of(&relations[0], "tuples").len() > 10);
}

#[test]
fn stock() {
    let solved =
        Folder::new().mddc("solve @/examples/stock.mzn --auto --solver gecode -- -t 20000");
    assert_has(&solved.ok().stdout, "cost = 615;\n----------\n==========");
}

/// It is the first command of the README.
#[test]
fn ward() {
    let line = "solve @/examples/ward.mzn --auto --solver gecodefull -- -t 120000";
    let run = Folder::new()
        .mddc(line)
        .ends(0, &["objective 15, proved optimal"]);
    assert_has(
        &run.stdout,
        "15 wishes are refused.\n----------\n==========",
    );
    assert_lacks(&run.stderr.to_lowercase(), "warning");
}

#[test]
fn roster_is_too_large_for_a_table() {
    let folder = Folder::new();
    folder
        .mddc("@/examples/roster.mzn @/examples/roster.dzn --emit=table -o out.mzn")
        .ends(1, &["roster.mzn:", " rows", "--emit=mdd"]);
    assert!(!folder.path("out.mzn").exists());
}
