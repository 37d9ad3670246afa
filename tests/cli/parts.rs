//! Predicates that are too large for one diagram.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::harness::{FORMS, Folder, assert_fields, assert_has, assert_lacks, text_of};

/// Its whole diagram has over 100 nodes. The rules are on lines 3 to 6.
const ROW: &str = r#"include "globals.mzn"; int: n = 9;
predicate row(array[int] of var 0..2: r) :: presolve(autotable) =
  forall(d in 2..n)(r[d - 1] = 2 -> r[d] != 1) /\
  % A comment keeps the lines apart.
  forall(s in 1..2)(count(r, s) in 2..3) /\
  sum(d in 1..n)((1 + d mod 3) * r[d]) in 12..16;
array[1..n] of var 0..2: x;
constraint row(x);
solve satisfy;"#;

fn lines(relation: &Value) -> Value {
    let parts = relation["parts"].as_array().unwrap().iter();
    parts.map(|part| part["lines"].clone()).collect()
}

#[test]
fn parts_have_the_solutions_of_the_whole_in_every_form() {
    let folder = Folder::with(ROW);
    folder.assert_tabled_and_same(FORMS.map(|form| format!("--max-nodes 160 --emit={form}")));
    let relation = folder.relations().remove(0);
    assert_fields(&relation, &json!({"tuples": null, "verified": "sample"}));
    let parts = relation["parts"].as_array().unwrap();
    assert!(parts.len() > 1, "{relation}");
    assert!(
        parts
            .iter()
            .all(|part| part["nodes"].as_u64().unwrap() <= 160)
    );
    assert_eq!(lines(&relation), json!([[5], [6]]));
}

#[test]
fn the_summary_names_the_rules_by_their_lines() {
    let run = Folder::with(ROW)
        .try_compile("model.mzn --max-nodes 160")
        .ok();
    assert_has(&run.stderr, "row: in 2 parts");
    assert_has(&run.stderr, "the counts on line 5 multiply the width by ");
    assert_has(&run.stderr, ", so it has a diagram of its own");
    assert_lacks(&run.stderr, "warning");
}

#[test]
fn a_reified_call_holds_if_all_parts_do() {
    let model = ROW.replace(
        "constraint row(x);",
        "var bool: b; constraint b = row(x) /\\ x[1] = x[2] /\\ x[3] = 0;",
    );
    Folder::with(&model).assert_tabled_and_same(["--max-nodes 160 --verify=full".to_owned()]);
}

#[test]
fn a_rule_that_fits_nowhere_stays_in_the_body() {
    let folder = Folder::with(ROW);
    let reference = folder.reference_run(ROW).all_solutions();
    let run = folder.try_compile("model.mzn --max-nodes 60 --verify=full");
    run.ends(0, &["none has room for the sum on line 6"]);
    let expected = json!({"status": "tabled", "left_out": "the sum on line 6", "verified": "full"});
    assert_fields(&folder.relations()[0], &expected);
    let solved = folder.mddc("solve model.mzn --max-nodes 60 --solver gecodenative -- -a");
    let original = folder.minizinc("--solver gecodenative plain.mzn -a");
    assert_eq!(solved.all_solutions(), original.all_solutions());
    assert!(!reference.is_empty());
    folder
        .try_compile("model.mzn --max-nodes 60 --strict")
        .ends(3, &["--max-nodes"]);
}

#[test]
fn rules_that_share_a_local_stay_together() {
    let model = ROW
        .replace(
            "  forall(s in 1..2)(count(r, s) in 2..3)",
            "  (let { var 2..3: k } in forall(s in 1..2)(count(r, s) * k in 4..6))",
        )
        .replace("12..16", "12..17");
    Folder::with(&model).assert_tabled_and_same(["--max-nodes 170".to_owned()]);
}

