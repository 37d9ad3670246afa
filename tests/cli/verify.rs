//! The check of each relation against its body, on diagrams that are corrupted in the cache.

use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::harness::{Folder, NEAR, assert_fields, assert_has, assert_lacks};

const CACHED: &str = "model.mzn --cache-dir cache";
/// A row with 3^14 combinations, which only a sample can be drawn from.
const ROW: &str = "predicate p(array[int] of var int: a) :: presolve(autotable) =
  forall(i in 2..14)(a[i] != a[i - 1]) /\\ sum(a) <= 27;
array[1..14] of var 1..3: x; constraint p(x);";
const WITH_LOCAL: &str = "predicate p(var int: a, var int: b) :: presolve(autotable) =
  let { var 0..9: t } in t * t = a + b;
var 0..9: x; var 0..9: y; constraint p(x, y);";

/// Compiles with a cache, changes the `levels` of its one diagram, and makes the hash fit again.
fn corrupted(model: &str, corrupt: impl Fn(&mut Vec<Value>)) -> Folder {
    let folder = Folder::with(model);
    assert_eq!(folder.compile(CACHED)[0]["status"], "tabled");
    let path = folder.list("cache").remove(0);
    let entry = std::fs::read_to_string(&path).unwrap();
    let (header, diagram) = entry.split_once('\n').unwrap();
    let mut header: Value = serde_json::from_str(header).unwrap();
    let mut diagram: Value = serde_json::from_str(diagram).unwrap();
    corrupt(diagram["levels"].as_array_mut().unwrap());
    let diagram = format!("{diagram}\n");
    let digest = Sha256::digest(&diagram);
    let digits = digest.iter().map(|byte| format!("{byte:02x}"));
    header["sha256"] = json!(String::from_iter(digits));
    std::fs::write(path, format!("{header}\n{diagram}")).unwrap();
    folder
}

/// Takes the last branch from the last node of a level.
fn drop_branch(level: &mut Value) {
    let node = level.as_array_mut().unwrap().last_mut().unwrap();
    node.as_array_mut().unwrap().pop();
}

/// Takes the last branch from each node of a level that has several.
fn drop_branches(level: &mut Value) {
    for node in level.as_array_mut().unwrap() {
        let branches = node.as_array_mut().unwrap();
        if branches.len() > 1 {
            branches.pop();
        }
    }
}

#[track_caller]
fn assert_caught(folder: &Folder, flags: &str, difference: &str) {
    let run = folder.try_compile(&format!("{CACHED} {flags}"));
    run.ends(0, &["model.mzn:", "failed the check", difference]);
    let expected = json!({"status": "kept", "verified": "no"});
    assert_fields(&folder.relations()[0], &expected);
}

#[test]
fn the_report_says_how_far_a_relation_was_checked() {
    for model in [NEAR, WITH_LOCAL] {
        let folder = Folder::with(model);
        for (flag, verified) in [
            ("", "sample"),
            ("--verify=full", "full"),
            ("--verify=off", "no"),
        ] {
            let run = folder.try_compile(&format!("model.mzn -q {flag}")).ok();
            assert_eq!(run.stderr, "");
            let expected = json!({"status": "tabled", "verified": verified});
            assert_fields(&folder.relations()[0], &expected);
        }
    }
}

#[test]
fn a_lost_tuple_is_shown_and_the_solutions_stay() {
    for model in [NEAR, WITH_LOCAL] {
        let folder = corrupted(model, |levels| drop_branch(&mut levels[1]));
        assert_caught(&folder, "", "the relation lacks (a = ");
        let reference = folder.reference_run(model);
        assert_eq!(folder.search().difference(&reference), None);
    }
}

#[test]
fn a_gained_tuple_is_shown() {
    let folder = corrupted(WITH_LOCAL, |levels| levels[1][0] = json!([[0, 9, 0]]));
    let difference = "the relation has (a = 0, b = 2), for which the body is false";
    assert_caught(&folder, "", difference);
}

#[test]
fn without_the_check_a_corrupted_diagram_would_be_used() {
    let folder = corrupted(NEAR, |levels| drop_branch(&mut levels[1]));
    let relations = folder.compile(&format!("{CACHED} --verify=off"));
    assert_fields(&relations[0], &json!({"status": "tabled", "tuples": "25"}));
}

