//! Weights, the answers as JSON, and saving all relations at once.

use serde_json::{Value, json};

use crate::formats::with_files;
use crate::harness::{Folder, assert_has};

#[test]
fn a_weighted_count_is_exact() {
    let folder = with_files();
    for (flags, count) in [
        ("weights.cnf --weighted", "0.65"),
        ("weights.cnf --weighted --given x1=false", "0.35"),
        (
            "weights.cnf --weighted --project x2,x1 --rename x1=a --given x1=true",
            "0.3",
        ),
        ("weights.cnf --weights x2:true=1/3", "29/60"),
        ("multiplier.cnf --weights x1:true=-1", "-16"),
        (
            "fraction.csv --weights gear:auto=0.1,price:0..200=2.5e1",
            "25.2",
        ),
    ] {
        assert_eq!(folder.printed(&format!("count {flags}")), count, "{flags}");
    }
    folder.mddc("inspect weights.cnf --save w.json").ok();
    assert_eq!(folder.printed("count w.json --weighted"), "0.65");
    assert_has(&folder.read("w.json"), "\"version\":1");
}

#[test]
fn weights_that_go_unused_or_make_no_sense_are_named() {
    let folder = with_files();
    for (line, code, words) in [
        ("count weights.cnf", 0, "--weighted uses them"),
        (
            "count weights.cnf --weighted --project x1",
            0,
            "--project drops",
        ),
        ("count codes.csv --weighted", 0, "has no weights"),
        ("count weights.cnf --weights x1=2", 1, "COLUMN:VALUE=WEIGHT"),
        (
            "count weights.cnf --weights x1:true=much",
            1,
            "`much` is not a number",
        ),
        (
            "inspect weights.cnf --weights x1:true=-1 --sample 1",
            1,
            "negative",
        ),
        (
            "inspect codes.csv --weights part:bolt=0 --marginals",
            1,
            "no tuple has a weight",
        ),
        (
            "inspect weights.cnf --weighted --tuples 1",
            2,
            "weights are for",
        ),
        ("inspect weights.cnf --best 2", 2, "--best needs"),
        (
            "inspect weights.cnf --sample 1 --marginals",
            2,
            "add --json",
        ),
    ] {
        let run = folder.mddc(line).ends(code, &[words]);
        assert_eq!(run.stdout.is_empty(), code != 0, "{line}");
    }
}

#[test]
fn marginals_and_the_best_tuples_follow_the_weights() {
    let folder = with_files();
    assert_eq!(
        folder.printed("inspect weights.cnf --weights x2:false=1.5,x2:true=1 --marginals --of x2"),
        "column,value,weight,probability\nx2,false,0.45,0.3103448275862069\nx2,true,1,0.6896551724137931"
    );
    assert_eq!(
        folder.printed("inspect multiplier.cnf --probabilities --of x2"),
        "column,value,count,probability\nx2,false,16,0.2\nx2,true,64,0.8"
    );
    assert_eq!(
        folder.printed("inspect weights.cnf --weighted --best 2"),
        "x1,x2,total weight\nfalse,true,0.35\ntrue,false,0.15"
    );
    assert_eq!(
        folder.printed("inspect weights.cnf --maximize 1/3,-0.25 --best 9"),
        "x1,x2,total weight\ntrue,false,1/3\ntrue,true,1/12\nfalse,true,-0.25"
    );
}

