//! What cannot be tabled keeps its body, and says why.

use serde_json::Value;

use crate::harness::{Folder, assert_has, text_of};

/// Checks that a predicate with `test` in its body keeps its solutions, and returns its relation.
fn membership(test: &str) -> Value {
    let model = format!(
        "predicate odd(var int: a) = (a mod a) in -2..2;
         predicate p(var -3..5: a, var bool: b) :: presolve(autotable(calls)) = (b <-> {test});
         array[1..2] of int: price = [1, 2];
         var -3..0: x; var -3..0: y; var bool: b; var bool: r;
         constraint r <-> p(x + y, b);
         solve satisfy;"
    );
    let folder = Folder::with(&model);
    let relation = folder.compile("model.mzn").remove(0);
    let reference = folder.reference_run(&model);
    assert_eq!(folder.difference(&reference), None, "{test}");
    relation
}

#[test]
fn a_membership_that_minizinc_miscompiles_keeps_its_body() {
    for test in [
        "(a mod a) in -2..2",
        "odd(a)",
        "price[a + 2] in 0..3",
        "{6 div a} subset -6..6",
    ] {
        let relation = membership(test);
        assert_eq!(relation["status"], "kept", "{test}");
        assert_has(text_of(&relation, "reason"), "miscompiles");
    }
}

#[test]
fn the_sum_of_an_array_is_suspect_only_if_the_model_has_a_sum_of_its_own() {
    let model = "predicate p(array[1..3] of var 0..2: a) :: presolve(autotable) = sum(a) in 2..3;
        array[1..3] of var 0..2: x;
        constraint p(x);";
    let own = "function var int: sum(var int: a) = a mod a;";
    for (items, is_suspect) in [("", false), (own, true)] {
        let folder = Folder::with(&format!("{model} {items}"));
        let run = folder.try_compile("model.mzn -v").ok();
        assert_eq!(run.stderr.contains("flattening it twice"), is_suspect);
        assert_eq!(folder.relations()[0]["tuples"], "13");
    }
}

#[test]
fn a_membership_that_minizinc_gets_right_is_tabled() {
    for test in [
        "a != 0 /\\ (a mod a) in -2..2",
        "a + 2 in index_set(price) /\\ price[a + 2] in 0..3",
        "price[a + 2] in 2..3",
        "(a mod 2) in -2..2",
    ] {
        assert_eq!(membership(test)["status"], "tabled", "{test}");
    }
}

/// What stops the tabling of `hard(var 1..3: a, PARAMETER)`, called as `hard(x, ARGUMENT)`.
struct Obstacle {
    parameter: &'static str,
    body: &'static str,
    argument: &'static str,
    /// A part of the reason that mddc must give.
    cause: &'static str,
}

/// Checks that `hard` is kept, and that `fine`, which it calls, is tabled all the same.
fn assert_kept(obstacle: Obstacle) {
    let Obstacle {
        parameter,
        body,
        argument,
        cause,
    } = obstacle;
    let model = format!(
        "predicate fine(var int: a, var int: b) :: presolve(autotable) = a * b != 2;
         predicate hard(var 1..3: a, {parameter}) :: presolve(autotable) =
           fine(a, a + 1) /\\ {body};
         var 1..3: x; var 1..3: y; var int: free;
         constraint hard(x, {argument});
         constraint free in 2..4;
         solve satisfy;"
    );
    let folder = Folder::with(&model);
    let relations = folder.compile("model.mzn");
    assert_eq!(relations[0]["status"], "tabled");
    assert_eq!(relations[1]["status"], "kept");
    assert_has(text_of(&relations[1], "reason"), cause);
    assert_eq!(folder.difference(&folder.reference_run(&model)), None);
    folder
        .mddc("model.mzn --strict -o strict.mzn")
        .ends(3, &["model.mzn:2: `hard` keeps its body", cause]);
    assert!(!folder.path("strict.mzn").exists());
}

#[test]
fn a_float_argument_that_the_body_does_not_define() {
    assert_kept(Obstacle {
        parameter: "var 0.0..2.0: f",
        body: "f <= a / 2",
        argument: "y / 2",
        cause: "float",
    });
}

#[test]
fn a_float_local_that_nothing_defines() {
    assert_kept(Obstacle {
        parameter: "var int: b",
        body: "let { var 0.0..2.0: f } in f >= a / 2 /\\ b > f",
        argument: "y",
        cause: "float",
    });
}

#[test]
fn an_argument_that_nothing_bounds() {
    assert_kept(Obstacle {
        parameter: "var int: b",
        body: "b > a",
        argument: "free",
        cause: "no finite domain",
    });
}

#[test]
fn an_order_on_sets() {
    assert_kept(Obstacle {
        parameter: "var set of 1..2: s",
        body: "s < {a}",
        argument: "{y} intersect 1..2",
        cause: "orders sets",
    });
}

#[test]
fn a_constraint_that_a_solver_may_ignore() {
    assert_kept(Obstacle {
        parameter: "var int: b",
        body: "symmetry_breaking_constraint(a < b)",
        argument: "y",
        cause: "symmetry_breaking_constraint",
    });
}
