//! Limits, interrupts, and how often MiniZinc runs.

use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use crate::harness::{
    ENGINES, Folder, NEAR, Run, assert_has, assert_lacks, finish, interrupt, text_of, wait_until,
};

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

/// Runs mddc from a shell that has done `setup`.
fn after(setup: &str, folder: &Folder, line: &str) -> Run {
    let mut shell = folder.command("sh", "-c");
    shell.arg(format!("{setup}; exec \"$0\" {line}"));
    finish(shell.arg(folder.mddc_command("").get_program()))
}

const SMALL_ADDRESS_SPACE: &str = "ulimit -v 1000000";

/// A folder with `long.json`, which has this many free digits.
fn with_long_relation(length: usize) -> Folder {
    let relation = serde_json::json!({
        "format": "mddc-relation", "version": 1, "name": "long",
        "columns": Vec::from_iter((0..length).map(|it| serde_json::json!({"name": format!("x{it}")}))),
        "mdd": {"order": Vec::from_iter(0..length), "empty": false, "levels": vec![[[[0, 9, 0]]]; length]},
    });
    let folder = Folder::new();
    folder.write("long.json", relation.to_string());
    folder
}

#[test]
fn reading_a_file_keeps_to_the_limits() {
    let folder = with_long_relation(50_000);
    folder.write("free.cnf", "p cnf 1000000 0\n");
    folder.write("long.fzn", "% Nothing.\n".repeat(2_000_000));
    for (line, remedy) in [
        ("free.cnf --memory-limit 100M", "--memory-limit"),
        ("free.cnf --time-limit 10ms", "--time-limit"),
        ("long.json --time-limit 1ms", "--time-limit"),
        ("long.fzn --memory-limit 40M", "--memory-limit"),
    ] {
        let message = format!("while reading it; raise {remedy}");
        folder.mddc(&format!("count {line}")).ends(1, &[&message]);
    }
}

#[test]
fn samples_and_marginals_keep_to_the_memory_limit() {
    let folder = with_long_relation(50_000);
    for (flag, task) in [
        ("--sample 1", "drawing samples"),
        ("--marginals", "finding the marginals"),
    ] {
        let run = folder.mddc(&format!("inspect long.json {flag} --memory-limit 100M"));
        run.ends(
            1,
            &[&format!("while {task} of `long`; raise --memory-limit")],
        );
    }
}

#[test]
fn an_endless_listing_ends_at_the_time_limit_with_a_whole_line() {
    let folder = with_long_relation(20);
    for flag in ["--tuples", "--sample"] {
        let line = format!("inspect long.json {flag} 1000000000000 --time-limit 500ms");
        let run = folder
            .mddc(&line)
            .ends(1, &["of `long`; raise --time-limit"]);
        assert!(run.stdout.ends_with('\n'));
        assert!(run.stdout.lines().all(|row| row.split(',').count() == 20));
    }
}

#[test]
fn commands_work_in_a_small_address_space() {
    let folder = Folder::with(NEAR);
    for line in [
        "model.mzn -o out.mzn --strict --emit=table",
        "count model.mzn",
        "suggest model.mzn --solver gecodenative",
        "solve --auto model.mzn --solver gecodenative",
    ] {
        after(SMALL_ADDRESS_SPACE, &folder, line).ok();
    }
}

#[test]
fn past_the_address_space_the_message_names_ulimit() {
    let folder = with_long_relation(50_000);
    let setup = "ulimit -v 300000";
    after(setup, &folder, "inspect long.json --sample 1")
        .ends(1, &["while drawing samples of `long`; raise `ulimit -v`"]);
    // A device does not tell its size, so no budget foresees this allocation.
    after("ulimit -v 150000", &folder, "count /dev/zero")
        .ends(1, &["no more memory for mddc; raise `ulimit -v`"]);
}

#[test]
fn a_failed_write_is_not_blamed_on_the_model() {
    let folder = Folder::with(
        "predicate p(var 1..5: a, var 1..5: b) :: presolve(autotable) = abs(a - b) = 1;
         array[1..900] of var 1..5: x;
         constraint forall(i in 1..899)(p(x[i], x[i + 1]));",
    );
    for setup in ["ulimit -f 40", "trap '' XFSZ; ulimit -f 40"] {
        after(setup, &folder, "model.mzn -o /dev/null")
            .ends(1, &["cannot write a scratch file: File too large"]);
        assert!(folder.list("scratch").is_empty());
    }
    folder.write("pair.csv", "a,b\n1,2\n");
    after("ulimit -f 0", &folder, "inspect pair.csv --save pair.json")
        .ends(1, &["pair.json: cannot write it: File too large"]);
}

#[test]
fn a_full_disk_under_minizinc_is_reported_as_that() {
    let mut folder = Folder::with(NEAR);
    folder.stand_in(
        r#"case "$*" in *--fzn*) exec minizinc "$@" --fzn /dev/full;; *) exec minizinc "$@";; esac"#,
    );
    let message = "MiniZinc cannot write a scratch file: No space left on device";
    folder.try_compile("model.mzn").ends(1, &[message]);
}

#[test]
fn suggest_does_not_build_again_what_was_too_large_for_its_trial() {
    let line = "suggest model.mzn -v --time-limit 2s --solver gecodenative";
    let run = Folder::with(HARD).mddc(line).ok();
    assert_has(&run.stdout, "too large to build in a short trial");
    let (_, afterwards) = run.stderr.split_once("`hard` scores").unwrap();
    assert_lacks(afterwards, "`hard`:");
}
