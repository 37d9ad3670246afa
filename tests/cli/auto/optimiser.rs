//! The optimiser from end to end. Mostly the solver beside it only sleeps, so each answer is its own.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::{Value, json};

use super::checked::with_solver;
use crate::harness::{Folder, assert_fields, assert_has, assert_lacks, interrupt, repository_file};

const SOLVE: &str = "solve model.mzn --auto --solver own";
const PROVED: &str = "----------\n==========\n";

fn with_sleeper(model: &str) -> Folder {
    with_solver(model, "exec sleep 600", &["-a"])
}

/// Four people work early, late or not at all on five days. Line 4 has the blocks, and line 5 the links.
const TEAM: &str = "set of int: P = 1..4; set of int: D = 1..5;
array[P, D] of var 1..3: x;
function int: price(int: p, int: d, int: s) = (7 * p + 5 * d * d + 3 * s * p) mod 11;
constraint forall(p in P)(forall(d in 2..5)(x[p, d - 1] = 2 -> x[p, d] != 1) /\\ count(d in D)(x[p, d] = 3) = 2);
constraint forall(d in D, s in 1..2)(count(p in P)(x[p, d] = s) >= 1);
var int: cost :: add_to_output = sum(p in P, d in D, s in 1..3)(price(p, d, s) * (x[p, d] = s));
solve minimize cost;
";

/// The same problem, as other people would write it.
fn spellings() -> Vec<String> {
    let rules =
        "forall(d in 2..5)(x[p, d - 1] = 2 -> x[p, d] != 1) /\\ count(d in D)(x[p, d] = 3) = 2";
    let with_predicate = |mark: &str| {
        let body = rules.replace("x[p, ", "row[");
        TEAM.replace(rules, "legal(x[p, ..])")
            + &format!("predicate legal(array[D] of var 1..3: row) {mark} = {body};")
    };
    let declared_as = |declaration: &str| TEAM.replace("array[P, D] of var 1..3: x;", declaration);
    let mut booleans = declared_as(
        "array[1..3, D, P] of var bool: b; constraint forall(p in P, d in D)(sum(b[.., d, p]) = 1);",
    );
    for (test, boolean) in [
        ("x[p, d - 1] = 2", "b[2, d - 1, p]"),
        ("x[p, d] != 1", "not b[1, d, p]"),
        ("x[p, d] = 3", "b[3, d, p]"),
        ("x[p, d] = s", "b[s, d, p]"),
    ] {
        booleans = booleans.replace(test, boolean);
    }
    let transposed = declared_as("array[D, P] of var 1..3: x;")
        .replace("x[p, d]", "x[d, p]")
        .replace("x[p, d - 1]", "x[d - 1, p]");
    vec![
        TEAM.to_owned(),
        TEAM.replace(" /\\ count", "); constraint forall(p in P)(count"),
        with_predicate(""),
        with_predicate(":: presolve(autotable)"),
        declared_as("enum S = {Early, Late, Off}; array[P, D] of var S: x;"),
        booleans,
        transposed,
        TEAM.replace("minimize cost", "maximize 1000 - 3 * cost"),
    ]
}

fn by_gecode(model: &str) -> String {
    let folder = Folder::with(model);
    folder
        .minizinc("--solver gecodenative model.mzn")
        .ok()
        .stdout
}

#[test]
fn it_proves_gecodes_optimum_however_the_model_is_written() {
    let expected = by_gecode(TEAM);
    assert_has(&expected, PROVED);
    for model in spellings() {
        let run = with_sleeper(&model).mddc(&format!("{SOLVE} -- -t 60000"));
        assert_eq!(run.ends(0, &["proved optimal"]).stdout, expected, "{model}");
    }
}

