//! Bodies that ask about domains.

use super::{assert_kept, assert_tabled};

/// `p` with this body, called at the root, reified, and after a constraint that narrows `g`.
fn called(body: &str) -> String {
    format!(
        "var 1..5: g; var 1..4: x; var 0..5: y; var bool: t;
         function int: top(var int: v) = ub(v);
         predicate p(var int: a, var int: b) :: presolve(autotable) = {body};
         constraint g <= 3;
         constraint t <-> p(x, y);"
    )
}

#[test]
fn bounds_for_the_domain_of_a_local_are_tabled() {
    for body in [
        "let { var lb(a)..ub(a) + ub(b): s = a + b } in s mod 3 = 1",
        "let { int: hi = top(a); var 0..hi * hi: s = a * a } in assert(lb(a) > 0, \"\", s > b)",
        "exists(v in dom(a))(a = v /\\ b = v * v mod 5)",
    ] {
        assert_tabled(&called(body));
    }
}

#[test]
fn a_local_gets_the_bounds_that_a_top_level_variable_has_at_the_call() {
    assert_tabled(
        "var 1..5: g; var 1..5: x; var 1..5: y;
         predicate p(var int: a) :: presolve(autotable) = let { var lb(g)..ub(g): s } in s = a;
         constraint p(y); constraint g <= 3; constraint p(x);",
    );
}

#[test]
fn a_defined_local_does_not_mind_that_an_earlier_call_has_narrowed_its_argument() {
    assert_tabled(
        "var 1..5: x; var 1..5: y;
         predicate low(var int: a) :: presolve(autotable) = a * a < 10;
         predicate p(var int: a, var int: b) :: presolve(autotable) =
           let { var lb(a) - 1..ub(a) - 1: c = a - 1 } in c * c != b;
         constraint low(x); constraint p(x, y);",
    );
}

#[test]
fn a_helper_gets_them_too() {
    assert_tabled(
        "var 1..5: g; var 1..5: x;
         predicate low(var int: v) = let { var lb(g)..ub(g): s } in s = v;
         predicate p(var int: a) :: presolve(autotable) = low(a);
         constraint g <= 3; constraint p(x);",
    );
}

#[test]
fn a_reified_body_does_not_narrow_what_it_asks_about() {
    assert_kept(&called("a <= 3 /\\ b = ub(a)"), "`ub(a)`");
    assert_kept(
        "var 1..5: x; var 1..5: y; var bool: t;
         predicate p(var int: a, var int: b) :: presolve(autotable) =
           a <= 3 /\\ let { var lb(a)..ub(a): s } in s = b;
         constraint t -> p(x, y);",
        "in a reified call",
    );
}

#[test]
fn bounds_as_values_are_followed_through_locals_helpers_and_operators() {
    assert_kept(
        &called("let { int: k = lb(a + b) } in b = k"),
        "`lb(a + b)`",
    );
    assert_kept(
        &called("b = top(a)"),
        "its helper `top` computes with `ub(v)`",
    );
    assert_kept(&called("let { var dom(a): s = b } in s > 1"), "`dom(a)`");
    assert_kept(
        "function var bool: 'mod'(var bool: u, var int: v) = u /\\ v = ub(v);
         var 1..3: x; predicate p(var int: a) :: presolve(autotable) = true mod a;
         constraint p(x);",
        "its helper `mod`",
    );
}

#[test]
fn an_overload_does_not_hide_the_librarys_question() {
    assert_kept(
        "function int: ub(string: s) = 0;
         var 1..3: x; var 1..5: y; var 1..5: z;
         predicate p(var int: a, var int: b) :: presolve(autotable) = b + 1 = ub(a) \\/ a = b;
         constraint p(x, z) /\\ p(y, z);",
        "`ub(a)`",
    );
}

#[test]
fn a_bound_of_a_top_level_variable_is_the_one_at_the_call() {
    let model = "var 1..9: g; var 1..9: x; var 1..9: y;
         predicate p(var int: a, var int: b) :: presolve(autotable) = BODY;
         constraint g <= 3; constraint p(x, y);";
    assert_kept(&model.replace("BODY", "a + b = ub(g)"), "`ub(g)`");
    assert_tabled(&model.replace("BODY", "(a + b) mod ub(g) = 0"));
}

#[test]
fn a_parameter_may_take_a_bound_only_if_no_other_declaration_narrows_it() {
    let model = "var 1..9: g; int: k = ub(g); int: m = k + 1; var 1..9: x; var 1..9: y;
         predicate p(var int: a, var int: b) :: presolve(autotable) = a + b = m;
         constraint p(x, y);";
    assert_tabled(model);
    assert_kept(
        &format!("var 1..3: h = g; {model}"),
        "the declaration of `h`",
    );
}

#[test]
fn a_body_that_narrows_what_another_constraint_asks_about_is_kept() {
    let model = "var 1..5: x; var 1..5: y; var 1..5: z; var 1..5: other;
         predicate p(var int: a, var int: b) :: presolve(autotable) = a <= 3 /\\ a * b != 4;
         predicate at_top(var int: a, var int: b) = b = ub(a);
         constraint p(x, y);";
    assert_kept(
        &format!("{model} constraint z = ub(x);"),
        "model.mzn:4 computes with `ub(x)`",
    );
    assert_kept(
        &format!("{model} constraint at_top(x, z);"),
        "model.mzn:3 computes",
    );
    assert_tabled(&format!("{model} constraint z = ub(other);"));
}

#[test]
fn a_question_about_fixed_values_changes_nothing() {
    let folder = crate::harness::Folder::with(
        "array[1..3] of int: w = [3, 1, 2]; var 1..3: x; var 1..4: y; var 1..5: z;
         function set of int: dom(string: s) = {};
         predicate p(var int: a, var int: b) :: presolve(autotable) =
           a * b != ub_array(w) + sum(i in index_set(w))(lb(w[i]));
         constraint p(x, y) /\\ p(y, z);",
    );
    let relations = folder.compile("model.mzn");
    assert_eq!(relations.len(), 1);
    assert_eq!(relations[0]["strategy"], "instance");
    assert_eq!(relations[0]["status"], "tabled");
}
