//! What MiniZinc accepts is tabled, however it is spelled.

use crate::harness::{Folder, assert_has, text_of};

#[track_caller]
fn assert_tabled(folder: &Folder) {
    folder.assert_tabled_and_same([String::new()]);
}

#[test]
fn documentation_comments() {
    let folder = Folder::with(
        r#"/*** @groupdef all The whole model */
        include "part.mzn";
        /** first */ % and /** no more
        var 1..3: x;
        /** second */ /* plain */
        var 1..3: y;
        /*** another group */
        /**/ still a comment; */
        var 1..2: z;
        /** a predicate */
        predicate p(var int: a, var int: b) :: presolve(autotable) = a + k <= b;
        constraint p(x, y);
        /*** the goal */ solve satisfy"#,
    );
    folder.write("part.mzn", "/** a parameter */ int: k = 1;");
    assert_tabled(&folder);
}

#[test]
fn double_equals_in_every_definition() {
    let mut folder = Folder::with(
        "int: n == 3; int: m; int: k; opt int: o == 1; opt int: q; q == 2; k == 1; enum E == {A, B};
        function var int: twice(var int: a) == 2 * a;
        var 1..n: x; var 1..m: y; var E: e; var int: sum == x + y;
        predicate p(var int: a, var E: b) :: presolve(autotable) == twice(a) + k == y + b;
        constraint p(x, e);
        solve satisfy;",
    );
    folder.write("data.dzn", "m == 5;");
    folder.reference = "gecodenative data.dzn";
    folder.assert_tabled_and_same(["data.dzn".to_owned()]);
}

#[test]
fn an_annotation_is_a_fixed_argument() {
    let folder = Folder::with(
        r#"annotation strict; annotation level(int: k); ann: chosen = level(2);
        predicate p(var 0..3: a, var 0..3: b, ann: how) :: presolve(autotable) =
          (a = (b * b) mod 3) :: how;
        predicate q(var 0..3: a, var 0..3: b, array[int] of ann: all) :: presolve(autotable) =
          if show(all[1]) = "strict" then a < b else a <= b endif;
        array[1..6] of var 0..3: x;
        constraint p(x[1], x[2], domain_propagation) /\ p(x[3], x[4], chosen);
        constraint q(x[1], x[5], [strict, chosen]) /\ q(x[6], x[3], [level(1), strict]);
        solve satisfy;"#,
    );
    assert_tabled(&folder);
}

#[test]
fn a_predicate_that_sees_the_annotations_of_its_calls_is_kept() {
    let folder = Folder::with(
        "annotation strict;
        predicate p(var int: a, var int: b) ann: all :: presolve(autotable) =
          a + length(all) <= b;
        var 1..3: x; var 1..3: y;
        constraint p(x, y) :: strict;",
    );
    let relations = folder.compile("model.mzn");
    assert_has(
        text_of(&relations[0], "reason"),
        "the annotations of each call",
    );
}

#[test]
fn what_a_model_prints_is_not_taken_for_flatzinc() {
    let folder = Folder::with(
        r#"int: n = trace_stdout("reading\n", 3);
        predicate p(var 1..n: a, var 1..n: b) :: presolve(autotable) =
          trace_stdout("", trace("posting\n", (a * b) mod 3 = 1));
        predicate q(var 1..n: a, var 1..n: b) :: presolve(autotable) =
          trace_stdout("constraint false;\n", a <= b);
        var 1..n: x; var 1..n: y;
        constraint p(x, y) /\ q(x, y);
        solve satisfy;"#,
    );
    folder.compile("model.mzn --strict");
    let search = folder.search();
    assert_eq!(search.calls.doubt(&folder.tabled_predicates()), None);
    let solutions = "x = 1;\ny = 1;\n----------\nx = 2;\ny = 2;\n----------\n==========\n";
    assert_eq!(search.run.stdout, format!("reading\n{solutions}"));
}

#[test]
fn an_include_of_the_solvers_own_leaves_the_standard_globals() {
    let mut folder = Folder::with(
        r#"include "gecode.mzn"; include "inverse.mzn";
        array[1..3] of var 1..3: x; array[1..3] of var 1..3: y;
        predicate p(array[int] of var int: a, array[int] of var int: b) :: presolve(autotable) =
          inverse(a, b) /\ max(a[1], b[2]) = 2;
        constraint p(x, y);
        solve :: int_search(x, afc_max, indomain_min) satisfy;"#,
    );
    folder.solver = "gecode";
    folder.reference = "gecode";
    folder.assert_tabled_and_same(["--emit=mdd".to_owned()]);
}

/// One model, since each run of this MiniZinc takes a second.
#[test]
fn the_types_and_arguments_of_a_newer_minizinc() {
    let model = "
        type Joined = record(int: w) ++ record(var 1..2: v);
        type Pair = tuple(var 1..2) ++ tuple(int);
        array[int] of int: none = [];
        var set(2) of 1..3: s; var 1..2: v; var 0..3: z;
        array[i in 1..2] of var 0..i: steps;
        array[1..2] of array[1..2] of var 1..2: nested;
        predicate p(
          Joined: joined, Pair: pair, var bool, array[int] of array[int] of var int: rows,
          array[int] of array[int] of int: weights, array[1..infinity] of var 0..3: open, int: k = 2
        ) :: presolve(autotable) =
          joined.v * pair.1 + joined.w + pair.2 + k > sum(open) + weights[2][2] /\\
          rows[1][2] < rows[2][1] /\\ rows[1][1] in s;
        constraint p((w: 1, v: v), (nested[2][2], -1), v = 1, nested, [[1], [2, 3]], [z]);
        constraint p((w: 2, v: v), (1, 0), true, nested, [none, [2, 1]], [z, steps[2]], k: 1);
        solve satisfy;";
    assert_tabled(&Folder::with(model).on_newer_minizinc());
}

#[test]
fn a_character_from_a_word_processor_is_named() {
    for (item, cause) in [
        ("var\u{a0}1..3: x;", "U+00A0"),
        ("var 1..3: größe;", "write `'größe'`"),
        ("output [“x”];", "typographic quote"),
    ] {
        let folder = Folder::with(&format!("% In a comment, “größe” is fine.\n{item}"));
        folder.mddc("model.mzn").ends(1, &["model.mzn:2", cause]);
    }
}

#[test]
fn the_default_output_keeps_its_order_when_a_body_reads_variables_below_it() {
    let model = "
        predicate p(var int: k) :: presolve(autotable) = c * k + a > b;
        var 1..3: a; var 1..3: b; var 1..3: c; var 1..2: d;
        constraint p(d);
        solve satisfy;";
    assert_tabled(&Folder::with(model));
}

#[test]
fn an_annotation_with_variables_in_it_keeps_the_body() {
    let folder = Folder::with(
        "predicate p(var int: a, ann: how) :: presolve(autotable) = (a * a > 1) :: how;
        var 1..3: x;
        constraint p(x, int_search([x], input_order, indomain_min));",
    );
    let relations = folder.compile("model.mzn");
    assert_has(
        text_of(&relations[0], "reason"),
        "`how` is an annotation with variables",
    );
}
