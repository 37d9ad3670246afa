//! `mddc solve` and the installed solver take what `minizinc` takes, with the same effect.

use serde_json::Value;

use crate::harness::{Folder, assert_has, assert_lacks};

const MODEL: &str = "int: n;
    predicate p(var 1..n: a, var 1..n: b) :: presolve(autotable) = (a * b) mod n = 1;
    var 1..n: x; var 1..n: y; constraint p(x, y);
    solve satisfy;";
/// The solutions of `MODEL` for n = 3.
const BOTH: &str = "x = 1;\ny = 1;\n----------\nx = 2;\ny = 2;\n----------\n==========\n";

/// It needs the data too.
const CHECKER: &str = r#"int: n; int: x; int: y;
    output [if (x * y) mod n = 1 then "CORRECT for \(n)" else "WRONG" endif];"#;

/// It improves its solution twice, and also runs without mddc.
const IMPROVING: &str = "annotation presolve(ann: a); annotation autotable;
    var 1..3: x; var 1..3: y;
    predicate p(var int: a, var int: b) :: presolve(autotable) = a < b;
    constraint p(x, y);
    solve :: int_search([x, y], input_order, indomain_min) maximize x + y;";

const SOLVE: &str = "solve --solver gecodenative";
const INSTALLED: &str = "--solver mddc-gecodenative";

fn with_data() -> Folder {
    let folder = Folder::with(MODEL);
    folder.write("data.dzn", "n = 3;");
    folder.write("data.json", r#"{"n": 3}"#);
    folder
}

fn install(folder: &Folder) {
    let line = "install-solver --solver gecodenative --dir solvers";
    folder.mddc(line).ok();
}

#[test]
fn solve_takes_data_in_every_place() {
    let folder = with_data();
    for data in [
        "-d data.dzn --",
        "-- data.json",
        "-- --data data.dzn",
        "-- -Dn=3",
        r#"-- --cmdline-json-data {"n":3}"#,
        "data.dzn -- -D n=3 --allow-multiple-assignments",
    ] {
        let run = folder.mddc(&format!("{SOLVE} model.mzn --strict {data} -a"));
        assert_eq!(run.ends(0, &["p: 2 tuples"]).stdout, BOTH, "{data}");
    }
}

#[test]
fn the_value_of_a_flag_is_not_taken_for_data() {
    let folder = with_data();
    let line = format!("{SOLVE} model.mzn data.dzn -- -a -o result.json");
    assert_eq!(folder.mddc(&line).ok().stdout, "");
    assert_eq!(folder.read("result.json"), BOTH);

    // Only the solver's configuration tells these two apart.
    let configuration = r#"{"id": "org.example.logging", "name": "Logging", "version": "1",
        "executable": "/bin/true", "extraFlags": [["--log", "", "string", ""],
        ["--fast", "", "bool", "false"]]}"#;
    folder.write("solvers/logging.msc", configuration);
    let line = "solve model.mzn -- --log missing.json --fast data.json --solver logging";
    folder.mddc(line).ends(0, &["p: 2 tuples"]);
}

#[test]
fn a_checker_gets_the_solutions_and_the_data() {
    let folder = with_data();
    folder.write("check.mzc.mzn", CHECKER);
    folder.write("packed.mzc.mzn", CHECKER);
    folder
        .minizinc("--compile-solution-checker packed.mzc.mzn")
        .ok();
    install(&folder);
    for run in [
        folder.mddc(&format!("{SOLVE} model.mzn check.mzc.mzn data.dzn")),
        folder.mddc(&format!("{SOLVE} model.mzn -D n=3 -- packed.mzc")),
        folder.minizinc(&format!("{INSTALLED} model.mzn data.json check.mzc.mzn")),
    ] {
        assert_has(&run.ok().stdout, "CORRECT for 3");
    }
    let line = format!("{SOLVE} model.mzn data.dzn check.mzc.mzn -o check.mzc.mzn");
    folder.mddc(&line).ends(1, &["will not be overwritten"]);
    folder
        .mddc("model.mzn check.mzc.mzn")
        .ends(1, &["`mddc solve`"]);
}