#[test]
fn it_solves_a_problem_without_an_objective_or_refutes_it() {
    let model = TEAM
        .replace("minimize cost", "satisfy")
        .replace(":: add_to_output", "");
    let folder = with_sleeper(&model);
    let solved = folder.mddc(&format!("{SOLVE} -- -t 60000")).ok().stdout;
    folder.write("solution.dzn", solved.strip_suffix("----------\n").unwrap());
    let verdict = folder.minizinc("--solver gecodenative model.mzn solution.dzn");
    assert_eq!(verdict.ok().stdout, solved);

    // It takes 20 shifts, and the four work 12.
    let refuted =
        with_sleeper(&model.replace(">= 1", ">= 2")).mddc(&format!("{SOLVE} -- -t 60000"));
    assert_eq!(refuted.ok().stdout, "=====UNSATISFIABLE=====\n");
}

#[test]
fn the_installed_solver_streams_better_solutions_to_a_checker_and_states_the_bound() {
    let folder = with_sleeper(TEAM);
    folder.write("check.mzc.mzn", "int: cost; output [\"checked \\(cost)\"];");
    folder
        .mddc("install-solver --auto --solver own --dir solvers")
        .ok();
    let flags = "-a -s -t 60000 --json-stream --output-mode json";
    let run = folder
        .minizinc(&format!(
            "--solver mddc-auto-own model.mzn check.mzc.mzn {flags}"
        ))
        .ok();
    assert_has(&run.stdout, "checked ");
    let events = serde_json::Deserializer::from_str(&run.stdout).into_iter::<Value>();
    let events = Vec::from_iter(events.map(Result::unwrap));
    let numbers =
        |pointer| Vec::from_iter(events.iter().filter_map(|it| it.pointer(pointer)?.as_i64()));
    let costs = numbers("/output/json/cost");
    assert!(costs.is_sorted_by(|a, b| a > b), "{costs:?}");
    let best = *costs.last().unwrap();
    assert_eq!(format!("cost = {best};\n{PROVED}"), by_gecode(TEAM));
    assert_eq!(numbers("/statistics/objectiveBound"), [best]);
    assert!(events.iter().any(|it| it["status"] == "OPTIMAL_SOLUTION"));
}

#[test]
fn an_interrupt_prints_the_best_so_far_and_claims_no_proof() {
    let folder = with_sleeper(&(repository_file("benches/blocks/brewery.mzn") + "n = 30;"));
    let mut command = folder.mddc_command(&format!("{SOLVE} -- --output-objective"));
    let mut mddc = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(mddc.stderr.take().unwrap()).lines();
    let told = lines.find_map(|line| {
        let line = line.unwrap();
        line.split_once("s: objective ")?
            .1
            .split_once(',')?
            .0
            .parse::<i64>()
            .ok()
    });
    interrupt(&mddc);
    let stdout = String::from_utf8(mddc.wait_with_output().unwrap().stdout).unwrap();
    let (_, rest) = stdout.split_once("_objective = ").unwrap();
    let (printed, end) = rest.split_once(";\n").unwrap();
    assert!(printed.parse::<i64>().unwrap() <= told.unwrap());
    assert_eq!(end, "----------\n");
}

#[test]
fn a_flag_switches_it_off() {
    let folder = with_sleeper(TEAM);
    let run = folder
        .mddc(&format!("{SOLVE} --no-optimiser -- -t 2000"))
        .ok();
    assert_eq!(run.stdout, "=====UNKNOWN=====\n");
    folder
        .mddc("install-solver --auto --no-optimiser --solver own --dir solvers")
        .ok();
    let run = folder
        .minizinc("--solver mddc-auto-own model.mzn -t 2000")
        .ok();
    assert_eq!(run.stdout, "=====UNKNOWN=====\n");
}

