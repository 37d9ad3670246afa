//! Regrets: the tables that bound an objective.

use serde_json::Value;

use crate::harness::{Folder, assert_has, assert_lacks, text_of};

/// Prices for neighbours in a row of `n`, of which each is cheap alone. The goal is on line 5.
const ROW: &str = "int: n; array[1..n] of var 0..3: x;
array[0..3, 0..3] of int: price = array2d(0..3, 0..3, [9, 0, 7, 8, 6, 9, 5, 7, 4, 8, 9, 6, 7, 3, 8, 9]);
constraint forall(i in 2..n)(x[i] + x[i - 1] != i mod 5 + 2);
function var int: step(int: i) = price[x[i - 1], x[i]] + (i mod 3) * x[i];
";
const SEARCH: &str = "solve :: int_search(x, input_order, indomain_max)";

/// The optimum of [`ROW`], by dynamic programming.
fn cheapest(n: usize) -> usize {
    let price = [[9, 0, 7, 8], [6, 9, 5, 7], [4, 8, 9, 6], [7, 3, 8, 9]];
    let mut best = [0; 4];
    for i in 2..=n {
        best = [0, 1, 2, 3].map(|to| {
            let allowed = (0..4).filter(|from| from + to != i % 5 + 2);
            let totals = allowed.map(|from| best[from] + price[from][to]);
            totals.min().unwrap() + i % 3 * to
        });
    }
    best.into_iter().min().unwrap()
}

/// The report's entry for the objective, if it got regrets. All solutions have to stay.
#[track_caller]
fn regrets(model: &str) -> Option<Value> {
    let folder = Folder::with(model);
    folder.flatten();
    let mut relations = folder.presolve("model.fzn").into_iter();
    let entry = relations.find(|entry| entry["predicate"] == "objective");
    assert_eq!(
        folder.read("out.fzn").contains("mddc_regret"),
        entry.is_some()
    );
    folder.drop_objective("model.fzn");
    folder.drop_objective("out.fzn");
    folder.assert_same_flat_solutions();
    entry
}

#[track_caller]
fn assert_bounded_by(model: &str, optimum: i64) {
    let entry = regrets(model).expect("the objective got regrets");
    let why = text_of(&entry, "why");
    assert!(why.ends_with(&format!(" to {optimum}")), "{why}");
}

#[test]
fn a_row_that_is_too_long_to_search_is_proved() {
    let goal = format!("var int: total = sum(i in 2..n)(step(i));\n{SEARCH} minimize total;");
    let folder = Folder::with(&format!("{ROW}{goal} n = 80; output [show(total)];"));
    let solved = folder.mddc("solve model.mzn --auto --solver gecodenative -- -t 20000");
    let solved = solved.ok();
    assert_has(
        &solved.stdout,
        &format!("{}\n----------\n==========", cheapest(80)),
    );
    assert_has(&solved.stderr, "the objective in ");
    let suggested = folder.mddc("suggest model.mzn --solver gecodenative").ok();
    assert_has(&suggested.stdout, "model.mzn, line 5, the objective in ");
}

#[test]
fn the_objective_may_be_added_up_in_any_way() {
    let least = cheapest(6) as i64;
    let all = "sum(i in 2..n)(step(i))";
    let halves = "var int: a = sum(i in 2..4)(step(i)); var int: b = sum(i in 5..n)(step(i));";
    for (goal, optimum) in [
        (format!("{SEARCH} minimize {all};"), least),
        (format!("{SEARCH} maximize 7 - {all};"), 7 - least),
        (
            format!("{halves} output [show([a, b] ++ x)]; {SEARCH} minimize a + b;"),
            least,
        ),
        (
            format!("var 0..30: t; constraint 3 * t >= {all}; {SEARCH} minimize t;"),
            (least + 2) / 3,
        ),
        (
            format!("var -200..0: t; constraint 2 * t + 4 * {all} = 0; {SEARCH} maximize t;"),
            -2 * least,
        ),
    ] {
        assert_bounded_by(&format!("{ROW}{goal} n = 6;"), optimum);
    }
}

#[test]
fn costs_may_be_columns_of_the_models_own_tables() {
    // A row comes twice, and another lies outside the domains.
    let model = "include \"table.mzn\";
        array[0..5] of var 1..2: x; array[1..5] of var 0..50: cost;
        constraint forall(i in 1..5)(table([x[i - 1], x[i], cost[i]],
          [| 1, 1, 9 | 1, 2, 0 | 2, 1, 20 | 2, 2, 8 | 2, 2, 8 | 3, 1, 0 |]));
        solve minimize sum(cost);";
    assert_bounded_by(model, 32);
}

#[test]
fn a_bound_that_is_far_from_the_optimum_is_not_posted() {
    // The long sum, which no table holds, decides the optimum.
    let model = "array[1..14] of var 0..1: x;
        constraint forall(i in 1..7)(x[2 * i - 1] + x[2 * i] <= 1);
        solve maximize sum(x);";
    assert_bounded_by(model, 7);
    let limited = format!("{model} constraint sum(i in 1..14)((i + 9) * x[i]) <= 45;");
    assert_eq!(regrets(&limited), None);
}

#[test]
fn nothing_is_posted_beside_a_constraint_that_mddc_does_not_know() {
    let goal = format!("{SEARCH} minimize sum(i in 2..n)(step(i));");
    let unknown = "var set of 0..3: used; constraint x[1] in used;";
    let folder = Folder::with(&format!("{ROW}{goal}{unknown} n = 6;"));
    folder.presolve("model.mzn");
    assert_lacks(&folder.read("out.fzn"), "mddc_regret");
}

/// [`ROW`] with a goal, and with a solver's own constraint on some other variables.
fn row_beside(declaration: &str, call: &str) -> String {
    format!(
        "{ROW} n = 6; array[0..3] of var 0..3: y; predicate {declaration}; constraint {call};
         var int: total = sum(i in 2..n)(step(i));\n{SEARCH} minimize total;"
    )
}

#[test]
fn a_solvers_own_globals_leave_the_bound_on() {
    let circuit = "gecode_circuit(int: first, array[int] of var int: y)";
    let precede = "gecode_precede(array[int] of var int: y, int: s, int: t)";
    for (declaration, call) in [
        (circuit, "gecode_circuit(0, y)"),
        (precede, "gecode_precede(y, 3, 0)"),
    ] {
        assert_bounded_by(&row_beside(declaration, call), cheapest(6) as i64);
    }
    for (name, is_known) in [("ortools_table_int", true), ("unheard_of", false)] {
        let declaration = format!("{name}(array[int] of var int: y, array[int] of int: cells)");
        let folder = Folder::with(&row_beside(
            &declaration,
            &format!("{name}(y, [1, 0, 3, 3])"),
        ));
        folder.presolve("model.mzn");
        assert_eq!(folder.read("out.fzn").contains("mddc_regret"), is_known);
    }
}
