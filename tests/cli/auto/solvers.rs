//! Each solver that MiniZinc can run is chosen and run as it is without mddc.

use std::os::unix::fs::PermissionsExt;

use serde_json::{Value, json};

use crate::harness::{Folder, NEAR, ROOT, Run, assert_has, assert_lacks, finish};

/// Two constraints on one pair, with 4 solutions.
const PAIR: &str = "var 1..9: a; var 1..9: b;
constraint a * b mod 7 = 3 /\\ abs(a - b) = 2;
solve satisfy;";
const TABLED: &str = "4 tuples: table";

/// A program that says its `name` and its arguments, and runs Gecode.
fn saying(name: &str) -> Value {
    let script = "echo \"% $0 got: $*\"; exec fzn-gecode \"$@\"";
    json!(["/bin/sh", "-c", script, name])
}

/// Writes `solvers/FILE.msc`, for a Gecode with these `keys`.
fn configure(folder: &Folder, file: &str, keys: &Value) {
    let mut configuration = json!({
        "id": "test.own", "name": "Own", "version": "1", "stdFlags": ["-a", "-t"],
        "executable": saying(file), "mznlib": format!("{ROOT}/tools/solvers/gecode-lib"),
    });
    for (key, value) in keys.as_object().unwrap() {
        configuration[key] = value.clone();
    }
    folder.write(&format!("solvers/{file}.msc"), configuration.to_string());
}

fn solutions(run: &Run) -> usize {
    run.stdout.matches("----------\n").count()
}

fn solve(folder: &Folder, solver: &str) -> Run {
    let minizinc = &folder.minizinc;
    let line = format!("solve model.mzn --auto --minizinc {minizinc} --solver {solver}");
    folder.mddc(&line)
}

#[test]
fn minizinc_decides_what_a_name_means() {
    let folder = Folder::with(PAIR);
    configure(&folder, "old", &json!({"version": "1.0", "tags": ["both"]}));
    configure(
        &folder,
        "new",
        &json!({"version": "2.0", "tags": ["both", "late"]}),
    );
    configure(&folder, "apart/upper", &json!({"id": "test.MySolver"}));
    let names = [
        "test.own@1.0",
        "test.own@2.0",
        "both,late",
        "own",
        "solvers/apart/upper.msc",
    ];
    let speaker = |run: Run| run.stdout.split(" got").next().unwrap().to_owned();
    for name in names {
        let original = finish(folder.command("minizinc", "model.mzn --solver").arg(name)).ok();
        let mut tabled = folder.mddc_command("solve model.mzn --auto --solver");
        let tabled = finish(tabled.arg(name)).ends(0, &[TABLED]);
        assert_eq!(speaker(tabled), speaker(original), "{name}");
    }
}

#[test]
fn preferences_choose_the_solver_and_give_it_flags() {
    let folder = Folder::with(PAIR);
    configure(&folder, "own", &json!({}));
    let preferences = json!({
        "tagDefaults": [["", "test.own"]],
        "solverDefaults": [["test.own", "-a", ""], ["test.own", "--output-mode", "json"]],
    });
    folder.write("home/.minizinc/Preferences.json", preferences.to_string());
    let at_home =
        |mut command: std::process::Command| finish(command.env("HOME", folder.path("home")));
    let run = at_home(folder.mddc_command("solve model.mzn --auto")).ends(0, &[TABLED]);
    assert_eq!(run.stdout.matches("\"a\" : ").count(), 4);
    at_home(folder.mddc_command("install-solver --auto --dir solvers"))
        .ends(0, &["`--output-mode json`", "org.mddc.mddc-auto-own"]);
    let installed = at_home(folder.command("minizinc", "--solver mddc-auto-own model.mzn"));
    assert_eq!(solutions(&installed.ok()), 4);
}

#[test]
fn a_solver_that_waits_for_all_its_children_has_none_of_mddcs() {
    let folder = Folder::with(PAIR);
    let script = "import os, sys\n\
        if os.fork() == 0: os.execvp('fzn-gecode', ['fzn-gecode'] + sys.argv[1:])\n\
        try:\n  while True: os.wait()\nexcept ChildProcessError: pass";
    let executable = json!(["/usr/bin/env", "python3", "-c", script]);
    configure(&folder, "own", &json!({"executable": executable}));
    assert_eq!(solutions(&solve(&folder, "own").ends(0, &[TABLED])), 1);
}