#[test]
fn a_sample_finds_one_wrong_level_of_a_long_row() {
    for depth in [0, 6, 13] {
        let folder = corrupted(ROW, |levels| drop_branches(&mut levels[depth]));
        assert_caught(&folder, "", "the relation lacks (a[1] = ");
    }
}

#[test]
fn the_full_check_finds_what_a_sample_misses() {
    let needle = "predicate p(var int: a, var int: b) :: presolve(autotable) =
        a < 9000 \\/ (b != 7654 /\\ b != 17);
        var 0..9999: x; var 0..9999: y; constraint p(x, y);";
    let folder = corrupted(needle, |levels| {
        levels[1][1] = json!([[0, 16, 0], [18, 9999, 0]]);
    });
    assert_eq!(folder.compile(CACHED)[0]["verified"], "sample");
    assert_caught(&folder, "--verify=full", "b = 7654), for which the body is");
}

#[test]
fn a_full_check_that_runs_out_of_time_says_so() {
    let folder = Folder::with(&ROW.replace("14", "90").replace("27", "180"));
    let run = folder.try_compile("model.mzn --verify=full --time-limit 3s");
    run.ends(0, &["could not be checked in full", "time limit"]);
    let expected = json!({"status": "tabled", "verified": "sample"});
    assert_fields(&folder.relations()[0], &expected);
}

#[test]
fn inspect_checks_too() {
    let sound = Folder::with(NEAR).mddc("inspect model.mzn --json").ok();
    assert_has(&sound.stdout, "\"verified\":\"sample\"");
    let folder = corrupted(NEAR, |levels| drop_branch(&mut levels[1]));
    let run = folder.mddc(&format!("inspect {CACHED} --save near.json"));
    run.ends(1, &["failed the check"]);
    assert!(!folder.path("near.json").exists());
}

#[test]
fn an_automaton_is_evaluated_without_a_solver() {
    for symbols in ["3", "1..3"] {
        let folder = Folder::with(&format!(
            "include \"regular.mzn\";
             predicate p(array[int] of var int: x) :: presolve(autotable) =
               regular(x, 2, {symbols}, [| 1, 2, 0 | 0, 1, 2 |], 1, {{2}});
             array[3..7] of var 0..3: x; constraint p(x);"
        ));
        let log = folder.try_compile("model.mzn -v").ok().stderr;
        assert_eq!(folder.relations()[0]["verified"], "sample");
        assert!(!log.contains("fzn-gecode"), "{log}");
    }
}

/// The log of a check of `body`, which has to pass.
fn log_of_check(definitions: &str, body: &str) -> String {
    let folder = Folder::with(&format!(
        "include \"globals.mzn\"; {definitions}
         predicate p(array[int] of var 1..4: x, var 1..4: y) :: presolve(autotable) = {body};
         array[1..4] of var 1..4: a; var 1..4: b; constraint p(a, b);"
    ));
    let log = folder.try_compile("model.mzn --emit=table -v").ok().stderr;
    let expected = json!({"status": "tabled", "verified": "sample"});
    assert_fields(&folder.relations()[0], &expected);
    log
}

#[test]
fn common_globals_are_evaluated_without_a_solver() {
    let log = log_of_check(
        "enum E = {A, B}; function var E: sign(var int: v) = if v > 2 then A else B endif;",
        "all_different(x) \\/ all_equal(x) \\/ increasing(x) \\/ among(y, x, {1, 2}) \\/
         (lex_less(x[1..2], x[3..4]) /\\ member(x, y) /\\ sign(x[y + 1]) = A) \\/
         (count(x, y) = 2 /\\ let { var 1..2: z = max(x) - 1 } in z = y div 2)",
    );
    assert_lacks(&log, "fzn-gecode");
}

#[test]
fn a_table_in_the_body_passes_the_check() {
    log_of_check("", "table(x[1..2], [| 1, 2 | 2, 3 |]) /\\ y > 1");
}

/// The body calls the first `f`, and the check must not call the second for its fixed values.
#[test]
fn an_overload_for_fixed_values_does_not_mislead_the_check() {
    log_of_check(
        "function var int: f(var int: v) = v; function int: f(int: v) = 0;",
        "let { var int: total = x[1] + y } in f(total) > 4",
    );
}
