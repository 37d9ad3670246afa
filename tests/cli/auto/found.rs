//! What the flat route finds, and what it leaves alone.

use serde_json::{Value, json};

use super::CHAIN;
use crate::harness::{
    Folder, assert_fields, assert_has, assert_lacks, constraints, repository_file,
};

/// Presolves a model, checks its solutions, and returns the folder with the report's relations.
#[track_caller]
fn presolved(model: &str) -> (Folder, Vec<Value>) {
    let folder = Folder::with(model);
    folder.flatten();
    let relations = folder.presolve("model.fzn");
    folder.assert_same_flat_solutions();
    (folder, relations)
}

fn tables(folder: &Folder) -> usize {
    constraints(&folder.read("out.fzn"), "gecode_table_int")
}

fn benchmark(name: &str, size: usize) -> String {
    repository_file(&format!("benches/plain/{name}.mzn")) + &format!("n = {size};")
}

#[test]
fn a_loop_of_weak_arithmetic_becomes_one_relation() {
    let (folder, relations) = presolved(CHAIN);
    // Without the pairs of equal numbers, which `all_different` rules out.
    assert_fields(
        &relations[0],
        &json!({"calls": 4, "arity": 2, "tuples": "80", "emit": "table"}),
    );
    let flatzinc = folder.read("out.fzn");
    assert_eq!(constraints(&flatzinc, ""), 5, "{flatzinc}");
    assert_eq!(flatzinc.matches("of int: mddc_table").count(), 1);
    assert_lacks(&flatzinc, "var bool");
}

#[test]
fn constraints_of_different_items_share_a_table() {
    let (folder, relations) = presolved(
        "var 0..9: x; var 0..9: y;
         constraint (x + y) mod 3 = 1;
         constraint abs(x - y) > 2;
         constraint x * x != y;",
    );
    assert_eq!(tables(&folder), 1);
    assert_eq!(constraints(&folder.read("out.fzn"), ""), 1);
    assert_fields(&relations[0], &json!({"constraints": 3, "calls": 1}));
}

#[test]
fn a_repeated_variable_only_narrows_its_domain() {
    let (folder, relations) = presolved("var 0..30: x; constraint x * x mod 7 = x mod 7;");
    assert_eq!(relations[0]["emit"], "trivial");
    assert_has(
        &folder.read("out.fzn"),
        "set_in(x,{0,1,7,8,14,15,21,22,28,29})",
    );
}

#[test]
fn a_definition_that_feeds_a_global_is_tabled_with_its_result() {
    let (folder, relations) = presolved(
        "include \"all_different.mzn\";
         array[1..2] of var 1..9: home; array[1..2] of var 1..9: away;
         array[1..12] of var 1..81: game;
         constraint all_different(game) :: domain /\\ forall(g in 3..12)(game[g] = 3 * g);
         constraint forall(g in 1..2)(game[g] = 9 * (home[g] - 1) + away[g]
           /\\ home[g] < away[g]);",
    );
    assert_fields(&relations[0], &json!({"arity": 3, "calls": 2}));
    assert_eq!(constraints(&folder.read("out.fzn"), "int_lin"), 0);
}

#[test]
fn the_addends_of_a_long_sum_get_a_subtotal_for_each_scope() {
    let model = benchmark("digits", 6);
    let (sum, _) = model.split_once("solve ::").unwrap();
    let total = "var 0..15: total = sum(i in 2..6)(changes(x[i - 1], x[i]));";
    let (folder, _) = presolved(&format!(
        "{sum} n = 6; {total} output [\"\\(x) \\(total)\"];"
    ));
    assert_eq!(tables(&folder), 5);
    assert_eq!(folder.read("out.fzn").matches(": mddc_subtotal").count(), 5);
    assert_eq!(constraints(&folder.read("out.fzn"), "int_mod"), 0);
}

