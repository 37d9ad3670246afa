//! A sample of the cases with MiniZinc 2.10 and Chuffed. `tools/minizinc-wasm` needs Node.js and npm.

use crate::harness::{Folder, ROOT};

fn check(case: &str, form: &str) -> Folder {
    let mut folder =
        Folder::with(&std::fs::read_to_string(format!("{ROOT}/tests/cases/{case}.mzn")).unwrap());
    (folder.minizinc, folder.solver, folder.reference) =
        (format!("{ROOT}/tools/minizinc-wasm"), "chuffed", "gecode");
    // The first use fetches it, which two tests must not do at once.
    static FETCHED: std::sync::Once = std::sync::Once::new();
    FETCHED.call_once(|| assert!(folder.minizinc("--version").ok().stdout.contains("2.10")));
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
    assert!(
        check("reified", "auto")
            .flatzinc()
            .lines()
            .any(|line| line.contains("chuffed_regular(") && line.ends_with(" mdd;"))
    );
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
