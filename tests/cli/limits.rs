//! Limits, interrupts, the cache, and how often MiniZinc runs.

use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Stdio};

use crate::harness::{Folder, NEAR};

/// `hard` is beyond every engine. `easy` is not.
const HARD: &str = "include \"alldifferent.mzn\";
    predicate hard(array[int] of var int: x) :: presolve(autotable) = alldifferent(x) /\\ sum(i in 2..40)(x[i - 1] * x[i]) mod 1009 = 1;
    predicate easy(var int: a, var int: b) :: presolve(autotable) = a * b < 50;
    array[1..40] of var 1..60: x; constraint hard(x) /\\ easy(x[1], x[2]); solve satisfy;";

fn assert_kept_alone(flags: &str, cause: &str) {
    let relations = Folder::with(HARD).compile(&format!("model.mzn {flags}"));
    assert!(
        relations[0]["reason"]
            .as_str()
            .is_some_and(|reason| reason.contains(cause)),
        "{flags}: {relations:?}"
    );
    assert_eq!(relations[1]["status"], "tabled", "{flags}: {relations:?}");
}

#[test]
fn past_the_time_limit_one_predicate_is_kept_in_every_engine() {
    for engine in crate::harness::ENGINES {
        assert_kept_alone(&format!("--time-limit 2s {engine}"), "--time-limit");
    }
}

#[test]
fn past_the_memory_limit_one_predicate_is_kept() {
    for engine in ["bdd", "topdown"] {
        assert_kept_alone(
            &format!("--memory-limit 100M --engine {engine}"),
            "--memory-limit",
        );
    }
}

#[test]
fn the_limits_hold_for_a_minizinc_child() {
    let folder = Folder::with(&NEAR.replace(
        "= (a - b)",
        "= forall(i, j, k in 1..2000)(a * i + j != b * k) /\\ (a - b)",
    ));
    folder
        .mddc("model.mzn --time-limit 1s")
        .ends(0, &["`near` keeps its body: the time limit"]);
    folder
        .mddc("model.mzn --memory-limit 100M")
        .ends(0, &["`near` keeps its body: the memory limit"]);
}

/// Puts a script in the place of `minizinc`.
fn stand_in(folder: &mut Folder, script: &str) {
    folder.write("stand-in.txt", format!("#!/bin/sh\n{script}\n"));
    // A copy by another process is never open for writing in this one, whose threads fork.
    crate::harness::finish(&mut folder.command("cp", "stand-in.txt stand-in")).ok();
    std::fs::set_permissions(
        folder.path("stand-in"),
        std::fs::Permissions::from_mode(0o755),
    )
    .unwrap();
    folder.minizinc = folder.path("stand-in").display().to_string();
}

pub fn wait_until(what: &str, is_done: impl Fn() -> bool) {
    let patient = (0..3000).any(|_| {
        is_done() || {
            std::thread::sleep(std::time::Duration::from_millis(10));
            false
        }
    });
    assert!(patient, "gave up waiting until {what}");
}

pub fn interrupt(child: &Child) {
    // SAFETY: `kill` takes no pointers.
    assert_eq!(unsafe { libc::kill(child.id() as i32, libc::SIGINT) }, 0);
}

#[test]
fn an_interrupt_leaves_no_child_no_scratch_file_and_no_output() {
    let mut folder = Folder::with(NEAR);
    stand_in(
        &mut folder,
        "sleep 60 & echo $! > pid.tmp; mv pid.tmp pid; wait",
    );
    let line = format!(
        "model.mzn --emit=table -o out.mzn --minizinc {}",
        folder.minizinc
    );
    let mut mddc = folder
        .mddc_command(&line)
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    wait_until("the child runs", || folder.path("pid").exists());
    assert!(!folder.list("scratch").is_empty());
    interrupt(&mddc);
    assert_eq!(mddc.wait().unwrap().signal(), Some(libc::SIGINT));
    let state = || {
        std::fs::read_to_string(format!("/proc/{}/stat", folder.read("pid").trim()))
            .unwrap_or_default()
    };
    wait_until("the child's own child has ended", || {
        !state().contains(") S ")
    });
    assert!(folder.list("scratch").is_empty() && !folder.path("out.mzn").exists());
}

#[test]
fn a_thousand_calls_cost_a_few_runs_of_minizinc() {
    let mut folder = Folder::with(
        "predicate p(var int: a, var int: b, int: k) :: presolve(autotable(calls)) = a * b mod 7 != k mod 5;
         array[0..1000] of var 1..9: x; constraint forall(i in 1..1000)(p(x[i - 1], x[i], i)); solve satisfy;",
    );
    stand_in(&mut folder, "echo run >> runs; exec minizinc \"$@\"");
    assert_eq!(
        folder.compile("model.mzn --emit=table --strict").len(),
        1000
    );
    assert!(folder.read("runs").lines().count() <= 6);
    assert_eq!(
        folder.read("out.mzn").matches("_rows = ").count(),
        5,
        "equal relations are written once"
    );
}

#[test]
fn the_cache_serves_equal_submodels_and_never_a_stale_or_damaged_one() {
    let folder = Folder::with(
        "int: k; int: n; predicate p(var int: a, var int: b) :: presolve(autotable) = a * b <= k;
         array[1..n] of var 1..5: x; constraint forall(i in 2..n)(p(x[i - 1], x[i])); solve satisfy;",
    );
    let run = |data: &str| {
        let relation = folder
            .compile(&format!("model.mzn --cache-dir cache -D {data}"))
            .remove(0);
        (
            relation["tuples"].as_str().unwrap().to_owned(),
            relation["cached"] == true,
        )
    };
    assert_eq!(run("k=6;n=3"), ("12".into(), false));
    let (first, entry) = (folder.read("out.mzn"), folder.list("cache").remove(0));
    assert_eq!(run("k=6;n=9"), ("12".into(), true));
    assert_eq!(run("k=8;n=3"), ("14".into(), false));
    let sound = std::fs::read_to_string(&entry).unwrap();
    for damaged in [
        sound.replace("[1,5,0]", "[1,4,0]"),
        sound[..sound.len() / 2].into(),
        sound.replace("\"version\":1", "\"version\":9"),
    ] {
        assert_ne!(damaged, sound);
        std::fs::write(&entry, damaged).unwrap();
        assert_eq!(run("k=6;n=3"), ("12".into(), false));
    }
    assert_eq!((run("k=6;n=3").1, folder.read("out.mzn")), (true, first));
}

#[test]
fn two_runs_can_share_a_cache() {
    let folder = Folder::new();
    let line = "@/examples/kakuro.mzn @/examples/kakuro.dzn --emit=mdd --cache-dir cache";
    let [a, b] = std::thread::scope(|scope| {
        [(); 2]
            .map(|()| scope.spawn(|| folder.mddc(line).ok()))
            .map(|run| run.join().unwrap())
    });
    let cached = folder.mddc(line).ok();
    assert!(
        a.stdout == b.stdout
            && a.stdout == cached.stdout
            && cached.stderr.lines().all(|line| line.ends_with("(cache)"))
    );
}

/// The key is a part of the stored format: if it changes, users' caches go cold. The entry was built by the BDD engine.
#[test]
fn a_version_1_cache_entry_is_still_found() {
    let folder = Folder::new();
    crate::harness::finish(&mut folder.command("cp", "-r @/tests/data/cache-v1 cache")).ok();
    let figures = folder
        .mddc("inspect @/tests/data/less.fzn --cache-dir cache --engine sat")
        .ok()
        .stdout;
    assert!(
        figures.contains("tuples       12\n") && figures.contains("(bdd)"),
        "{figures}"
    );
}
