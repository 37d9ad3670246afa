//! Counting models that have floats, or variables without a bound.

use crate::formats::with_files;
use crate::harness::Folder;

#[test]
fn a_budget_in_floats_and_a_free_objective_are_no_obstacle() {
    let folder = with_files();
    assert_eq!(folder.printed("count float_budget.mzn"), "19");
    assert_eq!(folder.printed("count free_objective.mzn"), "64");
}

/// A constraint on `x` and `y` in `0..9`, with the same in integers.
type Case = (&'static str, fn(i64, i64) -> bool);

#[track_caller]
fn assert_tuples(mut folder: Folder, cases: &[Case]) {
    let minizinc = std::mem::take(&mut folder.minizinc);
    for (text, holds) in cases {
        let model = format!("var 0..9: x; var 0..9: y; {text}; output [\"\\(x) \\(y)\"];");
        folder.write("model.mzn", model);
        let pairs = (0..100)
            .map(|it| (it / 10, it % 10))
            .filter(|&(x, y)| holds(x, y));
        let expected = String::from_iter(pairs.map(|(x, y)| format!("\n{x},{y}")));
        let line = format!(
            "inspect model.mzn --whole --order arguments --tuples 100 --minizinc {minizinc}"
        );
        assert_eq!(folder.printed(&line), format!("x,y{expected}"), "{text}");
    }
}

const FLOATS: [Case; 19] = [
    ("constraint 0.1 * x + 0.2 * y <= 0.6", |x, y| x + 2 * y <= 6),
    ("constraint 0.1 * x + 0.2 * y < 0.6", |x, y| x + 2 * y < 6),
    ("constraint x / 3.0 + y / 7.0 = 2.0", |x, y| {
        7 * x + 3 * y == 42
    }),
    ("constraint 0.1 * x + 100.0 != 100.3 + 0.1 * y", |x, y| {
        x != 3 + y
    }),
    ("var 0.25..0.7: f = 0.1 * x - 0.05 * y", |x, y| {
        (5..=14).contains(&(2 * x - y))
    }),
    ("constraint 0.5 * x > 3.0 xor 1.5 * y <= 4.5", |x, y| {
        (x > 6) != (y <= 3)
    }),
    (
        "constraint (0.5 * x - 1.0) * (0.1 * y - 0.4) >= 0.6",
        |x, y| (x - 2) * (y - 4) >= 12,
    ),
    (
        "constraint max(0.3 * x, abs(0.2 * y - 1.0)) <= min([0.6, 0.1 * y])",
        |x, y| (3 * x).max((2 * y - 10).abs()) <= y.min(6),
    ),
    ("constraint [1.5, 0.25, 2.0][x] * y < 6.0", |x, y| {
        (1..=3).contains(&x) && [6, 1, 8][x as usize - 1] * y < 24
    }),
    (
        "var float: f = if x < 3 then 1.5 elseif x < 6 then 0.5 * y else 0.25 endif; constraint f > 1.0",
        |x, y| x < 3 || (x < 6 && y > 2),
    ),
    (
        "var float: f; constraint (x > y -> f = 0.5) /\\ (x <= y -> f = 0.1 * y) /\\ f < 0.45",
        |x, y| x <= y && y < 5,
    ),
    ("constraint x / (y + 1.0) >= 1.5", |x, y| {
        2 * x >= 3 * (y + 1)
    }),
    ("constraint sqrt(x * x + y * y) <= 5.0", |x, y| {
        x * x + y * y <= 25
    }),
    (
        "constraint sqrt(int2float(x)) + sqrt(int2float(x)) = sqrt(int2float(y))",
        |x, y| 4 * x == y,
    ),
    ("constraint 3.141592653589793 * x <= y", |x, y| {
        314_159 * x <= 100_000 * y
    }),
    (
        "var float: z; constraint z >= 0.5 * x /\\ x < y; solve minimize z",
        |x, y| x < y,
    ),
    ("constraint abs(0.1 * x - 0.1 * y) != 0.2", |x, y| {
        (x - y).abs() != 2
    }),
    (
        "var float: f = 0.1 * x; constraint :: \"ends\" f != 0.9 /\\ f != 0.0 /\\ (x != y) != (y != 3)",
        |x, y| x % 9 != 0 && (x != y) != (y != 3),
    ),
    (
        "predicate p(var float: f) = forall(i in 1..3 where i != 2)(f != i / 2); constraint p(max(0.5 * x, 0.25 * y))",
        |x, y| ![2, 6].contains(&(2 * x).max(y)),
    ),
];

#[test]
fn floats_that_the_integers_determine_are_exact() {
    assert_tuples(Folder::new(), &FLOATS);
}

#[test]
fn newer_minizinc_flattens_floats_to_the_same_tuples() {
    let cases = [7, 9, 12, 16].map(|case| FLOATS[case]);
    assert_tuples(Folder::new().on_newer_minizinc(), &cases);
}

#[test]
fn a_variable_without_a_bound_counts_if_some_value_of_it_fits() {
    assert_tuples(
        Folder::new(),
        &[
            (
                "var int: s; var int: t; constraint s >= x /\\ t > 2 * s + y /\\ x < y; solve minimize t",
                |x, y| x < y,
            ),
            (
                "var int: s; var int: cost = 3 * s + y; constraint s <= x /\\ s != y; solve maximize cost",
                |_, _| true,
            ),
            (
                "var int: s; constraint x > 4 -> s >= y; constraint y > 4 -> s < x; solve minimize s",
                |x, y| x <= 4 || y <= 4 || y < x,
            ),
            (
                "var int: s; constraint s >= x /\\ s <= y - 2; solve minimize s",
                |x, y| x <= y - 2,
            ),
            (
                "var int: s; var int: t; constraint s >= 0 /\\ t = 2 * s /\\ t = x; solve minimize t",
                |x, _| x % 2 == 0,
            ),
        ],
    );
}

#[test]
fn an_endless_objective_is_no_column_and_any_other_endless_variable_is_refused() {
    let model = "var 1..4: x; var int: span; constraint span >= x;";
    let run = Folder::with(&format!("{model} solve minimize span;")).mddc("count model.mzn");
    assert_eq!(run.ends(0, &["`span` has no bound"]).stdout, "4\n");
    Folder::with(model)
        .mddc("count model.mzn")
        .ends(1, &["no finite domain"]);
}

#[test]
fn a_float_that_is_shown_is_a_column() {
    let folder = Folder::with(
        "var 1..2: n; var float: price; var float: third;
         constraint price = 1.25 * n + 0.5 /\\ third = n / 3.0;",
    );
    let listed =
        folder.printed("inspect model.mzn --whole --given price>1 --order arguments --tuples 9");
    assert_eq!(
        listed,
        "n,price,third\n1,1.75,0.333333333333\n2,3.00,0.666666666667"
    );
}

#[test]
fn a_float_that_is_left_open_is_refused() {
    for constraint in [
        "f >= 0.1 * x /\\ f * f < 0.5",
        "x > 1 -> f = 0.5",
        "x > 1 -> f = 0.5; constraint x < 1 -> f = 0.25",
    ] {
        let folder = Folder::with(&format!(
            "var 0..3: x; var 0.0..1.0: f; constraint {constraint};"
        ));
        folder
            .mddc("count model.mzn")
            .ends(1, &["its integers do not determine"]);
    }
    let folder = Folder::with("var 0..60: x; constraint exp(int2float(x)) <= 3.0 \\/ x > 50;");
    folder
        .mddc("count model.mzn")
        .ends(1, &["differ too much in size"]);
}
