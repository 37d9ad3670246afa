//! The comparison itself can fail: on a wrong relation, and on a right one that is not used.

use crate::harness::{Calls, Folder, NEAR, assert_has, case, without_annotations};

/// What the comparison says of `model` once `sound` is replaced by `damaged` in the output.
fn verdict(model: &str, sound: &str, damaged: &str) -> String {
    let folder = Folder::with(model);
    folder.compile("model.mzn --emit=table");
    let output = folder.read("out.mzn");
    assert_has(&output, sound);
    folder.write("out.mzn", output.replacen(sound, damaged, 1));
    let difference = folder.difference(&folder.reference_run(model));
    difference.expect("the damage is noticed")
}

fn calls(model: &str) -> Calls {
    let folder = Folder::with(model);
    folder.compile("model.mzn --emit=table");
    let search = folder.search();
    search.run.ok();
    search.calls
}

#[test]
fn a_corrupted_relation_is_caught() {
    assert_has(&verdict(NEAR, "|2,3|", "|2,4|"), "lost");
}

#[test]
fn a_guard_that_always_fails_is_caught() {
    let verdict = verdict(NEAR, "\n  if ", "\n  if false /\\ ");
    assert_has(&verdict, "fell through to a body: {\"near\": 3}");
}

#[test]
fn a_guard_that_fails_for_one_call_of_several_is_caught() {
    let verdict = verdict(&case("par_arguments"), "\n  if ", "\n  if false /\\ ");
    assert_has(&verdict, "fell through to a body: {\"weighs\": 1}");
}

#[test]
fn a_failed_guard_is_caught_where_only_top_level_variables_are_columns() {
    let verdict = verdict(
        &case("reads_by_index"),
        "_domains)\n",
        "_domains) /\\ false\n",
    );
    assert_has(&verdict, "fell through to a body: {\"rises\": 1}");
}

#[test]
fn an_output_without_relations_is_caught() {
    let folder = Folder::with(NEAR);
    folder.compile("model.mzn --emit=table");
    folder.write("out.mzn", without_annotations(NEAR));
    let difference = folder.difference(&folder.reference_run(NEAR));
    assert_has(&difference.unwrap(), "no call used a relation of `near`");
}

#[test]
fn a_call_without_variables_may_use_the_body() {
    let calls = calls(&case("constant_and_expression_arguments"));
    assert_eq!(calls.tabled["apart"], 2);
    assert_eq!(calls.fixed["apart"], 1);
    assert!(calls.fallen.is_empty());
}

#[test]
fn a_call_from_output_may_use_the_body() {
    let calls = calls(&case("output_call"));
    assert_eq!(calls.tabled["turns"], 1);
    assert!(calls.fixed["turns"] > 0);
    assert!(calls.fallen.is_empty());
}