#[test]
fn an_installed_solver_does_not_shadow_the_one_of_a_run() {
    let folder = Folder::with(PAIR);
    configure(&folder, "before", &json!({}));
    folder
        .mddc("install-solver --auto --solver own --dir solvers")
        .ok();
    std::fs::remove_file(folder.path("solvers/before.msc")).unwrap();
    configure(&folder, "after", &json!({}));
    assert_has(
        &solve(&folder, "own").ends(0, &[TABLED]).stdout,
        "% after got",
    );
}

#[test]
fn a_solver_that_gets_paths_gets_the_constraints_that_they_are_of() {
    let folder = Folder::with(PAIR);
    let script =
        "test \"$2\" = --paths && test -s \"$3\" && grep -q int_mod \"$1\" && fzn-gecode \"$1\"";
    let keys = json!({"executable": ["/bin/sh", "-c", script, "own"], "needsPathsFile": true});
    configure(&folder, "own", &keys);
    assert_eq!(
        solutions(&solve(&folder, "own").ends(0, &["stay as they are"])),
        1
    );
    folder
        .mddc("install-solver --auto --solver own --dir solvers")
        .ok();
    assert_eq!(
        solutions(&folder.minizinc("--solver mddc-auto-own model.mzn").ok()),
        1
    );
}

/// As an AppImage does, the stand-in has its files in another folder on each run, and only then.
#[test]
fn paths_that_change_with_each_run_are_not_kept() {
    let mut folder = Folder::with(PAIR);
    let script = r#"mount=$(mktemp -d "$PWD/.mount_XXXXXX"); share="$mount/share/minizinc"
        mkdir -p "$share/solvers"; ln -s "$(command -v fzn-gecode)" "$mount/solver"
        ln -s "$(minizinc --config-dirs | sed -n 's/.*mznStdlibDir" *: "\(.*\)".*/\1/p')/std" "$share/std"
        cp -r LIBRARY "$share/inner"; cp solvers/image.txt "$share/solvers/image.msc"
        MZN_STDLIB_DIR="$share" minizinc "$@"; code=$?; rm -r "$mount"; exit $code"#;
    folder.stand_in(&script.replace("LIBRARY", &format!("{ROOT}/tools/solvers/gecode-lib")));
    let configuration = json!({
        "id": "test.image", "name": "Image", "version": "1", "stdFlags": ["-a"],
        "executable": "../../../solver", "mznlib": "../inner",
    });
    folder.write("solvers/image.txt", configuration.to_string());
    assert_eq!(
        solutions(&solve(&folder, "image -- -a").ends(0, &[TABLED])),
        4
    );
    let minizinc = &folder.minizinc;
    let line = format!("install-solver --auto --solver image --dir solvers --minizinc {minizinc}");
    folder.mddc(&line).ok();
    let installed = folder.minizinc("--solver mddc-auto-image model.mzn -a -v");
    assert_eq!(solutions(&installed.ends(0, &[TABLED])), 4);
}

#[test]
fn a_solver_within_minizinc_gets_the_tables_and_prints_as_it_does() {
    let grid = "array[0..1, 1..2] of var 1..9: g; constraint g[0,1] < g[0,2] /\\ g[1,1] = g[0,1];
        constraint g[0,2] * g[1,2] mod 7 = 3 /\\ abs(g[0,2] - g[1,2]) = 2; solve maximize sum(g);";
    let folder = Folder::with(grid);
    let solver = "org.minizinc.gecode_presolver";
    let original = folder.minizinc(&format!("--solver {solver} model.mzn -a --json-stream"));
    let tabled =
        solve(&folder, &format!("{solver} -- -a --json-stream")).ends(0, &["10 tuples: table"]);
    assert_eq!(
        tabled.stdout.lines().last(),
        original.ok().stdout.lines().last()
    );
    assert_has(&tabled.stdout, "| 0: 5, 6");
}

#[test]
fn a_minizinc_that_can_start_no_program_solves_step_by_step() {
    let folder = Folder::with(&PAIR.replace("satisfy", "maximize 2 * a + b")).on_newer_minizinc();
    let run = solve(&folder, "org.minizinc.chuffed -- --json-stream").ends(0, &[TABLED]);
    let line = |line| serde_json::from_str::<Value>(line).unwrap();
    let messages = Vec::from_iter(run.stdout.lines().map(line));
    assert_eq!(messages[0]["output"]["dzn"], "a = 6;\nb = 4;\n");
    assert_eq!(messages[1]["status"], "OPTIMAL_SOLUTION");
}

