//! `mddc solve`, and mddc as a solver configuration.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::harness::{Folder, NEAR, ROOT, assert_has, assert_lacks, finish, interrupt};

#[test]
fn solve_passes_on_the_flags_the_output_and_the_exit_code() {
    let folder = Folder::with(NEAR);
    let run = folder.mddc("solve model.mzn --solver gecodenative -- -a");
    let reference = folder.reference_run(NEAR);
    assert_eq!(run.all_solutions(), reference.all_solutions());

    let run = folder.mddc("solve model.mzn -- --solver gecodenative --output-mode json");
    assert!(run.ends(0, &["native table"]).stdout.starts_with('{'));
    folder
        .mddc("solve model.mzn -- --no-such-flag")
        .ends(1, &["Unrecognized option"]);
    assert!(folder.list("scratch").is_empty());
}

#[test]
fn solve_gives_the_solver_the_relation_and_not_the_body() {
    let run = Folder::with(NEAR).mddc("solve model.mzn --solver gecodenative -- -s");
    assert_has(&run.ok().stdout, "flatIntConstraints=3\n");
}

#[test]
fn solve_streams_and_passes_on_an_interrupt() {
    let folder = Folder::with(&NEAR.replace("1..4", "1..60").replace("1..3)", "1..59)"));
    let mut mddc = folder
        .mddc_command("solve model.mzn -q -- -a")
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let stdout = BufReader::new(mddc.stdout.take().unwrap());
    let mut lines = stdout.lines().map(Result::unwrap);
    assert!(lines.any(|line| line == "----------"));
    interrupt(&mddc);
    assert!(lines.all(|line| line != "=========="));
    mddc.wait().unwrap();
    for path in folder.list("scratch") {
        assert_lacks(&path.to_string_lossy(), "mddc-");
    }
}

const SIZED: &str = "
    int: n; enum Side;
    predicate p(var int: a, var Side: s) :: presolve(autotable) = a * a mod n = s;
    var 1..9: a; var Side: s;
    constraint p(a, s);
    solve satisfy;";

/// A folder with `SIZED`, in which the solver `mddc-gecodenative` is installed.
fn installed() -> Folder {
    let folder = Folder::with(SIZED);
    folder
        .mddc("install-solver --solver gecodenative --dir solvers")
        .ends(0, &["--solver mddc-gecodenative"]);
    folder
}

#[test]
fn an_unknown_solver_is_not_installed() {
    Folder::new()
        .mddc("install-solver --solver nobody --dir solvers")
        .ends(1, &["`nobody`"]);
}

#[test]
fn the_solver_configuration_runs_from_minizinc() {
    let folder = installed();
    let data = "Side = {Left, Right};";
    folder.write("data.dzn", data);
    let reference = folder.reference_run(&format!("{SIZED} n = 7; {data}"));
    let expected = reference.all_solutions();

    let line = "--solver mddc-gecodenative model.mzn data.dzn -D n=7";
    let run = folder.minizinc(&format!("{line} -a --time-limit 60000"));
    assert_eq!(run.all_solutions(), expected);
    let verbose = folder.minizinc(&format!("{line} -v"));
    verbose.ends(0, &["p: 5 tuples"]);

    let settings = r#"{
        "solver": "org.mddc.mddc-gecodenative", "all-solutions": true, "cmdline-data": ["n=7"]
    }"#;
    folder.write("ide.mpc", settings);
    let run = folder.minizinc("ide.mpc model.mzn data.dzn");
    assert_eq!(run.all_solutions(), expected);
}

const PYTHON: &str = r#"
import enum, minizinc
solver = minizinc.Solver.lookup("mddc-gecodenative")
instance = minizinc.Instance(solver, minizinc.Model("model.mzn"))
instance["n"] = 7
instance["Side"] = enum.Enum("Side", ["Left", "Right"])
print(sorted((s.a, s.s.name) for s in instance.solve(all_solutions=True).solution))
try:
    minizinc.Instance(solver, minizinc.Model("model.mzn")).solve()
except minizinc.MiniZincError as error:
    print("refused:", "must be defined" in str(error))
"#;

#[test]
fn the_solver_configuration_runs_from_minizinc_python() {
    let folder = installed();
    folder.write("solve.py", PYTHON);
    let python = format!("{ROOT}/target/python/bin/python");
    let run = finish(&mut folder.command(python, "solve.py"));
    assert_eq!(
        run.ok().stdout,
        "[(1, 'Left'), (3, 'Right'), (4, 'Right'), (6, 'Left'), (8, 'Left')]\nrefused: True\n"
    );
}
