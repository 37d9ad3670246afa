//! `mddc solve`, and mddc as a solver configuration.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::harness::{Folder, NEAR, finish};
use crate::limits::interrupt;

#[test]
fn solve_passes_on_the_flags_the_output_and_the_exit_code() {
    let folder = Folder::with(NEAR);
    let run = folder
        .mddc("solve model.mzn --solver gecodenative -- -a")
        .ok();
    assert_eq!(run.solutions(), folder.reference_run(NEAR).solutions());
    assert!(
        folder
            .mddc("solve model.mzn -- --solver gecodenative --output-mode json")
            .ends(0, &["native table"])
            .stdout
            .starts_with('{')
    );
    folder
        .mddc("solve model.mzn -- --no-such-flag")
        .ends(1, &["Unrecognized option"]);
    assert!(folder.list("scratch").is_empty());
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
    let mut lines = BufReader::new(mddc.stdout.take().unwrap())
        .lines()
        .map(Result::unwrap);
    assert!(lines.any(|line| line == "----------"));
    interrupt(&mddc);
    assert!(lines.all(|line| line != "=========="));
    mddc.wait().unwrap();
    assert!(
        folder
            .list("scratch")
            .iter()
            .all(|path| !path.to_string_lossy().contains("mddc-"))
    );
}

const SIZED: &str = "int: n; enum Side; predicate p(var int: a, var Side: s) :: presolve(autotable) = a * a mod n = s;
    var 1..9: a; var Side: s; constraint p(a, s); solve satisfy;";

#[test]
fn the_solver_configuration_runs_from_minizinc() {
    let folder = Folder::with(SIZED);
    folder
        .mddc("install-solver --solver nobody --dir solvers")
        .ends(1, &["`nobody`"]);
    folder
        .mddc("install-solver --solver gecodenative --dir solvers")
        .ends(0, &["--solver mddc-gecodenative"]);
    folder.write("data.dzn", "Side = {Left, Right};");
    let reference = folder.reference_run(&format!("{SIZED} n = 7; Side = {{Left, Right}};"));
    let run = folder
        .minizinc("--solver mddc-gecodenative model.mzn data.dzn -D n=7 -a --time-limit 60000")
        .ok();
    assert_eq!(
        run.solutions().expect(&run.stderr),
        reference.solutions().unwrap()
    );
    folder.write(
        "ide.mpc",
        r#"{"solver": "org.mddc.mddc-gecodenative", "all-solutions": true, "cmdline-data": ["n=7"]}"#,
    );
    assert_eq!(
        folder.minizinc("ide.mpc model.mzn data.dzn").solutions(),
        reference.solutions()
    );
    folder
        .minizinc("--solver mddc-gecodenative model.mzn data.dzn -D n=7 -v")
        .ends(0, &["p: 5 tuples"]);
}

#[test]
fn the_solver_configuration_runs_from_minizinc_python() {
    let script = r#"
import enum, minizinc
instance = minizinc.Instance(minizinc.Solver.lookup("mddc-gecodenative"), minizinc.Model("model.mzn"))
instance["n"] = 7
instance["Side"] = enum.Enum("Side", ["Left", "Right"])
print(sorted((s.a, s.s.name) for s in instance.solve(all_solutions=True).solution))
try:
    minizinc.Instance(minizinc.Solver.lookup("mddc-gecodenative"), minizinc.Model("model.mzn")).solve()
except minizinc.MiniZincError as error:
    print("refused:", "must be defined" in str(error))
"#;
    let folder = Folder::with(SIZED);
    folder
        .mddc("install-solver --solver gecodenative --dir solvers")
        .ok();
    folder.write("solve.py", script);
    let printed = finish(&mut folder.command(
        format!("{}/target/python/bin/python", crate::harness::ROOT),
        "solve.py",
    ))
    .ok()
    .stdout;
    assert_eq!(
        printed,
        "[(1, 'Left'), (3, 'Right'), (4, 'Right'), (6, 'Left'), (8, 'Left')]\nrefused: True\n"
    );
}