#[test]
fn a_reified_part_of_a_wide_constraint_is_tabled_with_its_truth() {
    let (folder, _) = presolved(
        "array[1..6] of var 1..70: x;
         constraint forall(i in 1..6)(x[i] < 4 \\/ x[i] > 69);
         constraint sum(i in {2, 4, 6})((x[i] * x[i - 1]) mod 3 = 1 /\\ x[i] != x[i - 1]) >= 2;",
    );
    assert_eq!(tables(&folder), 3);
    assert_eq!(constraints(&folder.read("out.fzn"), "int_times"), 0);
}

#[test]
fn the_variables_of_a_let_are_projected_away() {
    let (folder, relations) = presolved(
        "array[1..3] of var 0..20: x;
         constraint forall(i in 1..2)(
           let { array[1..2] of var 0..4: w } in
           x[i] = w[1] * w[2] /\\ x[i + 1] = w[1] * w[1] + w[2]);",
    );
    assert_fields(&relations[0], &json!({"calls": 2, "arity": 2}));
    assert_eq!(folder.read("out.fzn").matches("\nvar ").count(), 3);
}

#[test]
fn the_rules_on_a_row_become_one_diagram() {
    let folder = Folder::with(&benchmark("ward", 21));
    let relations = folder.presolve("model.mzn");
    let lines: Vec<&Value> = relations.iter().map(|relation| &relation["line"]).collect();
    assert_eq!(json!(lines), json!([6, 7, 8, 9, 10, 11]));
    for relation in &relations {
        assert_fields(relation, &json!({"calls": 8, "arity": 21, "emit": "mdd"}));
    }
    // The sums over the columns stay.
    assert_eq!(constraints(&folder.read("out.fzn"), "int_lin_le("), 3 * 21);
}

#[test]
fn a_rows_diagram_keeps_its_solutions() {
    let one_nurse = benchmark("ward", 21).replace("1..8", "1..1");
    let (_, relations) = presolved(&one_nurse);
    assert_fields(&relations[0], &json!({"arity": 21, "emit": "mdd"}));
}

#[test]
fn what_propagates_well_already_keeps_its_bytes() {
    let scheduling = "array[1..4] of var 0..500: start;
        constraint forall(i, j in 1..4 where i < j)(
            start[i] + 20 * i <= start[j] \\/ start[j] + 20 * j <= start[i]);";
    for model in [&benchmark("armies", 5), &benchmark("split", 28), scheduling] {
        let folder = Folder::with(model);
        folder.flatten();
        assert_eq!(folder.presolve("model.fzn"), Vec::<Value>::new());
        assert_eq!(folder.read("out.fzn"), folder.read("model.fzn"));
    }
}

#[test]
fn a_solver_that_learns_gets_tables_for_arithmetic_but_no_rows() {
    let library = format!("{}/tools/solvers/gecode-lib", crate::harness::ROOT);
    for (model, is_tabled) in [
        (benchmark("ward", 14), false),
        (benchmark("knight", 5), true),
    ] {
        let mut folder = Folder::with(&model);
        folder.configure_gecode(&library, &["lcg"]);
        folder.presolve("model.mzn");
        assert_eq!(tables(&folder) > 0, is_tabled);
    }
}

#[test]
fn a_solver_without_a_table_gets_element_constraints_and_a_mip_solver_nothing() {
    for (library, is_tabled) in [("", true), ("-Glinear", false)] {
        let mut folder = Folder::with(CHAIN);
        folder.configure_gecode(library, &[]);
        folder.flatten();
        assert_eq!(!folder.presolve("model.fzn").is_empty(), is_tabled);
        assert_eq!(
            folder
                .read("out.fzn")
                .contains("array_int_element(mddc_row"),
            is_tabled
        );
        assert_eq!(tables(&folder), 0);
        if is_tabled {
            folder.assert_same_flat_solutions();
        }
    }
}

#[test]
fn debians_gecode_gets_the_table_that_its_old_library_has() {
    let mut folder = Folder::with(CHAIN);
    folder.solver = "gecode";
    folder.flatten();
    folder.presolve("model.fzn");
    assert!(tables(&folder) >= 4);
    assert_has(&folder.read("out.fzn"), "predicate gecode_table_int(");
    folder.assert_same_flat_solutions();
}
