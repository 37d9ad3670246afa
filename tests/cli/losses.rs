//! `--emit=auto` keeps a body where the relation would make the model much slower.

use crate::harness::{Folder, assert_has, repository_file, text_of};

fn other(name: &str) -> Folder {
    Folder::with(&repository_file(&format!("tests/faults/other/{name}.mzn")))
}

/// A configuration of Gecode whose natives have the names of those of a solver that learns.
fn as_learner(folder: Folder) -> Folder {
    folder.with_library(
        "fzn_table_int",
        "predicate chuffed_table_int(array[int] of var int: x, array[int] of int: t);
         predicate fzn_table_int(array[int] of var int: x, array[int, int] of int: t) =
           chuffed_table_int(x, array1d(t));",
    )
}

#[test]
fn many_calls_of_a_vast_table_keep_the_body_unless_the_user_insists() {
    let model = repository_file("tests/faults/other/many_calls.mzn");
    let folder = Folder::with(&model.replace("100000", "10000"));
    let reason = folder.compile("model.mzn")[0]["reason"].to_string();
    assert_has(
        &reason,
        "much faster with its 5 constraints than with 200 calls",
    );
    for flags in ["--strict", "--emit=table"] {
        let relations = folder.compile(&format!("model.mzn --verify=off {flags}"));
        assert_eq!(relations[0]["emit"], "table");
    }
    let few = Folder::with(&model.replace("100000", "10000").replace("1..200)", "1..2)"));
    assert_eq!(few.compile("model.mzn")[0]["status"], "tabled");
}

#[test]
fn a_long_number_is_no_table() {
    let folder = other("long_number");
    let relation = folder.compile("model.mzn --strict").remove(0);
    assert_eq!(relation["nodes"], 6);
    assert_eq!(relation["tuples"], "900000");
    let reference = folder.reference_run(&folder.read("model.mzn"));
    assert_eq!(folder.difference(&reference), None);
}

#[test]
fn a_solver_that_learns_gets_no_table_with_a_wide_column() {
    assert_eq!(other("wide_table").compile("model.mzn")[0]["emit"], "table");
    let mut folder = as_learner(other("wide_table"));
    assert_eq!(folder.compile("model.mzn")[0]["emit"], "mdd");
    folder.solver = "gecodenative";
    let reference = folder.reference_run(&folder.read("model.mzn"));
    assert_eq!(folder.difference(&reference), None);
}

#[test]
fn a_solver_that_learns_keeps_the_rules_of_long_rows() {
    let roster = "@/examples/roster.mzn @/examples/roster.dzn";
    let relations = as_learner(Folder::new()).compile(roster);
    assert_has(text_of(&relations[0], "reason"), "much faster with its 407");
}
