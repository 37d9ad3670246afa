//! Includes, data, and files as people save them.

use crate::harness::{Folder, NEAR, finish};

const SIZED: &str =
    "int: n; % é\npredicate p(var int: a, var int: b) :: presolve(autotable) = a * b = n;
var 1..6: x; var 1..6: y;\nconstraint p(x, y);\nsolve satisfy;\noutput [\"é \\(x) \\(y)\"];\n";

#[test]
fn encodings_and_line_ends_give_the_clean_files_result() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let variants = |text: &str| {
        let marked = format!("\u{feff}{text}");
        [
            marked.clone().into_bytes(),
            text.replace('\n', "\r\n").into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
            text.chars().map(|c| c as u8).collect(),
            text.trim_end_matches([';', '\n']).into(),
        ]
    };
    let folder = Folder::with(SIZED);
    folder.write("data.dzn", "n = 6;\n");
    let clean = folder.mddc("model.mzn data.dzn --emit=table").ok().stdout;
    for (model, data) in variants(SIZED).into_iter().zip(variants("n = 6;\n")) {
        folder.write("model.mzn", model);
        folder.write("data.dzn", data);
        assert_eq!(
            folder.mddc("model.mzn data.dzn --emit=table").ok().stdout,
            clean
        );
    }
    folder.write("model.mzn", [0xff, 0xfe, 0, 0, b'a', 0, 0, 0]);
    folder
        .mddc("model.mzn")
        .ends(1, &["model.mzn:1", "save the file as UTF-8"]);
}

#[test]
fn paths_may_have_spaces_other_scripts_and_upper_case_extensions() {
    let folder = Folder::new();
    folder.write("мои модели/模型 1.MZN", SIZED);
    folder.write("мои модели/a\nconstraint false;.DZN", "n = 6");
    finish(folder.mddc_command("-o out.mzn").args([
        "мои модели/模型 1.MZN",
        "мои модели/a\nconstraint false;.DZN",
    ]))
    .ok();
    assert_eq!(folder.minizinc("-a out.mzn").solutions().unwrap().len(), 4);
}

#[test]
fn included_files_are_tabled_and_inlined_in_minizincs_order() {
    let model = "output [\"1\"]; include \"sub/a.mzn\"; include \"shared.mzn\"; include \"alldifferent.mzn\";
        var 1..4: x; var 1..4: y; constraint p(x, y) /\\ alldifferent([x, y]); output [\"2 \\(x) \\(y)\"]; solve satisfy;";
    let mut folder = Folder::with(model);
    folder.write(
        "sub/a.mzn",
        "include \"b.mzn\"; include \"shared.mzn\"; output [\"a\"]",
    );
    folder.write("sub/b.mzn", "output [\"b\"]; % no line end");
    folder.write("alldifferent.mzn", "The library's file hides this one.");
    let shared = "predicate p(var int: a, var int: b) :: presolve(autotable) = a * b mod 3 = 1; output [\"s\"];";
    folder.write(
        "lib/shared.mzn",
        shared.replace(":: presolve(autotable)", ""),
    );
    folder.reference = "gecodenative -I lib";
    let reference = folder.reference_run(model);
    folder.write("lib/shared.mzn", shared);
    assert_eq!(
        folder.compile("model.mzn -I lib")[0]["file"],
        "lib/shared.mzn"
    );
    ["sub", "lib"]
        .iter()
        .for_each(|name| std::fs::remove_dir_all(folder.path(name)).unwrap());
    assert_eq!(folder.difference(&reference), None);
}

#[test]
fn json_data_means_what_it_does_to_minizinc() {
    let model = r#"enum E; array[0..1, E] of int: m; set of E: s; array[int] of set of int: r; string: t; float: f; opt int: o; E: e;
        predicate p(var int: a, var E: k) :: presolve(autotable) = m[1, k] * a in r[1] /\ k in s;
        var 1..6: a; var E: k; constraint p(a, k); solve satisfy; output ["\(a) \(k) \(m) \(r) \(t) \(f) \(o) \(e)"];"#;
    let data = r#"{"E": [{"e": "A"}, {"e": "B"}], "m": [[1, 2], [3, -4]], "s": {"set": [{"e": "A"}, {"e": "B"}]}, "e": {"e": "B"},
        "r": [{"set": [[-8, -4], 6]}, {"set": []}], "t": "\"; \\(1) %", "f": 0.001, "o": null, "unused": 1}"#;
    let mut folder = Folder::with(model);
    folder.write("data.json", data);
    folder.reference = "gecodenative data.json";
    folder.compile("model.mzn data.json --strict");
    assert_eq!(folder.difference(&folder.reference_run(model)), None);
}

#[test]
fn the_output_cannot_be_given_other_data() {
    let folder = Folder::with(&format!("opt int: extra;\n{SIZED}"));
    folder.compile("model.mzn -D n=6");
    folder.minizinc("out.mzn").ok();
    for data in ["n=4", "extra=1"] {
        folder
            .minizinc(&format!("out.mzn -D {data}"))
            .ends(1, &["multiple assignment"]);
    }
}

#[test]
fn only_the_annotated_body_changes_and_the_bytes_are_always_the_same() {
    let folder = Folder::with(NEAR);
    let outputs = ["bdd", "sat", "auto", "topdown"].map(|engine| {
        folder
            .mddc(&format!("model.mzn --emit=mdd --engine={engine}"))
            .ok()
            .stdout
    });
    assert!(outputs.iter().all(|output| *output == outputs[0]));
    assert!(
        NEAR.lines()
            .filter(|line| !line.contains("presolve"))
            .all(|line| outputs[0].lines().any(|kept| kept == line))
    );
    assert!(outputs[0].contains("else (a - b) mod 13 in {-12, -1, 1, 12}\n"));
}

#[test]
fn the_include_file_lets_an_annotated_model_run_without_mddc() {
    let folder = Folder::with(&format!(
        "include \"autotable.mzn\";\n{}",
        NEAR.replace("autotable", "autotable(calls)")
    ));
    assert_eq!(folder.compile("model.mzn")[0]["status"], "tabled");
    folder.write("autotable.mzn", folder.mddc("annotations").ok().stdout);
    folder.compile("model.mzn --strict");
    assert_eq!(
        folder.difference(&folder.minizinc("--solver gecodenative -a model.mzn")),
        None
    );
}

#[test]
fn a_model_may_need_its_solvers_own_library() {
    let mut folder = Folder::with(&format!("include \"gecode.mzn\";\n{NEAR}"));
    folder.solver = "gecode";
    assert_eq!(folder.compile("model.mzn")[0]["tuples"], "26");
}
