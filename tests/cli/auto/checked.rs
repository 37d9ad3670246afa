//! mddc stays between the solver and the output.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::json;

use super::CHAIN;
use crate::harness::{Folder, ROOT, assert_has, assert_lacks, interrupt, wait_until};

const SOLVE: &str = "solve model.mzn --auto --no-optimiser --solver own";
/// It breaks what mddc has written: each table is gone when Gecode reads the FlatZinc.
const LOSES_TABLES: &str = "sed -i '/^constraint.*mddc_table/d' \"$last\"";
const CAUGHT: &str = "the original constraints are solved instead";

/// A folder with the solver `own`: a shell that does `first` and then runs Gecode. Its last argument
/// is `$last`.
pub fn with_solver(model: &str, first: &str, flags: &[&str]) -> Folder {
    let folder = Folder::with(model);
    let script = format!("for last; do :; done; {first}; exec fzn-gecode \"$@\"");
    let configuration = json!({
        "id": "test.own", "name": "own", "version": "1", "stdFlags": flags,
        "executable": ["/bin/sh", "-c", script, "own"],
        "mznlib": format!("{ROOT}/tools/solvers/gecode-lib"),
    });
    folder.write("solvers/own.msc", configuration.to_string());
    folder
}

#[test]
fn a_broken_writer_changes_no_answer() {
    let optimising = CHAIN.replace("satisfy", "maximize sum(chain)");
    let unsatisfiable = CHAIN.replace("20..90", "40..120");
    let runs = [(CHAIN, "-a"), (&optimising, ""), (&unsatisfiable, "")];
    for (model, flags) in runs {
        let folder = with_solver(model, LOSES_TABLES, &["-a"]);
        let original = folder.minizinc(&format!("--solver own model.mzn {flags}"));
        let checked = folder.mddc(&format!("{SOLVE} -- {flags}"));
        assert_eq!(checked.ends(0, &[CAUGHT]).stdout, original.ok().stdout);
    }
}

#[test]
fn the_installed_solver_checks_too_and_verify_off_does_not() {
    let folder = with_solver(CHAIN, LOSES_TABLES, &[]);
    let right = folder.minizinc("--solver own model.mzn").ok().stdout;
    let line = "install-solver --auto --no-optimiser --solver own --dir solvers";
    folder.mddc(line).ok();
    let installed = folder.minizinc("--solver mddc-auto-own model.mzn");
    assert_eq!(installed.ends(0, &[CAUGHT]).stdout, right);
    let unchecked = folder.mddc(&format!("{SOLVE} --verify=off")).ok();
    assert_has(&unchecked.stdout, "[20, 21, 22, 23, 24]");
    assert_lacks(&unchecked.stderr, "warning");
}

#[test]
fn verify_full_checks_each_relation_whole_and_each_proof_on_the_original() {
    let loses_rows = "sed -i '/^constraint.*mddc_table/s/.*/constraint int_le(1,0);/' \"$last\"";
    let folder = with_solver(CHAIN, loses_rows, &["-a"]);
    let sampled = folder.mddc(&format!("{SOLVE} --report report.json -- -a"));
    assert_eq!(sampled.ok().stdout, "=====UNSATISFIABLE=====\n");
    assert_eq!(folder.relations()[0]["verified"], "sample");
    let full = folder.mddc(&format!("{SOLVE} --verify=full --report report.json -- -a"));
    let original = folder.minizinc("--solver own model.mzn -a");
    assert_eq!(full.ends(0, &["lacks a solution"]).stdout, original.stdout);
    assert_eq!(folder.relations()[0]["verified"], "full");
    let presolved = folder.presolve("model.mzn --verify=full");
    assert_eq!(presolved[0]["verified"], "full");
}

/// A solver that has a child, and tells both their ids. Neither heeds a polite signal.
const STUBBORN: &str = "trap '' INT TERM; sleep 600 & echo $$ $! > ids.part; mv ids.part ids; wait";

