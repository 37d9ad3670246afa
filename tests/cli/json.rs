//! JSON data means to mddc what it means to the MiniZinc in use.

use crate::harness::{Folder, assert_has, assert_lacks};

/// A predicate to table, for models that are about their data.
const TABLED: &str = "
    predicate p(var int: a, var int: b) :: presolve(autotable) = a < b;
    var 1..3: x; var 1..3: y;
    constraint p(x, y);
    solve satisfy;";

fn folder(declarations: &str, json: &str) -> Folder {
    let mut folder = Folder::with(&format!("{declarations}\n{TABLED}"));
    folder.write("data.json", json);
    folder.reference = "gecodenative data.json";
    folder
}

/// Checks that the output, run without the data, has the solutions that the model has with it.
/// Returns those.
#[track_caller]
fn same_solutions(folder: &Folder) -> String {
    folder.assert_tabled_and_same(["data.json".to_owned()]);
    folder.search().run.stdout
}

#[test]
fn a_key_of_the_standard_library_counts() {
    let folder = folder(
        "constraint symmetry_breaking_constraint(x = 1);",
        r#"{"mzn_ignore_symmetry_breaking_constraints": true, "unused": [1], "_note": "x"}"#,
    );
    assert_eq!(same_solutions(&folder).matches("----------").count(), 3);
}

#[test]
fn a_list_may_end_in_a_comma() {
    let folder = folder(
        r#"array[int] of int: g; set of int: s; output ["\(x) \(y) \(g) \(s)"];"#,
        r#"{"g": [1, 2,], "s": {"set": [4, 6,]}}"#,
    );
    assert_has(&same_solutions(&folder), "[1, 2] {4,6}");
}

#[test]
fn values_that_minizinc_prints_inexactly_are_carried_exactly() {
    let declarations = r#"
        array[int] of float: f; set of float: range; set of int: wide; string: s; int: 'a name';
        output ["\(x) \(y) \([v = 0.1 + 0.2 | v in f]) \(range) \(card(wide)) \(s) \('a name')"];"#;
    let json = r#"{
        "f": [0.30000000000000004, 0.3, -1.25, 7], "range": {"set": [[-2.5, 1]]},
        "wide": {"set": [[-1000000000, -1], 5, [7, 1000000000]]},
        "s": "it's \"\\(x)\"\n", "a name": 4}"#;
    let folder = folder(declarations, json);
    let expected = "[true, false, false, false] -2.5..1.0 1999999995";
    assert_has(&same_solutions(&folder), expected);
    assert!(folder.read("out.mzn").len() < 5000);
}

#[test]
fn a_transposed_matrix_is_reshaped_or_refused_as_the_minizinc_in_use_has_it() {
    let folder = folder(
        "array[1..2, 1..3] of int: m; constraint y != m[2, 1];",
        r#"{"m": [[9, 9], [9, 2], [9, 9]]}"#,
    );
    assert_eq!(same_solutions(&folder).matches("----------").count(), 2);
    let run = folder
        .on_newer_minizinc()
        .try_compile("model.mzn data.json");
    run.ends(1, &["Index set mismatch", "model.mzn:1"]);
}

#[test]
fn names_that_a_model_cannot_spell_get_a_warning_and_stay_when_solving() {
    let folder = folder(
        "enum Town; Town: home; var Town: away; constraint away != home;",
        r#"{"Town": ["Land's End", "in", "Ayr"], "home": "Ayr"}"#,
    );
    let run = folder.try_compile("model.mzn data.json");
    run.ends(0, &["data.json:1", "'Land’s End'"]);
    assert_eq!(folder.search().run.all_solutions().len(), 6);

    let solved = folder.mddc("solve model.mzn data.json --solver gecodenative -- -a");
    assert_has(&solved.stdout, "Land's End");
    let reference = folder.reference_run(&folder.read("model.mzn"));
    assert_eq!(solved.all_solutions(), reference.all_solutions());
}

#[test]
fn an_integer_that_minizinc_cuts_short_gets_a_warning() {
    let folder = folder(
        r#"int: n; output ["\(x) \(y) \(n)"];"#,
        r#"{"n": 5000000000}"#,
    );
    same_solutions(&folder);
    let run = folder.try_compile("model.mzn data.json");
    run.ends(0, &["data.json:1", "5000000000", "32 bits"]);
}

#[test]
fn data_files_of_both_kinds_use_each_others_enums() {
    let mut folder = folder(
        r#"enum A; enum B; A: a; B: b; output ["\(x) \(y) \(a) \(b)"];"#,
        r#"{"A": ["A1", "A2"], "b": "B2"}"#,
    );
    folder.write("more.dzn", "B = {B1, B2};");
    folder.write("more.json", r#"{"a": {"e": "A2"}}"#);
    folder.write("empty.json", "{}");
    folder.reference = "gecodenative data.json more.dzn more.json";
    folder.assert_tabled_and_same(["more.json empty.json data.json -d more.dzn".to_owned()]);
}

#[test]
fn a_rejected_value_is_shown_at_its_key() {
    let declarations = "enum E; E: e; int: n; array[int] of int: g;";
    let faulty = [
        (
            "{\"e\": \"A\",\n\"n\": [1],\n\"g\": [1],\n\"E\": [\"A\"]}",
            "data.json:2",
            "`n`",
        ),
        (
            "{\"n\": 1,\n\"g\": [1],\n\"e\": \"B\",\n\"E\": [\"A\"]}",
            "data.json:3",
            "`e`",
        ),
        (
            "{\"E\": [\"A\"],\n\"g\": [1, tru],\n\"n\": 1}",
            "data.json:2",
            "`g`",
        ),
        ("{\"n\": 1,\n\"g\": [1}", "data.json:2", "expected `]`"),
        ("[1]", "data.json:1", "one object"),
    ];
    for (json, place, cause) in faulty {
        let run = folder(declarations, json).try_compile("model.mzn data.json");
        assert_lacks(&run.ends(1, &[place, cause]).stderr, "mddc-");
    }
}

#[test]
fn a_fault_of_the_model_is_not_blamed_on_its_data() {
    let folder = folder("int: n;\nint: m = nowhere;", r#"{"n": 1}"#);
    let run = folder.try_compile("model.mzn data.json");
    assert_lacks(
        &run.ends(1, &["model.mzn:2", "nowhere"]).stderr,
        "data.json",
    );
}

#[test]
fn constructors_records_and_tuples_of_a_newer_minizinc() {
    let declarations = r#"
        enum B; enum Anonymous; B: one; record(int: u, opt int: v): r;
        type Pair = tuple(B, int); array[int] of Pair: pairs; tuple(int): single;
        array[0..1, int] of int: m;
        output ["\(x) \(y) \(B) \(Anonymous) \(one) \(r) \(pairs) \(single) \(m[1, 2])"];"#;
    let json = r#"{
        "B": ["b", {"c": "F", "e": {"set": [[1, 3]]}}], "Anonymous": [{"i": [1, 2]}],
        "one": {"c": "F", "e": 2}, "r": {"u": 1}, "pairs": [[{"e": "b"}, 5]], "single": [4],
        "m": [[1, 2], [3, 4]]}"#;
    let mut folder = folder(declarations, json).on_newer_minizinc();
    folder.reference = "gecode data.json";
    folder.assert_tabled_and_same(["data.json".to_owned()]);
}
