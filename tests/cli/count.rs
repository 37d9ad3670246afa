//! `mddc count`, `inspect --whole` and `mddc combine`.

use crate::harness::Folder;

#[track_caller]
fn count(folder: &Folder, line: &str) -> String {
    let run = folder.mddc(&format!("count {line}")).ok();
    run.stdout.strip_suffix('\n').unwrap().to_owned()
}

#[test]
fn a_model_has_as_many_solutions_as_minizinc_prints() {
    for model in [
        "var 1..4: x; var 1..4: y; var bool: unused; constraint x < y;",
        "var 1..4: x; var 1..4: y; var int: s = x + y; output [\"\\(s)\"];",
        "var 1..4: x :: add_to_output; var 1..4: y; constraint x < y;",
        "enum E = {A, B, C}; var opt E: e; var set of E: s; constraint occurs(e) -> deopt(e) in s;",
        "array[1..2, 0..1] of var 0..2: m; var 1..9: x; constraint m[1, 0] = 2 /\\ sum(m) = 4;
         output [show(x) | x in m];",
        "var 1..3: x; constraint x > 5;",
        "var 1..3: x; var 1..3: y; constraint x = 2; constraint let { var 0..5: t } in t > y;",
    ] {
        let folder = Folder::with(model);
        let listed = folder.reference_run(model).all_solutions().len();
        assert_eq!(count(&folder, "model.mzn"), listed.to_string(), "{model}");
    }
}

#[test]
fn the_objective_is_ignored_and_the_count_is_exact() {
    let folder = Folder::with("int: n; array[1..n] of var 1..10: x; solve maximize sum(x);");
    let expected = format!("1{}", "0".repeat(40));
    assert_eq!(count(&folder, "model.mzn -D n=40"), expected);
}

#[test]
fn each_other_input() {
    let folder = Folder::new();
    folder.write("some.cnf", "p cnf 3 2\nc p show 1 2 0\n1 3 0\n2 -3 0\n");
    folder.write(
        "some.csv",
        "day;shift\r\n1;Night\r\n\r\n2;\"Off\"\r\n2; Off\r\n",
    );
    assert_eq!(count(&folder, "some.cnf"), "3");
    assert_eq!(count(&folder, "some.csv"), "2");
    assert_eq!(count(&folder, "@/tests/data/less.fzn"), "12");
    assert_eq!(count(&folder, "@/tests/data/relation-v1.json"), "12");
    let listed = folder.mddc("inspect some.csv --tuples 9").ok().stdout;
    assert_eq!(listed, "day,shift\n1,Night\n2,Off\n");
}

#[test]
fn a_models_solutions_are_sampled_with_their_names() {
    let folder = Folder::with("enum E = {A, B}; var E: e; var 1..3: x; constraint e = A -> x = 1;");
    let sampled = folder.mddc("inspect model.mzn --whole --sample 400").ok();
    for tuple in ["A,1", "B,1", "B,2", "B,3"] {
        let times = sampled.stdout.lines().filter(|line| *line == tuple).count();
        assert!((70..=130).contains(&times), "{tuple} came {times} times");
    }
}

#[test]
fn past_a_limit_the_message_has_the_width_and_the_column() {
    let folder = Folder::with(
        "array[1..60] of var 1..60: x;
         constraint forall(i, j in 1..60 where i < j)(x[i] != x[j]);",
    );
    let run = folder.mddc("count model.mzn --time-limit 2s");
    let words = ["nodes wide at column `x[", "still growing", "--time-limit"];
    let run = run.ends(1, &words);
    assert!(run.stderr.matches("on line 2").count() <= 1);
    assert_eq!(run.stdout, "");
}

#[test]
fn each_operation_matches_columns_by_name() {
    let folder = Folder::new();
    folder.write("a.csv", "x,y\n1,1\n1,2\n2,2\n");
    folder.write("b.csv", "y,x\n2,1\n1,2\n");
    folder.write("c.csv", "y,z\n2,Red\n");
    for (operation, expected) in [
        ("and a.csv b.csv", "x,y\n1,2\n"),
        ("or a.csv b.csv", "x,y\n1,1\n1,2\n2,1\n2,2\n"),
        ("minus a.csv b.csv", "x,y\n1,1\n2,2\n"),
        ("not a.csv", "x,y\n2,1\n"),
        ("and a.csv c.csv", "x,y,z\n1,2,Red\n2,2,Red\n"),
    ] {
        folder
            .mddc(&format!("combine {operation} -o out.json"))
            .ok();
        let listed = folder.mddc("inspect out.json --tuples 9").ok().stdout;
        assert_eq!(listed, expected, "{operation}");
    }
    assert_eq!(
        folder.mddc("combine equal a.csv b.csv").ok().stdout,
        "false\n"
    );
    let refused = folder.mddc("combine or a.csv c.csv -o out.json");
    refused.ends(1, &["`c` has `z`, which `a` lacks"]);
    folder
        .mddc("combine and a.csv b.csv -o a.csv")
        .ends(1, &["is an input"]);
}