#[test]
fn json_has_all_answers_of_one_run() {
    let folder = with_files();
    let flags = "--given model=S --tuples 1 --sample 3 --marginals --of gear --maximize price \
                 --contains L,auto,299 --weights gear:manual=0 --json";
    let found: Value =
        serde_json::from_str(&folder.printed(&format!("inspect fraction.csv {flags}"))).unwrap();
    let dear = json!(["S", "auto", 249.5]);
    let expected = json!({
        "version": 1, "relation": "fraction", "columns": ["model", "gear", "price"],
        "contains": false, "tuples": [dear], "samples": [dear, dear, dear],
        "marginals": [
            {"column": "gear", "value": "auto", "weight": "1", "probability": 1.0},
            {"column": "gear", "value": "manual", "weight": "0", "probability": 0.0},
        ],
        "best": [{"tuple": dear, "total": "249.5"}],
    });
    assert_eq!(found, expected);

    folder.write("odd.csv", "a,b,c\ntrue,<>,\"x\"\"[\"\n");
    let found: Value =
        serde_json::from_str(&folder.printed("inspect odd.csv --tuples 1 --json")).unwrap();
    assert_eq!(found["tuples"], json!([[true, null, "x\"["]]));
}

#[test]
fn costs_on_the_arcs_give_the_answers_of_the_plain_diagram() {
    let folder = Folder::new();
    let columns = json!([{"name": "cost"}, {"name": "a"}, {"name": "b"}]);
    let levels = json!([
        [[[1, 1, 0], [2, 3, 1]]],
        [[[5, 5, 0]], [[7, 7, 0]]],
        [[[1, 1, 0], [2, 2, 1]]],
        [[[0, 0, 0]], [[2, 2, 0]]],
    ]);
    let saved = json!({
        "format": "mddc-relation", "version": 2, "name": "r", "columns": columns, "steps": [2, 1, 0],
        "mdd": {"order": [0, 1, 2, 3], "empty": false, "levels": levels},
    });
    folder.write("arcs.json", saved.to_string());
    folder.write(
        "plain.csv",
        "cost,a,b\n5,1,1\n7,2,1\n7,1,2\n7,1,3\n9,2,2\n9,2,3\n",
    );
    for line in [
        "count # --weights a:2=3,b:1=1/7",
        "count # --weights cost:7=2",
        "count # --given cost-a<=5",
        "inspect # --weights a:2=3 --marginals --of b",
        "inspect # --marginals --of cost,a",
        "inspect # --weights a:2=3,b:3=2,b:2=5 --best 3",
        "inspect # --minimize cost=1/2,b=0.1 --best 4",
        "inspect # --weights a:1=0,b:1..2=0 --sample 2",
        "inspect # --weights cost:7..9=0 --sample 2",
    ] {
        let [arcs, plain] =
            ["arcs.json", "plain.csv"].map(|it| folder.printed(&line.replace('#', it)));
        assert_eq!(arcs, plain, "{line}");
    }
}

#[test]
fn all_relations_are_saved_by_their_fixed_arguments() {
    let folder = Folder::with(
        "enum Kind = {Low, High};
         predicate row(Kind: kind, array[int] of int: w, string: tag, var 0..9: x) :: presolve(autotable) =
           if kind = Low then x < sum(w) else x > sum(w) endif;
         var 0..9: a; var 0..9: b;
         constraint row(Low, [1, 2], \"../a\", a) /\\ row(High, [4], \"b\", b) /\\ row(High, [4], \"B\", b);",
    );
    folder.mddc("inspect model.mzn --save-all out/rows").ok();
    for (name, count) in [
        ("row_kind=Low_w=1,2_tag=.._a", "3"),
        ("row_kind=High_w=4_tag=b", "5"),
        ("row_kind=High_w=4_tag=B_2", "5"),
    ] {
        assert_eq!(
            folder.printed(&format!("count out/rows/{name}.json")),
            count
        );
    }
    assert_eq!(folder.list("out/rows").len(), 3);
    let title = "row(kind=High,w=[4],tag=\"b\")";
    let figures = folder.printed(&format!("inspect model.mzn --relation {title} --json"));
    assert_has(&figures, r#""arguments":{"kind":"High","#);
    let again = "inspect out/rows/row_kind=High_w=4_tag=b.json --save-all .";
    folder.mddc(again).ok();
    folder
        .mddc("inspect row.json --save-all .")
        .ends(1, &["is an input"]);
}
