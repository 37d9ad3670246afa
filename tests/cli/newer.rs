//! Some of the cases with MiniZinc 2.10 and Chuffed. `tools/minizinc-wasm` needs Node.js and npm.

use crate::harness::{Folder, case};

fn check(name: &str, form: &str) -> Folder {
    let folder = Folder::with(&case(name)).on_newer_minizinc();
    folder.assert_tabled_and_same([format!("--emit={form}")]);
    folder
}

#[test]
fn records() {
    check("newer/records", "table");
}

#[test]
fn enums_add_no_warning() {
    check("output_call", "regular");
}

#[test]
fn optional_variables() {
    check("optional_kinds", "mdd");
}

#[test]
fn reified_calls_reach_chuffeds_mdd_propagator() {
    let flatzinc = check("reified", "auto").flatzinc();
    let lines = flatzinc.lines();
    let mut automata = lines.filter(|line| line.contains("chuffed_regular("));
    assert!(automata.any(|line| line.ends_with(" mdd;")));
}

#[test]
fn all_globals_can_be_included() {
    check("whole_globals", "mdd");
}

#[test]
fn negative_values_in_a_table() {
    check("negative_div_mod", "table");
}

#[test]
fn an_unbounded_variable_in_a_table() {
    check("unbounded_argument", "table");
}

#[test]
fn domains_that_depend_on_the_index() {
    let model = "array[i in 1..3, j in 1..2] of var i..2 * i: x;
        predicate p(var int: k) :: presolve(autotable) = x[1, 1] + x[2, 1] * k > 3 * x[3, 1];
        constraint p(x[2, 2]) /\\ x[1, 2] = 1 /\\ x[3, 2] = 3;
        solve satisfy;";
    let folder = Folder::with(model).on_newer_minizinc();
    folder.assert_tabled_and_same(["--emit=table".to_owned()]);
}
