//! `solve --auto`, `presolve` and `suggest`.

use serde_json::{Value, json};

use super::CHAIN;
use crate::harness::{Folder, NEAR, assert_fields, assert_has, finish};

const SOLVE: &str = "solve model.mzn --auto --solver gecodenative";
const SUMMARY: &str = "4 constraints over 2 variables each, 80 tuples: table";

#[test]
fn solve_prints_exactly_what_minizinc_does() {
    let optimising =
        CHAIN.replace("satisfy", "maximize sum(chain)") + "output [\"é \\(chain)\\n\"];";
    let unsatisfiable = CHAIN.replace("20..90", "40..120");
    let runs = [
        (CHAIN, "-a"),
        (CHAIN, "-n 2 --output-mode json --soln-sep next"),
        (&optimising, "-a --json-stream"),
        (&unsatisfiable, ""),
    ];
    for (model, flags) in runs {
        let folder = Folder::with(model);
        let original = folder
            .minizinc(&format!("--solver gecodenative model.mzn {flags}"))
            .ok();
        let tabled = folder
            .mddc(&format!("{SOLVE} -- {flags}"))
            .ends(0, &["chain: 4 constraints"]);
        assert_eq!(tabled.stdout, original.stdout, "{flags}");
    }
}

#[test]
fn the_solver_gets_the_tables_and_the_model_is_flattened_once() {
    let mut folder = Folder::with(CHAIN);
    folder.stand_in("echo \"$@\" >> runs; exec minizinc \"$@\"");
    let run = folder
        .mddc(&format!("{SOLVE} --minizinc {} -- -s", folder.minizinc))
        .ends(0, &[SUMMARY]);
    assert_has(&run.stdout, "propagators=5\n");
    assert_eq!(folder.read("runs").matches(" model.mzn").count(), 1);
    crate::harness::wait_until("the scratch files are gone", || {
        folder.list("scratch").is_empty()
    });
}

#[test]
fn solve_has_minizincs_own_errors_and_exit_code() {
    let folder = Folder::with(&CHAIN.replace("all_different(chain)", "all_different(nowhere)"));
    let original = folder.minizinc("--solver gecodenative model.mzn");
    let tabled = folder.mddc(SOLVE).ends(1, &["nowhere"]);
    assert_eq!(tabled.stderr, original.stderr);
}

#[test]
fn solve_takes_data_a_checker_and_files_as_people_save_them() {
    let folder = Folder::with(&format!(
        "int: most; int: fewest;\n{}",
        CHAIN.replace("20..90", "fewest..most")
    ));
    folder.write("data.json", "{\"most\": 90}");
    folder.write(
        "check.mzc.mzn",
        "int: most; int: fewest; array[int] of int: chain; output [\"starts at \\(chain[1])\"];",
    );
    let plain = folder
        .mddc(&format!("{SOLVE} data.json -D fewest=20 check.mzc.mzn"))
        .ends(0, &[SUMMARY]);
    assert_has(&plain.stdout, "starts at ");
    folder.write("model.mzn", format!("\u{feff}{}", folder.read("model.mzn")));
    let marked = folder
        .mddc(&format!("{SOLVE} data.json -D fewest=20 check.mzc.mzn"))
        .ends(0, &[SUMMARY]);
    assert_eq!(marked.stdout, plain.stdout);
    assert_eq!(marked.stderr, plain.stderr);
}

#[test]
fn annotations_still_count_and_the_report_has_both_kinds() {
    let model = format!("{NEAR}\nvar 1..6: u; var 1..6: v;\nconstraint u * v mod 5 = 1;");
    let folder = Folder::with(&model);
    let run = folder
        .mddc(&format!("{SOLVE} --report report.json -- -a"))
        .ends(0, &["near: 26 tuples"]);
    assert_eq!(
        run.all_solutions(),
        folder.reference_run(&model).all_solutions()
    );
    let relations = folder.relations();
    assert_eq!(relations[0]["predicate"], "near");
    let line = model.lines().count();
    assert_fields(
        &relations[1],
        &json!({"status": "tabled", "file": "model.mzn", "line": line, "constraints": 1}),
    );
}

