//! A fault in the input or the command ends with a message at the user's own place.

use std::fs::File;

use crate::harness::{Folder, NEAR, assert_lacks, finish};

/// Files that the faulty models use.
const FILES: [(&str, &str); 5] = [
    (
        "part.mzn",
        "% A part.
         predicate p(var int: a, int: k)
           :: presolve(autotable) =
           assert(k > 0, \"k\", a > k);\n",
    ),
    ("bad.dzn", "% Data.\nn = \"text\";"),
    ("bad.json", "{\n\"_comment\": 1,\n\"n\": 1.5}"),
    ("null.json", "{\"n\": null}"),
    ("cut.json", "{\n\"n\": "),
];

#[track_caller]
fn assert_fault_at(place: &str, model: &str, data: &str) {
    let folder = Folder::with(model);
    for (name, text) in FILES {
        folder.write(name, text);
    }
    let run = folder.mddc(&format!("model.mzn {data} -o out.mzn"));
    let message = run.ends(1, &[place]).stderr;
    assert_lacks(&message, "mddc-");
    assert_lacks(&message, "mddc_");
    assert!(!folder.path("out.mzn").exists());
}

/// A model with `part.mzn` on its first line and `items` from its second.
fn with_part(items: &str) -> String {
    format!("include \"part.mzn\";\n{items}\nsolve satisfy;")
}

#[test]
fn a_fault_in_the_model_is_shown_at_the_users_file_and_line() {
    let unknown_name = with_part("var 1..3: x;\nconstraint p(x, nowhere);");
    assert_fault_at("model.mzn:3", &unknown_name, "");
    let no_colon = with_part("\nvar 1..3 x;");
    assert_fault_at("model.mzn:3", &no_colon, "");
    let failed_assertion = with_part("var 1..3: x;\nconstraint p(x, 0);");
    assert_fault_at("part.mzn:4", &failed_assertion, "");
    let missing_file = "\ninclude \"missing.mzn\";\nsolve satisfy;";
    assert_fault_at("model.mzn:2", missing_file, "");
    let open_string = "solve satisfy;\noutput [\"open];";
    assert_fault_at("model.mzn:2", open_string, "");
    let unknown_strategy = "\npredicate p(var int: a) :: presolve(autotable(all)) = a > 1;";
    assert_fault_at("model.mzn:2", unknown_strategy, "");
}

#[test]
fn a_fault_in_the_data_is_shown_at_the_users_file_and_line() {
    let model = with_part("int: n;");
    assert_fault_at("model.mzn:2", &model, "");
    assert_fault_at("bad.dzn:2", &model, "bad.dzn");
    assert_fault_at("bad.json:3", &model, "bad.json");
    assert_fault_at("cut.json:2", &model, "cut.json");
    assert_fault_at("null.json:1", &model, "null.json");
}

#[test]
fn a_missing_file_program_solver_or_predicate_is_named_with_a_remedy() {
    let folder = Folder::with(NEAR);
    folder
        .mddc("other.mzn")
        .ends(1, &["other.mzn: cannot read"]);
    folder
        .mddc("model.mzn --minizinc /no/minizinc")
        .ends(1, &["apt-get install minizinc", "--minizinc"]);
    folder
        .mddc("model.mzn --solver nobody")
        .ends(1, &["`nobody`", "minizinc --solvers"]);
    folder
        .mddc("model.mzn --predicate far")
        .ends(1, &["`far`", "choose from near"]);
    folder
        .mddc("model.mzn -o no/out.mzn")
        .ends(1, &["no/out.mzn: cannot write"]);
}

#[test]
fn wrong_usage_exits_with_2() {
    for flags in [
        "",
        "model.mzn --emit=list",
        "model.mzn --time-limit soon",
        "model.mzn --memory-limit 5",
        "model.mzn --order 1,1",
        "solve",
    ] {
        Folder::with(NEAR).mddc(flags).ends(2, &[]);
    }
}

#[test]
fn the_model_strategy_names_an_argument_without_a_domain_or_a_length() {
    for (argument, lack) in [
        ("var int: b", "finite domain"),
        ("array[int] of var 1..2: b", "fixed length"),
    ] {
        let folder = Folder::with(&format!(
            "predicate p(var 1..2: a, {argument}) :: presolve(autotable(model)) = true;
             solve satisfy;"
        ));
        folder
            .mddc("model.mzn")
            .ends(1, &["model.mzn:1", "`b`", lack, "`instance`"]);
    }
}

#[test]
fn deep_nesting_is_refused() {
    let model = format!("\nint: n = {}1{};", "(".repeat(5000), ")".repeat(5000));
    Folder::with(&model)
        .mddc("model.mzn")
        .ends(1, &["model.mzn:2", "1000 deep"]);
}

#[test]
fn no_input_is_overwritten() {
    let model = "include \"part.mzn\";";
    let folder = Folder::with(model);
    folder.write("part.mzn", NEAR);
    std::os::unix::fs::symlink("model.mzn", folder.path("link.mzn")).unwrap();
    for flags in [
        "-o model.mzn",
        "-o ./link.mzn",
        "-o part.mzn",
        "--report part.mzn",
    ] {
        folder
            .mddc(&format!("model.mzn {flags}"))
            .ends(1, &["is an input"]);
    }
    folder
        .mddc("model.mzn -o same --report ./same")
        .ends(2, &["two outputs"]);
    assert_eq!(folder.read("model.mzn"), model);
    assert_eq!(folder.read("part.mzn"), NEAR);
}

fn full_disk() -> File {
    File::create("/dev/full").unwrap()
}

#[test]
fn a_full_disk_gives_no_panic() {
    let folder = Folder::with(NEAR);
    finish(folder.mddc_command("model.mzn").stdout(full_disk()))
        .ends(1, &["cannot write to standard output"]);
    finish(folder.mddc_command("model.mzn").stderr(full_disk())).ok();
}

#[test]
fn a_closed_pipe_gives_no_panic() {
    let folder = Folder::with(NEAR);
    for line in [
        "model.mzn",
        "inspect model.mzn --tuples 9",
        "suggest model.mzn",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = finish(folder.mddc_command(line).stdout(writer)).ok();
        assert_lacks(&run.stderr, "panic");
    }
}
