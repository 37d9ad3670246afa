//! Floats that the discrete arguments determine.

use std::collections::BTreeSet;

use serde_json::json;

use crate::harness::{Folder, assert_fields, assert_has, assert_lacks, text_of, values_model};

fn tuples(model: &str) -> String {
    let listed = Folder::with(model).mddc("inspect model.mzn --tuples 99");
    listed.ok().stdout
}

/// Compiles, and checks that each call uses the relation. Returns the solutions.
#[track_caller]
fn solutions(model: &str) -> BTreeSet<String> {
    let folder = Folder::with(model);
    assert_eq!(folder.compile("model.mzn --strict")[0]["verified"], "full");
    let search = folder.search();
    assert_eq!(search.calls.doubt(&folder.tabled_predicates()), None);
    search.run.all_solutions()
}

fn lines(lines: &[&str]) -> BTreeSet<String> {
    lines.iter().map(|line| format!("{line}\n")).collect()
}

#[test]
fn a_model_whose_floats_vanish_needs_no_solver_with_floats() {
    let folder = Folder::with(&values_model("energy", 8));
    assert_fields(
        &folder.compile("model.mzn")[0],
        &json!({"status": "tabled", "tuples": "67"}),
    );
    assert_lacks(&folder.flatzinc(), "float");
    let solved = folder.watched_run("--output-mode dzn --output-objective");
    assert_has(
        &solved.run.stdout,
        "_objective = 49;\n----------\n==========",
    );
}

#[test]
fn a_boundary_is_where_minizinc_has_it_on_fixed_values() {
    // 0.1 + 0.2 is more than 0.3, and 3 / 10 is not.
    let model =
        "predicate p(var int: a, var int: b) :: presolve(autotable) = a / 10 + b / 10 <= 0.3;
        var 0..3: x; var 0..3: y; constraint p(x, y) /\\ x + y = 3; output [\"\\(x) \\(y)\"];";
    assert_eq!(solutions(model), lines(&["0 3", "3 0"]));
}

#[test]
fn locals_with_a_definition_and_with_a_constraint() {
    let model = "predicate p(var int: a, var bool: b) :: presolve(autotable) =
          let { var float: half = a / 2; var 0.0..2.0: root; constraint root = sqrt(half) }
          in b <-> root * root + half > 4.5;
        var 3..9: x; var bool: b; constraint p(x, b);";
    let expected = "a,b\n3,false\n4,false\n5,true\n6,true\n7,true\n8,true\n";
    assert_eq!(tuples(model), expected);
}

#[test]
fn a_float_argument_that_the_body_defines() {
    let model = "predicate p(var int: a, var float: f) :: presolve(autotable) =
          a != 2 /\\ f = if a < 3 then a / 4 else 1.5 endif;
        var 1..4: x; var 0.0..9.0: g; output [\"\\(x) \", show_float(0, 2, g)];";
    let at_the_root = format!("{model} constraint p(x, g);");
    assert_eq!(tuples(&at_the_root), "a,f\n1,0.25\n3,1.5\n4,1.5\n");
    let expected = ["1 0.25", "3 1.50", "4 1.50"];
    assert_eq!(solutions(&at_the_root), lines(&expected));
    let negated = format!("{model} constraint g = 1.5 /\\ not p(x, g);");
    assert_eq!(solutions(&negated), lines(&["1 1.50", "2 1.50"]));
}

#[test]
fn functions_to_a_float_and_through_floats() {
    let to_float = "function var float: f(var int: a) :: presolve(autotable) = sqrt(a) / (a + 1);
        var 1..5: x; constraint f(x) < 0.42 \\/ x = 2; output [\"\\(x)\"];";
    assert_eq!(solutions(to_float), lines(&["2", "4", "5"]));
    let through = "function var int: f(var int: a) :: presolve(autotable) = 2 * (ln(a) > 1.2) + a;
        var 1..5: x; constraint f(x) in {3, 6}; output [\"\\(x)\"];";
    assert_eq!(solutions(through), lines(&["3", "4"]));
}

#[test]
fn an_argument_that_is_too_wide_to_list_may_be_defined_too() {
    let model = "predicate p(var int: a, var int: c) :: presolve(autotable) =
          c = 100000 * (exp(a) > 10.0) + a;
        var 1..4: x; var 0..100003: y; constraint p(x, y);";
    assert_eq!(tuples(model), "a,c\n1,1\n2,2\n3,100003\n");
}

#[test]
fn what_cannot_be_evaluated_keeps_its_body() {
    for (model, cause) in [
        (
            "predicate p(array[int] of var int: a) :: presolve(autotable) =
               sum(v in a)(sqrt(v)) < 20.5;
             array[1..12] of var 1..9: x; constraint p(x);",
            "more than 300000 combinations",
        ),
        (
            "var 0.0..1.0: g; var 1..3: x;
             predicate p(var int: a) :: presolve(autotable) = a * g < 1.5; constraint p(x);",
            "`g` is a top-level one",
        ),
    ] {
        let relations = Folder::with(model).compile("model.mzn");
        assert_has(text_of(&relations[0], "reason"), cause);
    }
}