/// MiniZinc 2.6 knows no such solver, so the settings of an installed one are made to say so.
#[test]
fn a_solver_that_reads_json_gets_the_tables_as_json() {
    let folder = Folder::with(PAIR);
    let script = "cp \"$1\" got.json; echo 'a = 1;'; echo 'b = 3;'; echo ----------";
    configure(
        &folder,
        "own",
        &json!({"executable": ["/bin/sh", "-c", script, "own"]}),
    );
    folder
        .mddc("install-solver --auto --solver own --dir solvers")
        .ok();
    let settings = folder.read("solvers/mddc-auto-own.json");
    let settings = settings.replace("\"reads_json\": false", "\"reads_json\": true");
    folder.write("solvers/mddc-auto-own.json", settings);
    let run = folder.minizinc("--solver mddc-auto-own model.mzn").ok();
    assert_eq!((solutions(&run), &*run.stderr), (1, ""));
    let got: Value = serde_json::from_str(&folder.read("got.json")).unwrap();
    assert_eq!(got["constraints"][0]["id"], "gecode_table_int");
}

#[test]
fn compiling_writes_the_tabled_flatzinc_where_minizinc_would() {
    let folder = Folder::with(PAIR);
    let places = [
        ("", "model.fzn"),
        ("-o other.fzn", "other.fzn"),
        ("--output-base base", "base.fzn"),
    ];
    for (flags, file) in places {
        solve(&folder, &format!("gecodenative -- -c {flags}")).ends(0, &[TABLED]);
        assert_has(&folder.read(file), "constraint gecode_table_int(");
    }
    assert!(folder.path("model.ozn").exists() && folder.path("base.ozn").exists());
    let printed = solve(&folder, "gecodenative -- -c --output-fzn-to-stdout").ok();
    assert_eq!(printed.stdout, folder.read("model.fzn"));
    solve(&folder, "gecodenative -- -c --fzn model.mzn").ends(1, &["is an input"]);
    assert_eq!(folder.read("model.mzn"), PAIR);
}

#[test]
fn solve_takes_flatzinc() {
    let folder = Folder::with(PAIR);
    folder.flatten();
    let original = folder.minizinc("--solver gecodenative model.fzn -a").ok();
    let tabled = folder.mddc("solve model.fzn --solver gecodenative -- -a");
    assert_eq!(tabled.ends(0, &[TABLED]).stdout, original.stdout);
    let json = folder.mddc("solve @/tests/data/flatzinc/less.fzn.json --solver gecodenative -- -a");
    assert_eq!(solutions(&json.ok()), 6);
    folder
        .mddc("solve model.fzn -D n=1")
        .ends(2, &["give it alone"]);
    let line = "solve model.fzn --solver gecodenative -- -c";
    folder.mddc(line).ends(2, &["`mddc presolve`"]);
    assert_lacks(&folder.read("model.fzn"), "table");
}

/// Copies what release 0.1.0 installed, with the places of this run in it.
fn install_stored(folder: &Folder, from: &std::path::Path, to: &str) {
    for entry in std::fs::read_dir(from).unwrap().map(Result::unwrap) {
        let name = format!("{to}/{}", entry.file_name().display());
        let Ok(text) = std::fs::read_to_string(entry.path()) else {
            install_stored(folder, &entry.path(), &name);
            continue;
        };
        let text = text.replace("@FOLDER@", &folder.path("solvers").to_string_lossy());
        let text = text.replace("@MDDC@", env!("CARGO_BIN_EXE_mddc"));
        folder.write("copy.txt", text.replace("@ROOT@", ROOT));
        // A copy by another process is never open for writing in this one, whose threads fork.
        std::fs::create_dir_all(folder.path(to)).unwrap();
        finish(&mut folder.command("cp", &format!("copy.txt {name}"))).ok();
        std::fs::set_permissions(folder.path(&name), PermissionsExt::from_mode(0o755)).unwrap();
    }
}

#[test]
fn solvers_that_the_last_release_installed_still_run() {
    let folder = Folder::with(PAIR);
    let stored = format!("{ROOT}/tests/data/installed-v1");
    install_stored(&folder, stored.as_ref(), "solvers");
    let run = folder.minizinc("--solver mddc-auto-gecodenative model.mzn -a -v -s -t 60000");
    let run = run.ends(0, &[TABLED]);
    assert_eq!(solutions(&run), 4);
    assert_has(&run.stdout, "propagators=1\n");
    folder.write("near.mzn", NEAR);
    let run = folder.minizinc("--solver mddc-gecodenative near.mzn -v");
    assert_eq!(solutions(&run.ends(0, &["near: 26 tuples"])), 1);
}
