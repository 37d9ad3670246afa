//! mddc as a FlatZinc solver in front of another.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::json;

use super::CHAIN;
use crate::harness::{Folder, ROOT, assert_has, finish, interrupt, wait_until};

const INSTALLED: &str = "--solver mddc-auto-gecodenative";

fn installed(model: &str) -> Folder {
    let folder = Folder::with(model);
    folder
        .mddc("install-solver --auto --solver gecodenative --dir solvers")
        .ends(0, &[INSTALLED]);
    folder
}

#[test]
fn the_drivers_flags_work_as_with_the_solver_itself() {
    let folder = installed(&CHAIN.replace("satisfy", "maximize sum(chain)"));
    folder.write(
        "check.mzc.mzn",
        "array[int] of int: chain; output [\"sum \\(sum(chain))\"];",
    );
    for flags in [
        "-i",
        "-a --time-limit 60000 -r 3 -p 1 --output-objective",
        "check.mzc.mzn",
    ] {
        let original = folder
            .minizinc(&format!("--solver gecodenative model.mzn {flags}"))
            .ok();
        let tabled = folder
            .minizinc(&format!("{INSTALLED} model.mzn {flags}"))
            .ok();
        assert_eq!(tabled.stdout, original.stdout, "{flags}");
        assert_eq!(tabled.stderr, "");
    }
    folder
        .minizinc(&format!("{INSTALLED} model.mzn -v -o out.txt"))
        .ends(0, &["4 constraints over 2 variables"]);
    assert_has(&folder.read("out.txt"), "==========");
}

#[test]
fn it_runs_from_minizinc_python() {
    let script = r#"
import minizinc
for name in ["gecodenative", "mddc-auto-gecodenative"]:
    instance = minizinc.Instance(minizinc.Solver.lookup(name), minizinc.Model("model.mzn"))
    result = instance.solve()
    print(result["chain"], result.statistics["propagators"])
"#;
    let folder = installed(CHAIN);
    folder.write("solve.py", script);
    let python = format!("{ROOT}/target/python/bin/python");
    let printed = finish(&mut folder.command(python, "solve.py")).ok().stdout;
    let runs: Vec<(&str, &str)> = printed
        .lines()
        .filter_map(|line| line.split_once("] "))
        .collect();
    assert_eq!(runs[0].0, runs[1].0);
    assert_eq!(runs[1].1, "5");
    assert_ne!(runs[0].1, "5");
}

#[test]
fn flatzinc_that_mddc_cannot_read_goes_to_the_solver_as_it_is() {
    let folder = installed(CHAIN);
    folder.write(
        "odd.fzn",
        "var 1..2: x :: output_var;\nconstraint int_le(x, nowhere);\nsolve satisfy;\n",
    );
    let launcher = folder.path("solvers/mddc-auto-gecodenative");
    let original = finish(&mut folder.command("fzn-gecode", "odd.fzn"));
    let through = finish(&mut folder.command(launcher, "odd.fzn"));
    assert_eq!(through.code, original.code);
    assert_has(&through.stderr, "odd.fzn:2");
    assert_has(&through.stderr, &original.stderr);
}

#[test]
fn an_interrupt_reaches_the_solver_and_leaves_no_scratch_file() {
    let endless = CHAIN.replace("20..90", "1..90").replace("..5", "..20");
    let folder = Folder::with(&endless);
    let mut command = folder.mddc_command("solve model.mzn --auto --solver gecodenative -q -- -a");
    let mut mddc = command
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
    wait_until("mddc's scratch files are gone", || {
        let left = folder.list("scratch");
        left.iter()
            .all(|path| !path.to_string_lossy().contains("mddc-"))
    });
}

#[test]
fn a_solver_that_reads_no_flatzinc_is_refused_with_the_reason() {
    let folder = Folder::with(CHAIN);
    let configuration = json!({
        "id": "test.models", "name": "models", "version": "1", "executable": "minizinc",
        "supportsFzn": false, "supportsMzn": true,
    });
    folder.write("solvers/models.msc", configuration.to_string());
    folder
        .mddc("install-solver --auto --solver models --dir solvers")
        .ends(1, &["does not read FlatZinc"]);
}
