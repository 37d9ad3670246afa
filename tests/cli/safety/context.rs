//! Bodies for which MiniZinc picks among several definitions, or calls one that they do not name.

use super::{assert_kept, assert_tabled};

#[test]
fn an_operator_with_a_word_for_a_name_reads_a_top_level_variable() {
    for operator in ["div", "union"] {
        assert_tabled(&format!(
            "var 0..2: g; var bool: x; var bool: y;
             function var int: '{operator}'(var bool: a, var bool: b) = a + b + g;
             predicate p(var bool: a, var bool: b) :: presolve(autotable) = (a {operator} b) = 2;
             constraint p(x, y);"
        ));
    }
}

#[test]
fn a_fixed_argument_gets_the_overload_for_fixed_values() {
    assert_tabled(
        "function var int: f(var int: v) = v; function int: f(int: v) = v + 1;
         predicate p(var int: a, var int: b) :: presolve(autotable) = b = f(a);
         var 1..3: x; var 1..4: y; var 1..4: z;
         constraint p(x, y) /\\ p(2, z);",
    );
}

#[test]
fn a_helper_with_a_reified_definition_of_its_own() {
    let model = "predicate h(var int: a, var int: b) = a * b mod 3 = 1;
         predicate h_reif(var int: a, var int: b, var bool: r) = r <-> a = b;
         predicate p(var int: a, var int: b) :: presolve(autotable) = h(a, b) /\\ a + b > 2;
         var 1..4: x; var 1..4: y; var bool: t;";
    assert_tabled(&format!("{model} constraint p(x, y);"));
    assert_kept(
        &format!("{model} constraint t <-> p(x, y);"),
        "takes `h_reif` for `h`",
    );
    // The call at the root has a relation of its own, and shares `h(x, y)` with the reified one.
    let wider = model.replace(
        "var int: b) :: presolve",
        "var int: b, var int: c) :: presolve",
    );
    assert_kept(
        &format!("{wider} constraint p(x, y, x + x) \\/ t; constraint p(x, y, y);"),
        "takes `h_reif` for `h`",
    );
}

#[test]
fn a_function_that_is_not_known_to_be_pure() {
    let model = "var 1..3: x; var 1..3: y;
         predicate p(var int: a, var int: b) :: presolve(autotable) =
           if TEST then a < b else a > b endif;
         constraint p(x, y);";
    for (test, cause) in [
        ("mzn_in_root_context(a)", "calls `mzn_in_root_context`"),
        ("string_length(file_path()) > 9", "calls `file_path`"),
        ("a `is_same` b", "calls `is_same`"),
        ("show(a) = \"1\"", "a string of a variable"),
    ] {
        assert_kept(&model.replace("TEST", test), cause);
    }
}

#[test]
fn a_local_that_is_seen_from_outside() {
    assert_kept(
        "function var int: pick(var int: v) = let { var 0..1: t } in t;
         predicate p(var int: a, var int: b) :: presolve(autotable) = a + pick(a) = b;
         var 1..3: x; var 1..3: y; constraint p(x, y) /\\ pick(x) = 1;",
        "nothing in its helper `pick` defines the local `t`",
    );
    assert_kept(
        "predicate p(var int: a) :: presolve(autotable) = let { var 0..3: t :: output } in t < a;
         var 1..3: x; constraint p(x);",
        "the annotation `output`",
    );
}

#[test]
fn constructors_annotations_and_messages_are_no_unknown_functions() {
    assert_tabled(
        "enum A = {U, V}; enum B = {W} ++ Of(A); var A: x; var B: y;
         predicate p(var A: a, var B: b) :: presolve(autotable) =
           assert(true, \"\\(a)\", (b = Of(a) \\/ not (b > W)) :: mzn_expression_name(\"n\"));
         constraint p(x, y);",
    );
}
