//! Faults in the input end with a message at the user's own place. What cannot be tabled keeps its body.

use crate::harness::{Folder, NEAR};

#[test]
fn a_fault_is_shown_at_the_users_file_and_line() {
    let faults = [
        (
            "include \"part.mzn\";\nvar 1..3: x;\nconstraint p(x, nowhere);\nsolve satisfy;",
            "",
            "model.mzn:3",
        ),
        (
            "include \"part.mzn\";\n\nvar 1..3 x;\nsolve satisfy;",
            "",
            "model.mzn:3",
        ),
        (
            "include \"part.mzn\";\nvar 1..3: x;\nconstraint p(x, 0);\nsolve satisfy;",
            "",
            "part.mzn:4",
        ),
        (
            "include \"part.mzn\";\nint: n;\nsolve satisfy;",
            "",
            "model.mzn:2",
        ),
        (
            "include \"part.mzn\";\nint: n;\nsolve satisfy;",
            "bad.dzn",
            "bad.dzn:2",
        ),
        (
            "include \"part.mzn\";\nint: n;\nsolve satisfy;",
            "bad.json",
            "bad.json:3",
        ),
        (
            "include \"part.mzn\";\nint: n;\nsolve satisfy;",
            "cut.json",
            "cut.json:2",
        ),
        (
            "include \"part.mzn\";\nint: n;\nsolve satisfy;",
            "null.json",
            "null.json:1",
        ),
        (
            "\ninclude \"missing.mzn\";\nsolve satisfy;",
            "",
            "model.mzn:2",
        ),
        ("solve satisfy;\noutput [\"open];", "", "model.mzn:2"),
        (
            "\npredicate p(var int: a) :: presolve(autotable(all)) = a > 1;",
            "",
            "model.mzn:2",
        ),
    ];
    for (model, data, place) in faults {
        let folder = Folder::with(model);
        folder.write(
            "part.mzn",
            "% A part.\npredicate p(var int: a, int: k)\n  :: presolve(autotable) =\n  assert(k > 0, \"k\", a > k);\n",
        );
        folder.write("bad.dzn", "% Data.\nn = \"text\";");
        folder.write("bad.json", "{\n\"_comment\": 1,\n\"n\": 1.5}");
        folder.write("null.json", "{\"n\": null}");
        folder.write("cut.json", "{\n\"n\": ");
        let run = folder
            .mddc(&format!("model.mzn {data} -o out.mzn"))
            .ends(1, &[place]);
        assert!(
            !run.stderr.contains("mddc-")
                && !run.stderr.contains("mddc_")
                && !folder.path("out.mzn").exists(),
            "{}",
            run.stderr
        );
    }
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
            "predicate p(var 1..2: a, {argument}) :: presolve(autotable(model)) = true; solve satisfy;"
        ));
        folder
            .mddc("model.mzn")
            .ends(1, &["model.mzn:1", "`b`", lack, "`instance`"]);
    }
}

#[test]
fn a_membership_that_minizinc_miscompiles_keeps_its_body() {
    let model = |body: &str| {
        format!(
            "predicate odd(var int: a) = (a mod a) in -2..2;
             predicate p(var -3..5: a, var bool: b) :: presolve(autotable(calls)) = (b <-> {body});
             array[1..2] of int: price = [1, 2]; var -3..0: x; var -3..0: y; var bool: b; var bool: r;
             constraint r <-> p(x + y, b); solve satisfy;"
        )
    };
    let cases = [
        ("(a mod a) in -2..2", "kept"),
        ("odd(a)", "kept"),
        ("price[a + 2] in 0..3", "kept"),
        ("{6 div a} subset -6..6", "kept"),
        ("a != 0 /\\ (a mod a) in -2..2", "tabled"),
        (
            "a + 2 in index_set(price) /\\ price[a + 2] in 0..3",
            "tabled",
        ),
        ("price[a + 2] in 2..3", "tabled"),
        ("(a mod 2) in -2..2", "tabled"),
    ];
    for (body, status) in cases {
        let folder = Folder::with(&model(body));
        let relation = &folder.compile("model.mzn")[0];
        assert_eq!(relation["status"], status, "{body}");
        assert!(
            status == "tabled" || relation["reason"].as_str().unwrap().contains("miscompiles"),
            "{relation}"
        );
        assert_eq!(
            folder.difference(&folder.reference_run(&model(body))),
            None,
            "{body}"
        );
    }
}

#[test]
fn what_cannot_be_tabled_keeps_its_body_and_says_why() {
    let obstacles = [
        ("var 0.0..2.0: f", "f = a / 2", "y / 2", "float"),
        (
            "var int: b",
            "let { var 0.0..2.0: f } in f = a / 2 /\\ b > f",
            "y",
            "float",
        ),
        ("var int: b", "b > a", "free", "no finite domain"),
        (
            "var set of 1..2: s",
            "s < {a}",
            "{y} intersect 1..2",
            "orders sets",
        ),
        (
            "var int: b",
            "symmetry_breaking_constraint(a < b)",
            "y",
            "symmetry_breaking_constraint",
        ),
    ];
    for (parameter, body, argument, cause) in obstacles {
        let model = format!(
            "predicate fine(var int: a, var int: b) :: presolve(autotable) = a * b != 2;
             predicate hard(var 1..3: a, {parameter}) :: presolve(autotable) = fine(a, a + 1) /\\ {body};
             var 1..3: x; var 1..3: y; var int: free; constraint hard(x, {argument}); constraint free in 2..4; solve satisfy;"
        );
        let folder = Folder::with(&model);
        let relations = folder.compile("model.mzn");
        assert_eq!(
            (&relations[0]["status"], &relations[1]["status"]),
            (&"tabled".into(), &"kept".into()),
            "{body}"
        );
        assert!(
            relations[1]["reason"].as_str().unwrap().contains(cause),
            "{}",
            relations[1]["reason"]
        );
        assert_eq!(folder.difference(&folder.reference_run(&model)), None);
        folder
            .mddc("model.mzn --strict -o strict.mzn")
            .ends(3, &["model.mzn:2: `hard` keeps its body", cause]);
        assert!(!folder.path("strict.mzn").exists());
    }
}

#[test]
fn deep_nesting_is_refused() {
    let folder = Folder::with(&format!(
        "\nint: n = {}1{};",
        "(".repeat(5000),
        ")".repeat(5000)
    ));
    folder
        .mddc("model.mzn")
        .ends(1, &["model.mzn:2", "1000 deep"]);
}

#[test]
fn no_input_is_overwritten() {
    let folder = Folder::with("include \"part.mzn\";");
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
    assert_eq!(
        (
            folder.read("model.mzn").as_str(),
            folder.read("part.mzn").as_str()
        ),
        ("include \"part.mzn\";", NEAR)
    );
}

#[test]
fn a_full_disk_or_a_closed_pipe_gives_no_panic() {
    let folder = Folder::with(NEAR);
    let full = || std::fs::File::create("/dev/full").unwrap();
    crate::harness::finish(folder.mddc_command("model.mzn").stdout(full()))
        .ends(1, &["cannot write to standard output"]);
    crate::harness::finish(folder.mddc_command("model.mzn").stderr(full())).ok();
    for line in [
        "model.mzn",
        "inspect model.mzn --tuples 9",
        "suggest model.mzn",
    ] {
        let writer = std::io::pipe().unwrap().1;
        assert!(
            !crate::harness::finish(folder.mddc_command(line).stdout(writer))
                .ok()
                .stderr
                .contains("panic")
        );
    }
}
