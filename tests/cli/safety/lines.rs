//! A predicate that is asked for and not tabled gets a line with the true reason.

use super::assert_kept;
use crate::harness::Folder;

const P: &str = "predicate p(var 1..3: a, var 1..3: b) :: presolve(autotable) = a * b mod 3 = 1;
     var 1..3: x; var 1..3: y; var bool: t;";

#[test]
fn a_predicate_without_calls_says_why_it_has_none() {
    for (rest, reason) in [
        ("", "the model never calls it"),
        (
            "constraint forall(i in 1..0)(p(x, y));",
            "no call of it comes up",
        ),
        (
            "predicate p_reif(var 1..3: a, var 1..3: b, var bool: r) = r <-> a = b;
             constraint t <-> p(x, y);",
            "takes the model's `p_reif`",
        ),
        (
            "predicate q(var int: a) :: presolve(autotable) = p(a, a); constraint q(x);",
            "its calls in `q` are a part of that relation",
        ),
        ("constraint p(x, y); constraint 1 > 2;", "unsatisfiable"),
    ] {
        let run = Folder::with(&format!("{P} {rest}")).mddc("model.mzn -o out.mzn --strict");
        run.ends(0, &["model.mzn:1: ", "`p`", reason]);
    }
}

#[test]
fn a_reason_has_no_generated_name() {
    // The probe has no function that describes a set of floats, and MiniZinc says so by its name.
    assert_kept(
        "predicate p(var int: a, var int: b, set of float: s) :: presolve(autotable) =
           a < b \\/ 0.5 in s;
         var 1..3: x; var 1..3: y; constraint p(x, y, 0.0..0.2);",
        "when mddc marks its calls",
    );
}
