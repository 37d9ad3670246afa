//! Includes, data, and files as people save them.

use crate::harness::{Folder, NEAR, assert_has, finish, without_annotations};

const SIZED: &str = r#"int: n; % é
predicate p(var int: a, var int: b) :: presolve(autotable) = a * b = n;
var 1..6: x; var 1..6: y;
constraint p(x, y);
solve satisfy;
output ["é \(x) \(y)"];
"#;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|character| character as u8).collect()
}

/// The ways in which an editor may save `text`.
fn variants(text: &str) -> [Vec<u8>; 7] {
    let marked = format!("\u{feff}{text}");
    [
        marked.clone().into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        latin1(text),
        text.trim_end_matches([';', '\n']).into(),
    ]
}

#[test]
fn encodings_and_line_ends_give_the_clean_files_result() {
    let data = "n = 6;\n";
    let line = "model.mzn data.dzn --emit=table";
    let folder = Folder::with(SIZED);
    folder.write("data.dzn", data);
    let clean = folder.mddc(line).ok().stdout;
    for (model, data) in variants(SIZED).into_iter().zip(variants(data)) {
        folder.write("model.mzn", model);
        folder.write("data.dzn", data);
        assert_eq!(folder.mddc(line).ok().stdout, clean);
    }
}

#[test]
fn utf32_is_refused() {
    let folder = Folder::new();
    folder.write("model.mzn", [0xff, 0xfe, 0, 0, b'a', 0, 0, 0]);
    folder
        .mddc("model.mzn")
        .ends(1, &["model.mzn:1", "save the file as UTF-8"]);
}

#[test]
fn paths_may_have_spaces_other_scripts_and_upper_case_extensions() {
    let model = "мои модели/模型 1.MZN";
    let data = "мои модели/a\nconstraint false;.DZN";
    let folder = Folder::new();
    folder.write(model, SIZED);
    folder.write(data, "n = 6");
    finish(folder.mddc_command("-o out.mzn").args([model, data])).ok();
    assert_eq!(folder.minizinc("-a out.mzn").all_solutions().len(), 4);
}

#[test]
fn included_files_are_tabled_and_inlined_in_minizincs_order() {
    let model = r#"
        output ["1"]; include "sub/a.mzn"; include "shared.mzn"; include "alldifferent.mzn";
        var 1..4: x; var 1..4: y;
        constraint p(x, y) /\ alldifferent([x, y]);
        output ["2 \(x) \(y)"]; solve satisfy;"#;
    let shared = r#"
        predicate p(var int: a, var int: b) :: presolve(autotable) = a * b mod 3 = 1;
        output ["s"];"#;
    let including = r#"include "b.mzn"; include "shared.mzn"; output ["a"]"#;
    let mut folder = Folder::with(model);
    folder.write("sub/a.mzn", including);
    folder.write("sub/b.mzn", r#"output ["b"]; % no line end"#);
    folder.write("alldifferent.mzn", "The library's file hides this one.");
    folder.write("lib/shared.mzn", without_annotations(shared));
    folder.reference = "gecodenative -I lib";
    let reference = folder.reference_run(model);

    folder.write("lib/shared.mzn", shared);
    let relations = folder.compile("model.mzn -I lib");
    assert_eq!(relations[0]["file"], "lib/shared.mzn");
    assert_eq!(relations[0]["status"], "tabled");
    for name in ["sub", "lib"] {
        std::fs::remove_dir_all(folder.path(name)).unwrap();
    }
    assert_eq!(folder.difference(&reference), None);
}

#[test]
fn json_data_means_what_it_does_to_minizinc() {
    let model = r#"
        enum E; array[0..1, E] of int: m; set of E: s; array[int] of set of int: r;
        string: t; float: f; opt int: o; E: e;
        predicate p(var int: a, var E: k) :: presolve(autotable) = m[1, k] * a in r[1] /\ k in s;
        var 1..6: a; var E: k;
        constraint p(a, k);
        solve satisfy;
        output ["\(a) \(k) \(m) \(r) \(t) \(f) \(o) \(e)"];"#;
    let data = r#"{
        "E": [{"e": "A"}, {"e": "B"}], "m": [[1, 2], [3, -4]],
        "s": {"set": [{"e": "A"}, {"e": "B"}]}, "e": {"e": "B"},
        "r": [{"set": [[-8, -4], 6]}, {"set": []}],
        "t": "\"; \\(1) %", "f": 0.001, "o": null, "unused": 1}"#;
    let mut folder = Folder::with(model);
    folder.write("data.json", data);
    folder.reference = "gecodenative data.json";
    folder.assert_tabled_and_same(["data.json --strict".to_owned()]);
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
    let output = folder.mddc("model.mzn --emit=mdd --engine=bdd").ok().stdout;
    for engine in ["sat", "auto", "topdown"] {
        let run = folder.mddc(&format!("model.mzn --emit=mdd --engine={engine}"));
        assert_eq!(run.ok().stdout, output, "{engine}");
    }
    for line in NEAR.lines().filter(|line| !line.contains("presolve")) {
        assert!(output.lines().any(|kept| kept == line), "{line}");
    }
    assert_has(&output, "else (a - b) mod 13 in {-12, -1, 1, 12}\n");
}

#[test]
fn the_include_file_lets_an_annotated_model_run_without_mddc() {
    let model = NEAR.replace("autotable", "autotable(calls)");
    let folder = Folder::with(&format!("include \"autotable.mzn\";\n{model}"));
    assert_eq!(folder.compile("model.mzn")[0]["status"], "tabled");
    folder.write("autotable.mzn", folder.mddc("annotations").ok().stdout);
    let relations = folder.compile("model.mzn --strict");
    assert_eq!(relations[0]["status"], "tabled");
    let reference = folder.minizinc("--solver gecodenative -a model.mzn");
    assert_eq!(folder.difference(&reference), None);
}

#[test]
fn a_model_may_need_its_solvers_own_library() {
    let mut folder = Folder::with(&format!("include \"gecode.mzn\";\n{NEAR}"));
    folder.solver = "gecode";
    assert_eq!(folder.compile("model.mzn")[0]["tuples"], "26");
}

#[test]
fn a_model_may_rely_on_library_files_that_mddc_overrides() {
    for start in [
        "include \"fzn_dtree_enum.mzn\"; array[1..2] of var bool: ns; array[1..1] of var bool: es;
         constraint fzn_dtree([1], [2], 1, ns, es);",
        "include \"inverse.mzn\"; array[1..2] of var 1..2: f; constraint inverse(f, f);
         predicate all_different(array[int] of var int: x) = x[1] < x[2];
         constraint all_different(f);",
    ] {
        let folder = Folder::with(&format!("{start}\n{NEAR}"));
        folder.assert_tabled_and_same([String::new()]);
    }
}