#[test]
fn a_parameter_file_has_its_paths_from_its_own_folder() {
    let folder = with_data();
    folder.write("data.dzn", "n = 4;");
    folder.write("run/data.dzn", "n = 3;");
    let flags = r#""data": ["data.dzn",], "all-solutions": true, "statistics": false, "_note": 1"#;
    folder.write("run/flags.mpc", format!("{{{flags}}}"));
    folder.write(
        "run/all.mpc",
        r#"{"model": "../model.mzn", "solver": "gecodenative", "param-file": "flags.mpc"}"#,
    );
    let run = folder.mddc("solve run/all.mpc");
    assert_eq!(run.ends(0, &["native table"]).stdout, BOTH);
    install(&folder);
    let run = folder.minizinc(&format!("{INSTALLED} model.mzn run/flags.mpc"));
    assert_eq!(run.ok().stdout.trim_end(), BOTH.trim_end());
}

#[test]
fn a_faulty_request_is_refused_with_its_cause() {
    let folder = with_data();
    folder.write("loop.mpc", r#"{"param-file": "loop.mpc"}"#);
    folder.write("null.mpc", "{\n\"seed\": null}");
    folder.write("other.mpc", r#"{"solver": "gecode"}"#);
    for (words, cause) in [
        ("loop.mpc", "leads back to itself"),
        ("null.mpc", "null.mpc:2"),
        ("other.mpc", "two solvers"),
        ("missing.mpc", "missing.mpc: cannot read it"),
        ("missing.mzc.mzn", "missing.mzc.mzn: cannot read it"),
        ("-- -D", "needs a value"),
        ("-- -", "standard input"),
    ] {
        let run = folder.mddc(&format!("{SOLVE} model.mzn data.dzn {words}"));
        run.ends(1, &[cause]);
    }
}

#[test]
fn warnings_name_the_users_file_and_line() {
    let undefined = "array[1..2] of int: w = [1, 2];\nconstraint x = 1 \\/ w[3] = y;";
    let folder = Folder::with(&format!("include \"part.mzn\"; {MODEL}\n{undefined}"));
    folder.write("part.mzn", "% A part.\n\nconstraint y = 1 \\/ w[4] = x;");
    let run = folder.mddc(&format!("{SOLVE} model.mzn -D n=3"));
    let messages = run.ends(0, &["model.mzn:6\n", "part.mzn:3\n"]).stderr;
    assert_lacks(&messages, "scratch");

    let stream = folder
        .mddc(&format!("{SOLVE} model.mzn -D n=3 -- --json-stream"))
        .ok()
        .stdout;
    assert_lacks(&stream, "scratch");
    let mut messages = stream
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap());
    let warning = messages
        .find(|message| message["type"] == "warning")
        .unwrap();
    let location = &warning["stack"][0]["location"];
    assert!(
        location["filename"]
            .as_str()
            .unwrap()
            .ends_with("/model.mzn")
    );
    assert_eq!(location["firstLine"], 6);
}

#[test]
fn solve_compiles_beside_the_model() {
    let folder = with_data();
    folder
        .mddc(&format!("{SOLVE} model.mzn data.dzn -- -c"))
        .ok();
    assert_has(&folder.read("model.fzn"), "gecode_table_int");
}

#[test]
fn the_installed_solver_prints_what_the_wrapped_one_does() {
    let folder = Folder::with(IMPROVING);
    install(&folder);
    let plain = folder
        .minizinc("--solver gecodenative model.mzn")
        .ok()
        .stdout;
    for flags in [
        "-i",
        "--intermediate --soln-comma +",
        "-a --soln-sep ~~ --search-complete-msg done",
        "-a -n-i --output-mode json --output-objective",
        "-i --time-limit 600000 -r 3",
        "--json-stream",
    ] {
        let expected = folder.minizinc(&format!("--solver gecodenative model.mzn {flags}"));
        let found = folder.minizinc(&format!("{INSTALLED} model.mzn {flags}"));
        assert_ne!(expected.stdout, plain, "{flags} has no effect");
        // The driver ends the output of a solver that takes models with an empty line.
        assert_eq!(
            found.ok().stdout.trim_end(),
            expected.stdout.trim_end(),
            "{flags}"
        );
    }
}

#[test]
fn the_installed_solver_writes_the_files_that_are_asked_for() {
    let folder = Folder::with(IMPROVING);
    install(&folder);
    let files = "-o solutions.txt --output-raw raw.txt --fzn flat.fzn";
    let run = folder.minizinc(&format!("{INSTALLED} model.mzn {files}"));
    assert_eq!(run.ok().stdout.trim_end(), "");
    assert_has(&folder.read("solutions.txt"), "x = 2;\ny = 3;\n");
    assert_has(&folder.read("raw.txt"), "==========");
    assert_has(&folder.read("flat.fzn"), "gecode_table_int");

    let run = folder.minizinc(&format!("{INSTALLED} model.mzn --solver-statistics"));
    assert_has(&run.stdout, "nodes=");
    assert_lacks(&run.stdout, "flatTime=");
}

#[test]
fn the_installed_solver_refuses_what_it_cannot_honour() {
    let folder = Folder::with(IMPROVING);
    install(&folder);
    let run = folder.minizinc(&format!("{INSTALLED} model.mzn -c"));
    run.ends(1, &["cannot table under --compile"]);
    assert!(!folder.path("model.fzn").exists());
}

/// The flags of `minizinc --help` that print something or run no solver, and those that mddc reads
/// itself, which other tests cover.
const NOT_FOR_THE_SOLVER: &str = "-h --help --version --solvers --config-dirs --ozn-file \
    -c --compile --solver --param-file -m --model -d --data -D --cmdline-data \
    --cmdline-json-data";

/// Each flag that `help` explains, with a value if it takes one.
fn explained_flags(help: &str) -> Vec<Vec<&str>> {
    let mut flags = Vec::new();
    for line in help.lines().filter(|line| line.starts_with("  -")) {
        let names = line.split([' ', ',', '(', ')']);
        for name in names.filter(|name| name.starts_with('-') && !name.contains('<')) {
            let value = line.contains('<').then_some("7");
            flags.push([name].into_iter().chain(value).collect());
        }
    }
    flags
}

#[test]
fn the_installed_solver_drops_no_flag_of_the_driver() {
    let mut folder = Folder::with(IMPROVING);
    folder.write("7/empty", "");
    let help = folder.minizinc("--help").stdout + &folder.minizinc("--help gecodenative").stdout;
    folder.stand_in(r#"case $1 in --solver) echo "got $* " ;; *) exec minizinc "$@" ;; esac"#);
    let stand_in = std::mem::replace(&mut folder.minizinc, "minizinc".into());
    let line = format!("install-solver --solver gecodenative --dir solvers --minizinc {stand_in}");
    folder.mddc(&line).ok();

    let mut flags = explained_flags(&help);
    flags.retain(|flag| !NOT_FOR_THE_SOLVER.split(' ').any(|name| name == flag[0]));
    flags.sort();
    flags.dedup();
    let mut honoured = 0;
    for flag in &flags {
        // With `-e` nothing is tabled, which keeps each run short.
        let run = folder.minizinc(&format!("{INSTALLED} -e model.mzn {}", flag.join(" ")));
        let is_refused = run.code != Some(0) || run.stderr.starts_with("error: ");
        if is_refused {
            continue;
        }
        // These come back in their short spellings.
        let name = match flag[0] {
            "--search-dir" => "-I",
            "--globals-dir" | "--mzn-globals-dir" => "-G",
            name => name,
        };
        assert!(
            run.stdout.contains(&format!(" {name} ")),
            "{flag:?}: {}",
            run.stdout
        );
        honoured += 1;
    }
    assert!(honoured >= 100, "only {honoured} of {} flags", flags.len());
}
