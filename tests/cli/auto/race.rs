//! `solve --race` and `--bold`.

use super::CHAIN;
use super::checked::with_solver;
use crate::harness::{Folder, assert_has, assert_lacks, constraints};

const RACE: &str = "solve model.mzn --race --no-optimiser --solver own";
const IS_TABLED: &str = "grep -q mddc_table \"$last\"";

fn optimising() -> String {
    CHAIN.replace("satisfy", "maximize sum(chain)") + "output [\"\\(sum(chain))\\n\"];"
}

#[test]
fn the_lane_that_finishes_ends_the_run_and_is_named() {
    for (stuck, winner) in [
        ("&&", "the original model won"),
        ("||", "the tabled model won; --bold"),
    ] {
        let first = format!("{IS_TABLED} {stuck} sleep 600");
        for model in [
            CHAIN.to_owned(),
            optimising(),
            CHAIN.replace("20..90", "40..120"),
        ] {
            let expected = Folder::with(&model).minizinc("--solver gecodenative model.mzn");
            let raced = with_solver(&model, &first, &["-a"]).mddc(RACE);
            assert_eq!(raced.ends(0, &[winner]).stdout, expected.ok().stdout);
        }
    }
}

#[test]
fn only_improving_solutions_are_printed() {
    let printed = with_solver(&optimising(), ":", &["-a"]).printed(&format!("{RACE} -- -a"));
    let totals: Vec<i64> = printed.lines().filter_map(|it| it.parse().ok()).collect();
    assert!(
        totals.len() > 1 && totals.is_sorted_by(|a, b| a < b),
        "{printed}"
    );
    assert!(printed.ends_with("=========="));
}

#[test]
fn a_lane_that_is_far_behind_starts_again_with_the_bound() {
    // The tabled lane finds the optimum and never proves it. The original answers only with a bound.
    let first = format!(
        "if {IS_TABLED}; then fzn-gecode \"$@\" | grep -v ==========; sleep 600; fi; \
         grep -q int_lin_le \"$last\" || sleep 600"
    );
    let run = with_solver(&optimising(), &first, &["-a"]).mddc(RACE);
    assert_has(
        &run.ends(0, &["the original model won"]).stdout,
        "==========",
    );
}

#[test]
fn a_list_of_solutions_takes_one_lane() {
    let folder = with_solver(CHAIN, "echo run >> runs", &["-a"]);
    let listed = folder
        .mddc(&format!("{RACE} -- -a"))
        .ends(0, &["takes one lane"]);
    assert_eq!(folder.read("runs"), "run\n");
    assert_eq!(
        listed.all_solutions(),
        folder.minizinc("--solver own model.mzn -a").all_solutions()
    );
}

#[test]
fn the_lanes_share_the_threads_unless_one_is_alone() {
    let note = "echo \"$1 $2\" >> threads; sleep 0.5";
    let threads = |model: &str| {
        let folder = with_solver(model, note, &["-p"]);
        folder.mddc(&format!("{RACE} -- -p 5")).ok();
        let mut lines = Vec::from_iter(folder.read("threads").lines().map(str::to_owned));
        lines.sort();
        lines
    };
    assert_eq!(threads(CHAIN), ["-p 2", "-p 3"]);
    assert_eq!(threads("var 1..3: x; solve satisfy;"), ["-p 5"]);
}

#[test]
fn an_installed_solver_races_too() {
    let folder = with_solver(CHAIN, &format!("{IS_TABLED} && sleep 600"), &[]);
    folder
        .mddc("install-solver --race --solver own --dir solvers")
        .ok();
    assert_has(
        &folder
            .minizinc("--solver mddc-auto-own model.mzn")
            .ok()
            .stdout,
        "----------",
    );
}

#[test]
fn hundreds_of_small_constraints_on_a_pair_become_one_table() {
    let folder = Folder::with(
        "array[1..3] of var 150..190: x;
         constraint forall(i, j in 1..3 where i < j, d in 2..190)(x[i] mod d != 0 \\/ x[j] mod d != 0);",
    );
    folder.flatten();
    folder.presolve("model.fzn --bold");
    assert_eq!(constraints(&folder.read("out.fzn"), ""), 3);
    folder.assert_same_flat_solutions();
}

/// As Savile Row writes it: `mod` is a table, and the solver's own constraints are not declared.
const WITH_TABLES: &str = "\
var 1..5: a :: output_var;\nvar 1..5: b :: output_var;\nvar 1..5: c :: output_var;
var 0..2: p :: var_is_introduced;\nvar 0..2: q :: var_is_introduced;\nvar 0..2: r :: var_is_introduced;
var -2..2: u :: var_is_introduced;\nvar -2..2: v :: var_is_introduced;
constraint gecode_table_int([a,p],[1,1,2,2,3,0,4,1]);
constraint gecode_table_int([b,q],[1,1,2,2,3,0,4,1,5,2]);
constraint gecode_table_int([c,r],[1,1,2,2,3,0,4,1,5,2]);
constraint int_lin_eq([1,-1,-1],[p,q,u],0);\nconstraint int_abs(u,1);
constraint int_lin_eq([1,-1,-1],[q,r,v],0);\nconstraint int_abs(v,2);
solve satisfy;\n";

#[test]
fn tables_that_are_functions_merge_with_their_neighbours() {
    let folder = Folder::new();
    folder.write("model.fzn", WITH_TABLES);
    folder.presolve("model.fzn --bold");
    assert_eq!(constraints(&folder.read("out.fzn"), ""), 2);
    folder.assert_same_flat_solutions();
    // With two results for one value, the table defines nothing.
    folder.write(
        "model.fzn",
        WITH_TABLES.replace("[b,q],[1,1,", "[b,q],[1,0,1,1,"),
    );
    folder.presolve("model.fzn --bold");
    folder.assert_same_flat_solutions();
}

#[test]
fn flatzinc_that_does_not_declare_the_solvers_constraints_is_solved() {
    let folder = Folder::new();
    folder.write("model.fzn", WITH_TABLES);
    let run = folder.mddc("solve model.fzn --race --solver gecode").ok();
    assert_has(&run.stdout, "----------");
    assert_lacks(&run.stderr, "warning");
}

#[test]
fn a_configuration_with_a_stray_comma_has_its_program_run_directly() {
    let folder = Folder::with(CHAIN);
    let configuration = r#"{"id": "test.own", "name": "own", "version": "1", "stdFlags": ["-a",], "executable": "fzn-gecode"}"#;
    folder.write("solvers/own.msc", configuration);
    folder
        .mddc("install-solver --auto --solver own --dir solvers")
        .ok();
    assert_has(
        &folder.read("solvers/mddc-auto-own.json"),
        "\"is_minizinc\": false",
    );
}