#[test]
fn the_summary_the_report_and_suggest_name_blocks_and_links_by_their_lines() {
    let folder = with_sleeper(TEAM);
    let run = folder.mddc(&format!("{SOLVE} --report report.json -- -t 60000"));
    run.ends(
        0,
        &[
            "4 blocks of up to 5 variables",
            "(model.mzn, line 4)",
            "10 links (model.mzn, line 5)",
        ],
    );
    let report: Value = serde_json::from_str(&folder.read("report.json")).unwrap();
    let suggested = folder
        .mddc("suggest model.mzn --solver own --json")
        .ok()
        .stdout;
    for document in [report, serde_json::from_str(&suggested).unwrap()] {
        let found = &document["optimiser"];
        assert_fields(found, &json!({"blocks": 4, "links": 10, "obstacle": null}));
        assert_eq!(found["in_blocks"]["lines"], json!({"model.mzn": [4]}));
        assert_eq!(found["in_links"]["lines"], json!({"model.mzn": [5]}));
        assert_eq!(found["left_out"]["constraints"], 0);
    }
}

#[test]
fn a_constraint_that_is_no_link_is_named_and_kept() {
    let model = format!("{TEAM}constraint x[1, 1] * x[2, 2] * x[3, 3] * x[4, 4] = 81;\n");
    let folder = Folder::with(&model);
    let suggested = folder
        .mddc("suggest model.mzn --solver gecodenative")
        .ok()
        .stdout;
    assert_has(&suggested, "are only checked (model.mzn, line 8)");
    let expected = by_gecode(&model);
    assert_ne!(expected, by_gecode(TEAM));
    // The solver starts late, so the optimiser has its say first.
    let run = with_solver(&model, "sleep 1", &["-a"]).mddc(SOLVE);
    assert_eq!(run.ends(0, &["optimiser: 4 blocks"]).stdout, expected);
}

#[test]
fn a_model_that_nearly_has_blocks_is_told_what_is_in_the_way() {
    let ward = repository_file("examples/ward.mzn");
    let tie = "constraint forall(n in 1..12, k in 1..4, d in 1..24)(shift[n, d] * shift[n + k, d + k] != 6);";
    let folder = Folder::with(&format!("{ward}{tie}"));
    let suggested = folder
        .mddc("suggest model.mzn --solver gecodenative")
        .ok()
        .stdout;
    assert_has(&suggested, "nearly falls into 16 blocks");
    let line = ward.lines().count() + 1;
    assert_has(&suggested, &format!("together (model.mzn, line {line})"));
}

#[test]
fn long_annotated_predicates_are_left_to_it() {
    let model = "int: n = 3; set of int: T = 1..16;
        array[1..n, T] of var 0..4: made;
        array[1..n] of var 0..1000: cost;
        predicate plan(int: i, array[T] of var int: made, var int: cost) :: presolve(autotable) =
          let { array[0..16] of var 0..4: stock } in
          stock[0] = 0 /\\ forall(t in T)(stock[t - 1] + made[t] = (i * t) mod 3 + stock[t]) /\\
          cost = sum(t in T)(5 * (made[t] > 0) + stock[t]);
        constraint forall(i in 1..n)(plan(i, made[i, ..], cost[i]));
        constraint forall(t in T)(sum(made[.., t]) <= 4);
        solve minimize sum(cost);
        output [\"\\(sum(cost))\\n\"];";
    let tabled =
        Folder::with(model).mddc("solve model.mzn --auto --no-optimiser --solver gecodenative");
    let expected = tabled.ends(0, &["plan: "]).stdout;
    let run = with_sleeper(model).mddc(&format!("{SOLVE} --report report.json -- -t 60000"));
    let run = run.ends(0, &["keep their bodies", "optimiser: 3 blocks"]);
    assert_lacks(&run.stderr, "plan: ");
    assert_has(&run.stderr, "(model.mzn, line 6)");
    assert_eq!(run.stdout, expected);
    // A form that is asked for is written, and the blocks then stand on the lines of the calls.
    let run = with_sleeper(model).mddc(&format!(
        "{SOLVE} --report report.json --emit=regular -- -t 60000"
    ));
    assert_eq!(
        run.ends(0, &["plan: ", "in all (model.mzn, line 4)"])
            .stdout,
        expected
    );
}
