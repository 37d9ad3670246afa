//! Which relation is built, and what the report says of it.

use serde_json::{Value, json};

use crate::harness::{Folder, NEAR, assert_fields, assert_has, case, text_of};

/// A field of the first relation of `model`.
fn figure(model: &str, flags: &str, field: &str) -> Value {
    Folder::with(model).compile(&format!("model.mzn {flags}"))[0][field].clone()
}

#[test]
fn the_report_and_the_summary_give_the_figures() {
    let folder = Folder::with(NEAR);
    let relation = &folder.compile("model.mzn --engine=bdd")[0];
    let expected = json!({
        "predicate": "near", "status": "tabled", "strategy": "instance", "calls": 3, "arity": 2,
        "tuples": "26", "nodes": 14, "edges": 26, "engine": "bdd", "emit": "table",
    });
    assert_fields(relation, &expected);
    assert!(relation["seconds"].is_f64());
    assert_has(text_of(relation, "why"), "native table");

    let summary = folder.mddc("model.mzn --emit=regular").ok().stderr;
    let start = "near: 26 tuples, 14 nodes, 3 calls, regular";
    assert!(summary.starts_with(start), "{summary}");
    assert_eq!(summary.lines().count(), 1, "{summary}");
}

#[test]
fn the_strategies_build_over_their_own_domains() {
    let folder = Folder::with(
        "predicate p(var 0..9: a, var 0..9: b) = a < b;
         var 0..2: x; var 1..3: y; var 5..6: z;
         constraint p(x, y) /\\ p(y, z);
         solve satisfy;",
    );
    for (strategy, expected) in [
        ("instance", vec!["14"]),
        ("model", vec!["45"]),
        ("calls", vec!["6", "6"]),
    ] {
        let relations = folder.compile(&format!("model.mzn --predicate p --strategy {strategy}"));
        let tuples = relations.iter().map(|entry| text_of(entry, "tuples"));
        assert_eq!(tuples.collect::<Vec<_>>(), expected);
    }
    folder.mddc("model.mzn").ends(0, &["nothing is tabled"]);
}

#[test]
fn only_the_top_level_variables_that_are_read_become_columns() {
    assert_eq!(figure(&case("reads_in_dead_branch"), "", "arity"), 2);
    assert_eq!(figure(&case("reads_by_index"), "", "arity"), 3);
}

#[test]
fn the_order_is_chosen_or_given_and_the_output_follows_it() {
    let model = "
        predicate close(array[int] of var 1..3: a, array[int] of var 1..3: b)
          :: presolve(autotable) = sum(i in 1..4)(a[i] != b[i]) = 1;
        array[1..4] of var 1..3: x; array[1..4] of var 1..3: y;
        constraint close(x, y) /\\ x[1] < x[2];
        solve satisfy;";
    for (flags, order) in [
        ("", [1, 5, 2, 6, 3, 7, 4, 8]),
        ("--order arguments", [1, 2, 3, 4, 5, 6, 7, 8]),
        ("--order 8,2", [8, 2, 1, 3, 4, 5, 6, 7]),
    ] {
        assert_eq!(figure(model, flags, "order"), json!(order), "{flags}");
    }
    let runs = ["--emit=table", "--emit=regular", "--emit=mdd --order 8,2"];
    Folder::with(model).assert_tabled_and_same(runs.map(str::to_owned));
}
