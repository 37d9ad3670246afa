//! Bodies that can tell their caller's types.

use super::{assert_kept, assert_tabled};

/// A generic `p` that orders its arguments by `test`.
fn generic(helpers: &str, test: &str) -> String {
    format!(
        "enum C = {{R, G, B}}; var C: x; var C: y; {helpers}
         predicate p(var $$E: a, var $$E: b, $$E: k) :: presolve(autotable) =
           if {test} then a < b else a > b endif;
         constraint p(x, y, G);"
    )
}

#[test]
fn an_enum_shows_in_strings_open_ranges_and_overloads() {
    assert_kept(&generic("", "\"\\(k)\" = \"G\""), "makes a string");
    assert_kept(&generic("", "format(k) = \"G\""), "makes a string");
    assert_kept(&generic("", "card(..k) = 2"), "an open end");
    assert_kept(&generic("", "card(k<..) = 1"), "an open end");
    let overloads = "test f(int: v) = false; test f(bool: v) = true;";
    assert_kept(&generic(overloads, "f(k)"), "the overloaded `f`");
}

#[test]
fn a_closed_range_and_a_message_do_not_show_it() {
    assert_tabled(&generic("", "assert(true, \"\\(k)\", card(k..k) = 1)"));
}

#[test]
fn a_generic_predicate_may_not_read_a_top_level_variable() {
    let helper = "var 1..3: z; predicate small(var int: v) = v < z;";
    let model = generic(helper, "small(a)");
    assert_kept(&model, "reads the top-level variable `z`");
}

#[test]
fn nor_may_a_generic_caller_of_a_predicate_with_enums() {
    let model = "enum C = {R, G, B}; var C: e; array[1..2] of var 0..2: x;
        predicate p(array[int] of var int: a, var C: c) :: presolve(autotable) = sum(a) <= 2;
        predicate q(array[$X] of var int: a) = p(array1d(a), e);
        constraint q(x);";
    assert_kept(model, "its caller `q` has a type variable and reads");
    assert_tabled(&model.replace("$X", "int"));
}

/// `p` on two arrays with different index sets.
fn any_index(body: &str) -> String {
    format!(
        "array[1..2] of var 1..3: x; array[0..1] of var 1..3: y;
         test agree(array[$Y] of var int: u, array[$Y] of var int: v) = index_sets_agree(u, v);
         function var int: total(array[$Y] of var int: u) = sum(u);
         predicate p(array[$X] of var int: a, array[$X] of var int: b) :: presolve(autotable) =
           {body};
         constraint p(x, y);"
    )
}

#[test]
fn the_index_sets_of_an_array_of_any_dimensions() {
    let cause = "may depend on the index sets";
    assert_kept(
        &any_index("index_sets_agree(a, b) -> sum(a) = sum(b)"),
        cause,
    );
    assert_kept(&any_index("agree(a, b) -> sum(a) = sum(b)"), cause);
    assert_tabled(&any_index(
        "total(a) = array1d(b)[1] + sum(e in b)(e mod 2)",
    ));
}

#[test]
fn fixed_arguments_at_the_ends_of_their_types() {
    assert_tabled(
        "predicate p(var int: a, var int: b, float: f) :: presolve(autotable) =
           if f > 0.0 then a < b else a > b endif;
         var 1..3: x; var 1..3: y; constraint p(x, y, 2.3e-308);",
    );
    assert_kept(
        "predicate p(var int: a, set of int: s) :: presolve(autotable) = a * a != min(s);
         var 1..3: x; constraint p(x, {4, 9223372036854775807});",
        "`s` has a member past 2^62",
    );
}