#[test]
fn presolve_writes_the_flatzinc_and_what_prints_its_solutions() {
    let folder = Folder::with(CHAIN);
    let line = "presolve model.mzn --solver gecodenative -o out.fzn";
    let summary = folder.mddc(line).ok().stderr;
    assert!(
        summary.starts_with(&format!("model.mzn, line 4, {SUMMARY}")),
        "{summary}"
    );
    assert_eq!(summary.lines().count(), 1);
    assert!(!folder.path("model.paths").exists());
    let mut pipeline = folder.command("sh", "-c");
    let printed = finish(pipeline.arg("fzn-gecode -a out.fzn | minizinc --ozn-file out.ozn"));
    assert_eq!(
        printed.stdout,
        folder.minizinc("--solver gecodenative -a model.mzn").stdout
    );
}

#[test]
fn presolve_takes_lines_from_flatzinc_that_has_paths() {
    let folder = Folder::with(CHAIN);
    folder
        .minizinc("-c --solver gecodenative --keep-paths model.mzn")
        .ok();
    assert_eq!(folder.presolve("model.fzn")[0]["line"], 4);
    folder.assert_same_flat_solutions();
}

#[test]
fn presolve_overwrites_no_input() {
    let folder = Folder::with("include \"part.mzn\";");
    folder.write("part.mzn", CHAIN);
    folder.flatten();
    for line in [
        "model.mzn -o part.mzn",
        "model.mzn --report model.mzn",
        "model.fzn -o model.fzn",
    ] {
        folder
            .mddc(&format!("presolve {line}"))
            .ends(1, &["is an input"]);
    }
    folder
        .mddc("presolve model.mzn -o out.ozn")
        .ends(2, &["two outputs"]);
    folder
        .mddc("presolve model.fzn data.dzn")
        .ends(2, &["give it alone"]);
    assert_eq!(folder.read("part.mzn"), CHAIN);
}

#[test]
fn the_cache_serves_the_flat_route_and_changes_no_byte() {
    let folder = Folder::with(CHAIN);
    folder.flatten();
    assert_eq!(
        folder.presolve("model.fzn --cache-dir cache")[0]["cached"],
        false
    );
    let first = folder.read("out.fzn");
    assert_eq!(
        folder.presolve("model.fzn --cache-dir cache")[0]["cached"],
        true
    );
    assert_eq!(folder.read("out.fzn"), first);
    assert_eq!(folder.list("cache").len(), 1);
}

#[test]
fn suggest_lists_findings_by_the_users_file_and_line() {
    let folder = Folder::with("include \"part.mzn\";");
    folder.write("part.mzn", CHAIN);
    let listed = folder
        .mddc("suggest model.mzn --solver gecodenative")
        .ends(0, &["solve --auto"]);
    assert_has(&listed.stdout, &format!("part.mzn, line 4, {SUMMARY}"));
    let printed = folder
        .mddc("suggest model.mzn --solver gecodenative --json")
        .ok()
        .stdout;
    let document: Value = serde_json::from_str(&printed).unwrap();
    assert_fields(
        &document["constraints"][0],
        &json!({"line": 4, "constraints": 4, "tuples": "80"}),
    );
}

#[test]
fn chuffed_of_a_newer_minizinc_keeps_its_solutions() {
    let folder = Folder::with(CHAIN).on_newer_minizinc();
    folder
        .mddc(&format!(
            "presolve model.mzn -q -o out.fzn --solver chuffed --minizinc {}",
            folder.minizinc
        ))
        .ok();
    assert_has(&folder.read("out.fzn"), "constraint chuffed_table_int(");
    let solutions = folder
        .minizinc("--solver chuffed -a out.fzn")
        .all_solutions();
    let expected = Folder::with(CHAIN).minizinc("-a model.mzn").all_solutions();
    assert_eq!(solutions.len(), expected.len());
    for solution in expected {
        let values = &solution[solution.find('[').unwrap()..=solution.find(']').unwrap()];
        assert!(
            solutions.iter().any(|found| found.contains(values)),
            "{values}"
        );
    }
}
