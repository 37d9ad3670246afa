//! Each example is tabled and solved with Debian's stock Gecode, and the original model accepts the solution.

use crate::harness::{Folder, ROOT};

/// Returns the relations.
fn check(name: &str, data: &str, forms: &[&str]) -> Vec<serde_json::Value> {
    let mut folder = Folder::new();
    folder.solver = "gecode";
    folder.write_plain(&std::fs::read_to_string(format!("{ROOT}/examples/{name}.mzn")).unwrap());
    let mut relations = Vec::new();
    for form in forms {
        relations = folder.compile(&format!(
            "@/examples/{name}.mzn @/examples/{name}.{data} --emit={form} --strict"
        ));
        let solved = folder
            .minizinc("out.mzn --output-mode dzn --time-limit 60000")
            .ok()
            .stdout;
        let (solution, _) = solved
            .split_once("----------")
            .unwrap_or_else(|| panic!("{form}: {solved}"));
        folder.write("solution.dzn", solution);
        let verdict = folder
            .minizinc(&format!("plain.mzn @/examples/{name}.{data} solution.dzn"))
            .ok()
            .stdout;
        assert!(verdict.contains("----------"), "{form}: {verdict}");
    }
    relations
}

#[test]
fn black_hole() {
    let relation = &check("black_hole", "dzn", &["auto", "mdd"])[0];
    assert_eq!(
        (&relation["tuples"], &relation["nodes"], &relation["calls"]),
        (&"416".into(), &14.into(), &51.into())
    );
}

#[test]
fn kakuro() {
    let relations = check("kakuro", "dzn", &["table", "regular"]);
    assert!(
        relations.len() > 10
            && relations
                .iter()
                .all(|relation| relation["strategy"] == "calls")
    );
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
    assert!(relations[0]["tuples"].as_str().unwrap().len() > 10);
    let folder = Folder::new();
    folder
        .mddc("@/examples/roster.mzn @/examples/roster.dzn --emit=table -o out.mzn")
        .ends(1, &["roster.mzn:", " rows", "--emit=mdd"]);
    assert!(!folder.path("out.mzn").exists());
}