#[test]
fn parts_come_from_the_cache_and_a_wrong_one_fails_the_check() {
    let folder = Folder::with(ROW);
    let line = "model.mzn --max-nodes 160 --cache-dir cache";
    assert_eq!(folder.compile(line)[0]["cached"], false);
    let first = folder.read("out.mzn");
    assert_eq!(folder.compile(line)[0]["cached"], true);
    assert_eq!(folder.read("out.mzn"), first);

    // The entries of a stricter model take the places of these, with the keys that they are found by.
    let stricter = Folder::with(&ROW.replace("12..16", "12..15"));
    stricter.compile(line);
    let own_of = |one: &Folder, other: &Folder| {
        let name = |path: &std::path::PathBuf| path.file_name().unwrap().to_owned();
        let others = Vec::from_iter(other.list("cache").iter().map(name));
        let mut own = one.list("cache");
        own.retain(|path| path.extension().unwrap() == "jsonl" && !others.contains(&name(path)));
        own
    };
    let key = |path: &std::path::Path| path.file_name().unwrap().to_str().unwrap()[..64].to_owned();
    let mut reasons = String::new();
    for right in own_of(&folder, &stricter) {
        let saved = std::fs::read(&right).unwrap();
        for wrong in own_of(&stricter, &folder) {
            let entry = std::fs::read_to_string(&wrong).unwrap();
            std::fs::write(&right, entry.replace(&key(&wrong), &key(&right))).unwrap();
            reasons += &folder.compile(line)[0]["reason"].to_string();
        }
        std::fs::write(&right, saved).unwrap();
    }
    assert_has(&reasons, "for which the body is true");
}

#[test]
fn count_fails_with_the_rules_that_are_to_blame() {
    let folder = Folder::with(ROW);
    let words = [
        "the limit of 160 nodes",
        "the sum on line 6 multiplies",
        "raise --max-nodes",
    ];
    folder
        .mddc("count model.mzn --max-nodes 160")
        .ends(1, &words);
    let long = Folder::with(
        &ROW.replace("n = 9", "n = 90")
            .replace("2..3", "20..30")
            .replace("12..16", "130..160"),
    );
    let run = long
        .mddc("count model.mzn --time-limit 2s")
        .ends(1, &["the time limit", "growing"]);
    assert_lacks(&run.stderr, " of 90");
}

#[test]
fn inspect_shows_what_each_rule_adds() {
    let folder = Folder::with(ROW);
    let text = folder.printed("inspect model.mzn --rules");
    assert_has(&text, "the rules on line 3 multiply the width by 2\n");
    let json: Value =
        serde_json::from_str(&folder.printed("inspect model.mzn --whole --rules --json")).unwrap();
    let rules = json["relations"][0]["rules"].as_array().unwrap();
    let names = Vec::from_iter(rules.iter().map(|it| text_of(it, "rules")));
    assert_eq!(
        names,
        [
            "the rules on line 3",
            "the counts on line 5",
            "the sum on line 6"
        ]
    );
}

#[test]
fn a_limit_leaves_the_relations_that_were_finished_in_the_model_and_the_cache() {
    let folder = Folder::with(
        "predicate load(int: k, array[int] of var 0..3: a) :: presolve(autotable) =
           sum(i in 1..k)((i * i * i * 7919 mod 1000003) * a[i]) <= 700000 * k;
         array[1..60] of var 0..3: x;
         constraint forall(k in [60, 59, 58, 3, 4, 5])(load(k, x[1..k]));",
    );
    let line = "model.mzn --time-limit 3s --cache-dir cache";
    folder
        .try_compile(line)
        .ends(0, &["it is tabled for 3 of its 6 relations"]);
    let relations = folder.relations();
    let tabled = Vec::from_iter(relations.iter().filter(|it| it["status"] == "tabled"));
    assert_eq!(tabled.len(), 3);
    assert!(
        tabled.iter().all(|it| it["verified"] == "sample"),
        "{tabled:?}"
    );
    assert_eq!(folder.list("cache").len(), 3);
}

#[test]
fn a_row_without_annotations_gets_a_diagram_for_each_long_rule() {
    let folder = Folder::with(
        "array[1..30] of var 0..4: x;
         constraint forall(d in 1..28)(x[d] = 0 \\/ x[d + 1] = 0 \\/ x[d + 2] = 0);
         constraint forall(d in 2..30)(x[d] != 0 /\\ x[d - 1] != 0 -> x[d] = x[d - 1]);
         constraint forall(s in 1..4)(sum(d in 1..30)(x[d] = s) in 4..6);
         constraint sum(d in 1..30)(x[d] != 0) >= 20;
         constraint sum(d in 1..30)((1 + d mod 3) * (x[d] != 0)) >= 44;",
    );
    let relations = folder.presolve("model.mzn");
    let diagrams = relations.iter().filter(|it| it["emit"] == "mdd");
    let sizes = BTreeSet::from_iter(diagrams.map(|it| text_of(it, "tuples")));
    assert!(sizes.len() > 1, "{relations:?}");
    let solved = folder.mddc("solve model.mzn --auto --verify=full --solver gecodenative");
    assert_lacks(&solved.ok().stderr, "fault");
}
