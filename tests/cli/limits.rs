//! Limits, interrupts, and how often MiniZinc runs.

use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use crate::harness::{ENGINES, Folder, NEAR, assert_has, interrupt, text_of, wait_until};

/// `hard` is beyond every engine. `easy` is not.
const HARD: &str = r#"
    include "alldifferent.mzn";
    predicate hard(array[int] of var int: x) :: presolve(autotable) =
      alldifferent(x) /\ sum(i in 2..40)(x[i - 1] * x[i]) mod 1009 = 1;
    predicate easy(var int: a, var int: b) :: presolve(autotable) = a * b < 50;
    array[1..40] of var 1..60: x;
    constraint hard(x) /\ easy(x[1], x[2]);
    solve satisfy;"#;

fn assert_kept_alone(model: &str, flags: &str, cause: &str) {
    let relations = Folder::with(model).compile(&format!("model.mzn {flags}"));
    assert_has(text_of(&relations[0], "reason"), cause);
    assert_eq!(relations[1]["status"], "tabled", "{flags}: {relations:?}");
}

#[test]
fn past_the_time_limit_one_predicate_is_kept_in_every_engine() {
    for engine in ENGINES {
        assert_kept_alone(HARD, &format!("--time-limit 2s {engine}"), "--time-limit");
    }
}

#[test]
fn past_the_memory_limit_one_predicate_is_kept() {
    // Large, unrelated weights make nodes as fast as an engine can.
    let wide = HARD.replace(
        "alldifferent(x) /\\ sum(i in 2..40)(x[i - 1] * x[i]) mod 1009 = 1",
        "sum(i in 1..40)((i * i * i * 7919 mod 1000003) * x[i]) <= 600000000",
    );
    for engine in ["bdd", "topdown"] {
        let flags = format!("--memory-limit 60M --engine {engine}");
        assert_kept_alone(&wide, &flags, "--memory-limit");
    }
}

#[test]
fn the_limits_hold_for_a_minizinc_child() {
    let endless = "= forall(i, j, k in 1..2000)(a * i + j != b * k) /\\ (a - b)";
    let folder = Folder::with(&NEAR.replace("= (a - b)", endless));
    folder
        .mddc("model.mzn --time-limit 1s")
        .ends(0, &["`near` keeps its body: the time limit"]);
    folder
        .mddc("model.mzn --memory-limit 100M")
        .ends(0, &["`near` keeps its body: the memory limit"]);
}

fn is_asleep(process: &str) -> bool {
    let state = std::fs::read_to_string(format!("/proc/{process}/stat"));
    state.is_ok_and(|state| state.contains(") S "))
}

#[test]
fn an_interrupt_leaves_no_child_no_scratch_file_and_no_output() {
    let mut folder = Folder::with(NEAR);
    folder.stand_in("sleep 60 & echo $! > pid.tmp; mv pid.tmp pid; wait");
    let minizinc = &folder.minizinc;
    let line = format!("model.mzn --emit=table -o out.mzn --minizinc {minizinc}");
    let mut command = folder.mddc_command(&line);
    let mut mddc = command.stderr(Stdio::null()).spawn().unwrap();
    wait_until("the child runs", || folder.path("pid").exists());
    assert!(!folder.list("scratch").is_empty());

    interrupt(&mddc);
    assert_eq!(mddc.wait().unwrap().signal(), Some(libc::SIGINT));
    let sleeper = folder.read("pid");
    wait_until("the child's own child has ended", || {
        !is_asleep(sleeper.trim())
    });
    assert!(folder.list("scratch").is_empty());
    assert!(!folder.path("out.mzn").exists());
}

#[test]
fn a_thousand_calls_cost_a_few_runs_of_minizinc() {
    let mut folder = Folder::with(
        "predicate p(var int: a, var int: b, int: k) :: presolve(autotable(calls)) =
           a * b mod 7 != k mod 5;
         array[0..1000] of var 1..9: x;
         constraint forall(i in 1..1000)(p(x[i - 1], x[i], i));
         solve satisfy;",
    );
    folder.stand_in("echo run >> runs; exec minizinc \"$@\"");
    let relations = folder.compile("model.mzn --emit=table --strict");
    assert_eq!(relations.len(), 1000);
    assert!(folder.read("runs").lines().count() <= 6);
    let tables = folder.read("out.mzn").matches("_rows = ").count();
    assert_eq!(tables, 5, "equal relations are written once");
}