fn wait_for_the_end_of_the_solver(folder: &Folder) {
    for id in folder.read("ids").split_whitespace() {
        wait_until("the solver has ended", || {
            let state = folder.command("ps", &format!("-o stat= -p {id}")).output();
            matches!(
                state.unwrap().stdout.trim_ascii().first(),
                None | Some(b'Z')
            )
        });
    }
    wait_until("mddc's scratch files are gone", || {
        let left = folder.list("scratch");
        left.iter()
            .all(|it| !it.to_string_lossy().contains("mddc-"))
    });
}

#[test]
fn no_solver_outlives_a_killed_mddc() {
    let folder = with_solver(CHAIN, STUBBORN, &[]);
    let mut command = folder.mddc_command(SOLVE);
    let mut mddc = command
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    wait_until("the solver runs", || folder.path("ids").exists());
    mddc.kill().unwrap();
    mddc.wait().unwrap();
    wait_for_the_end_of_the_solver(&folder);
}

#[test]
fn no_solver_outlives_a_killed_minizinc() {
    let folder = with_solver(CHAIN, STUBBORN, &[]);
    let line = "install-solver --auto --no-optimiser --solver own --dir solvers";
    folder.mddc(line).ok();
    let mut command = folder.command("minizinc", "--solver mddc-auto-own model.mzn");
    let mut minizinc = command.stdout(Stdio::null()).spawn().unwrap();
    wait_until("the solver runs", || folder.path("ids").exists());
    minizinc.kill().unwrap();
    minizinc.wait().unwrap();
    wait_for_the_end_of_the_solver(&folder);
}

#[test]
fn a_time_limit_reaches_a_solver_that_has_no_flag_for_it() {
    let folder = with_solver(CHAIN, STUBBORN, &[]);
    let run = folder.mddc(&format!("{SOLVE} -- -t 2500")).ok();
    assert_eq!(run.stdout, "=====UNKNOWN=====\n");
    wait_for_the_end_of_the_solver(&folder);
}

#[test]
fn an_interrupt_gets_the_best_solution_that_the_solver_has_held_back() {
    let waits = "trap 'echo \"x = 2;\"; echo ----------; exit' INT; echo '% ready'; \
        while :; do sleep 0.02; done";
    let folder = with_solver("var 1..3: x; solve maximize x;", waits, &[]);
    let mut command = folder.mddc_command(SOLVE);
    let mut mddc = command
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(mddc.stdout.take().unwrap()).lines();
    assert_eq!(lines.next().unwrap().unwrap(), "% ready");
    interrupt(&mddc);
    assert_eq!(
        Vec::from_iter(lines.map(Result::unwrap)),
        ["x = 2;", "----------"]
    );
    mddc.wait().unwrap();
}

#[test]
fn an_interrupt_that_minizinc_overlooks_is_repeated() {
    let mut folder = with_solver(CHAIN, ":", &[]);
    folder.stand_in(
        "case \"$*\" in *one-run.msc*model.mzn) ;; *) exec minizinc \"$@\" ;; esac
        heard=0; trap 'heard=$((heard + 1))' INT; touch ready
        for tick in $(seq 1000); do sleep 0.02; [ $heard -lt 2 ] || exec echo '% heard'; done",
    );
    let mut command = folder.mddc_command(&format!("{SOLVE} --minizinc {}", folder.minizinc));
    let mddc = command.stdout(Stdio::piped()).spawn().unwrap();
    wait_until("MiniZinc runs", || folder.path("ready").exists());
    interrupt(&mddc);
    assert_eq!(mddc.wait_with_output().unwrap().stdout, b"% heard\n");
}

#[test]
fn a_solver_that_is_wrong_on_the_original_is_reported() {
    let wrong = "echo 'x = 3;'; echo 'y = 1;'; echo ----------; exit";
    let model = "var 1..3: x; var 1..3: y; constraint x < y;";
    let run = with_solver(model, wrong, &[]).mddc(SOLVE);
    run.ends(0, &["on the original constraints", "violates `int_lin_le"]);
}
