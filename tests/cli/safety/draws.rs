//! Each run of MiniZinc draws other random numbers.

use super::{assert_kept, assert_tabled};

/// `p` with this body, after some declarations.
fn model(declarations: &str, body: &str) -> String {
    format!(
        "{declarations} var 1..4: i; var 1..50: c;
         predicate p(var int: a, var int: b) :: presolve(autotable) = {body};
         constraint p(i, c);"
    )
}

#[test]
fn a_draw_reaches_a_body_through_parameters_helpers_and_types() {
    for (declarations, body) in [
        (
            "array[1..4] of int: w = [uniform(1, 50) | i in 1..4];",
            "b = w[a]",
        ),
        (
            "int: k; k = f(); int: w = k + 1; function int: f() = 1 `uniform` 9;",
            "b = a + w",
        ),
        ("var 1..uniform(2, 9): w;", "b = a + w"),
        (
            "set of int: w = 1..poisson(3) + 1; test ok(int: v) = v in w;",
            "ok(2) \\/ a = b",
        ),
    ] {
        assert_kept(&model(declarations, body), "it depends on `w`, for which");
    }
}

#[test]
fn a_draw_in_the_body_or_in_a_declaration_that_narrows_what_it_reads() {
    assert_kept(
        &model("", "a < b + tdistribution(2)"),
        "calls `tdistribution`",
    );
    let narrowed = "var 1..9: g; var 1..uniform(2, 9): h = g;";
    assert_kept(
        &model(narrowed, "g < 5 /\\ a < b"),
        "the declaration of `h`",
    );
}

#[test]
fn a_draw_that_the_body_does_not_reach_is_harmless() {
    let declarations =
        "int: w = uniform(1, 9); function int: binomial(int: n) = n * (n - 1) div 2;";
    assert_tabled(&model(declarations, "b = a * binomial(4)"));
}
