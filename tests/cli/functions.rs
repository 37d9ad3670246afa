//! Functions, whose results are columns.

use serde_json::json;

use crate::harness::{Folder, assert_fields, assert_has, constraints, text_of, values_model};

#[track_caller]
fn assert_same(model: &str, forms: &[&str]) -> Folder {
    let folder = Folder::with(model);
    folder.assert_tabled_and_same(forms.iter().map(|form| format!("--emit={form}")));
    for relation in folder.relations() {
        assert_eq!(relation["verified"], "sample");
    }
    folder
}

#[track_caller]
fn assert_kept(model: &str, cause: &str) {
    let folder = Folder::with(model);
    assert_has(text_of(&folder.compile("model.mzn")[0], "reason"), cause);
    assert_eq!(
        folder.search().difference(&folder.reference_run(model)),
        None
    );
}

#[test]
fn a_result_has_its_tight_domain() {
    let folder = assert_same(&values_model("cost", 5), &["mdd", "auto"]);
    let expected = json!({"arity": 3, "tuples": "25", "calls": 4, "emit": "table"});
    assert_fields(&folder.relations()[0], &expected);
    assert_has(&folder.read("out.mzn"), "_values = [{0,2,3}];");
    assert_eq!(constraints(&folder.flatzinc(), "int_mod"), 0);
}

#[test]
fn a_partial_function_at_the_root_under_a_negation_and_as_an_index() {
    assert_same(&values_model("partial", 3), &["table", "regular", "mdd"]);
    let root_only = "function var int: f(var int: a, var int: b) :: presolve(autotable) = a mod b;
        var -2..2: x; var -1..2: y; constraint f(x, y) != 1 /\\ f(y, x) >= 0;";
    assert_same(root_only, &["auto"]);
}

#[test]
fn a_declared_domain_and_a_constraint_of_a_let_make_a_function_partial() {
    assert_same(
        "function var 1..3: f(var int: a) :: presolve(autotable) =
           let { constraint a != 1 } in a * a mod 5;
         var 0..6: x; var bool: b; constraint b <-> f(x) != 2; constraint f(6 - x) = 1 \\/ x < 3;",
        &["auto"],
    );
}

#[test]
fn enums_arrays_and_sets() {
    assert_same(&values_model("colour", 8), &["auto", "regular"]);
    assert_same(
        "enum Colour = {Red, Green, Blue};
         function var set of Colour: others(var Colour: a, var bool: all) :: presolve(autotable) =
           if all then Colour else Colour diff {a} endif;
         function array[Colour] of var bool: flags(var set of Colour: s) :: presolve(autotable) =
           array1d(Colour, [c in s | c in Colour]);
         var Colour: p; var bool: b; var set of Colour: s;
         constraint s subset others(p, b) /\\ (flags(s)[Green] \\/ p = Red);",
        &["auto"],
    );
}

#[test]
fn tuples_and_records() {
    let folder = Folder::with(
        "function tuple(var int, var bool): split(var int: a) :: presolve(autotable) =
           (a div 2, a mod 2 = 1);
         function record(var int: low, array[1..2] of var int: both): order(var int: a, var int: b)
           :: presolve(autotable) = (low: min(a, b), both: [a * b, 6 div b]);
         var 0..5: x; var 0..3: y;
         constraint split(x).2 \\/ order(x, y).both[2] > split(x).1 + order(x, y).low;",
    );
    let folder = folder.on_newer_minizinc();
    folder.assert_tabled_and_same([String::new()]);
}

#[test]
fn a_total_function_of_one_argument_is_an_element() {
    let folder = assert_same(
        "function var int: f(var int: a) :: presolve(autotable) = a * a mod 7 - 3;
         array[1..2] of var {-3, -1, 0, 2, 4}: x; constraint f(x[1]) < f(x[2]) xor x[1] = 0;
         output [\"\\(x) \\(f(x[1]))\"];",
        &["auto"],
    );
    assert_eq!(folder.relations()[0]["emit"], "element");
    assert_eq!(constraints(&folder.flatzinc(), "array_int_element"), 2);
}

#[test]
fn a_total_function_of_two_arguments_is_one_without_a_native_table() {
    let model = "function var int: f(var int: a, var int: b) :: presolve(autotable) = a * b mod 5;
        var -1..3: x; var 2..4: y; constraint f(x, y) != 2;";
    let mut folder = Folder::with(model);
    folder.solver = "gecode";
    assert_eq!(folder.compile("model.mzn")[0]["emit"], "element");
    let found = folder.search().run.all_solutions();
    assert_eq!(found, folder.reference_run(model).all_solutions());
}

#[test]
fn a_result_is_not_bounded_by_what_the_calls_make_of_it() {
    assert_same(
        "function var int: add(var int: a, var int: b) :: presolve(autotable) = a + b;
         var 1..2: low; var 5..6: high; var 1..6: u; var 1..6: v;
         constraint low + high <= 7 /\\ add(low, high) > 0 /\\ add(u, v) mod 5 = 2;",
        &["auto"],
    );
}

#[test]
fn fixed_arguments_top_level_variables_and_a_name_on_the_command_line() {
    let model = "array[1..3] of var 1..3: x; int: result = 2;
        function var int: gap(int: i) = abs(x[i] - x[i + 1]) * result;
        constraint gap(1) + gap(2) = 4;";
    let folder = Folder::with(model);
    folder.assert_tabled_and_same(["--predicate gap".to_owned()]);
    assert_eq!(folder.relations().len(), 2);
    let listed = folder.mddc("inspect model.mzn --predicate gap --relation 2 --tuples 1");
    assert_eq!(listed.ok().stdout, "result_,x[1],x[2]\n0,1,1\n");
}

#[test]
fn a_function_with_a_choice_is_tabled_only_at_the_root() {
    let root = "function var int: root(var int: a) :: presolve(autotable) =
          let { var -3..3: r; constraint r * r = a } in r;
        var 0..9: x; var -3..3: y;";
    assert_same(&format!("{root} constraint y = root(x);"), &["auto"]);
    assert_kept(
        &format!("{root} constraint y = root(x) \\/ y = 3;"),
        "several results",
    );
}

#[test]
fn what_has_no_result_to_table_is_kept() {
    assert_kept(
        "function int: f(int: a) :: presolve(autotable) = a + 1; var 1..3: x; constraint x < f(1);",
        "its result is no variable",
    );
    assert_kept(
        "function var int: f(var int: a) :: presolve(autotable) = let { constraint a * a = 5 } in a;
         var 1..3: x; constraint x = 2 \\/ f(x) = 1;",
        "undefined for all",
    );
}
