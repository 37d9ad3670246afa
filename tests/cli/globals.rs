//! Models with globals, in a body and beside it.

use serde_json::json;

use crate::harness::{Folder, NEAR, assert_fields, assert_has, assert_lacks, repository_file};

const NARROWED: &str = "including only the files of `globals.mzn`";
/// Its globals are predicates and functions, at the root and reified. `count` and `lex_less`
/// have overloads in the core of the library too.
const MIXED: &str = r#"include "globals.mzn";
predicate mixed(array[int] of var int: a) :: presolve(autotable) =
  (all_different(a) \/ increasing(a)) /\ count(a, 2) <= 1 /\ nvalue(a) > 1 /\
  lex_less(a[1..2], a[2..3]) /\ not table(a, [| 1, 2, 3 | 1, 2, 4 |]);
array[1..3] of var 1..4: x;
constraint mixed(x) /\ value_precede(1, 3, x);
solve satisfy;"#;

#[test]
fn a_body_gets_the_files_of_the_globals_that_it_calls() {
    let folder = Folder::with(MIXED);
    let run = folder.try_compile("model.mzn --emit=table -vv").ok();
    assert_has(&run.stderr, NARROWED);
    assert_lacks(&run.stderr, "trying again");
    assert_eq!(folder.relations()[0]["verified"], "sample");
    assert_eq!(folder.difference(&folder.reference_run(MIXED)), None);
}

#[test]
fn the_probe_gets_the_globals_that_a_solvers_own_files_call() {
    let calling = "predicate fzn_value_precede_int(int: s, int: t, array[int] of var int: x) =
        seq_precede_chain(x);";
    let model = format!(
        "include \"globals.mzn\"; {NEAR}
        array[1..3] of var 1..3: chain;
        constraint value_precede(1, 2, chain);"
    );
    let folder = Folder::with(&model).with_library("fzn_value_precede_int", calling);
    let run = folder.try_compile("model.mzn --emit=table -vv").ok();
    let (probing, _) = run.stderr.split_once("submodel").unwrap();
    assert_has(probing, NARROWED);
    assert_lacks(probing, "trying");
    assert_eq!(folder.relations()[0]["status"], "tabled");
}

#[test]
fn the_library_of_a_minizinc_behind_a_script_is_not_read() {
    let mut folder = Folder::with(MIXED);
    folder.stand_in("exec minizinc \"$@\"");
    let run = folder.try_compile("model.mzn --emit=table -vv").ok();
    assert_lacks(&run.stderr, NARROWED);
    assert_eq!(folder.relations()[0]["status"], "tabled");
}

/// In a body, it would have two constraints for each of its 90,000 pairs.
#[test]
fn a_large_inverse_beside_the_predicate_takes_the_probe_little_memory() {
    let inverse = "include \"inverse.mzn\";
        array[1..300] of var 1..300: f; array[1..300] of var 1..300: g;
        constraint inverse(f, g);";
    let folder = Folder::with(&format!("{NEAR}{inverse}"));
    let relations = folder.compile("model.mzn --emit=table --memory-limit 100M");
    assert_eq!(relations[0]["status"], "tabled");
}

/// The cores share its build.
#[test]
fn all_magic_squares_of_order_four_are_found() {
    let folder = Folder::with(&repository_file("benches/models/magic.mzn"));
    let relations = folder.compile("model.mzn -D n=4 --emit=mdd");
    let expected = json!({"tuples": "7040", "nodes": 44409, "verified": "sample"});
    assert_fields(&relations[0], &expected);
}
