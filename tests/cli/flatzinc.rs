//! FlatZinc as other tools write it and as other solvers take it.

use serde_json::{Value, json};

use crate::harness::{Folder, NEAR, ROOT, assert_has, assert_lacks, finish};

/// Two constraints on one pair, with 4 solutions.
const PAIR: &str = "var 1..9: a; var 1..9: b; constraint a * b mod 7 = 3 /\\ abs(a - b) = 2;";

#[track_caller]
fn count(folder: &Folder, file: &str) -> String {
    let run = folder.mddc(&format!("count {file}")).ok();
    run.stdout.trim().to_owned()
}

#[test]
fn json_and_arrays_without_a_list_are_counted() {
    let folder = Folder::new();
    assert_eq!(count(&folder, "@/tests/data/flatzinc/less.fzn.json"), "6");
    assert_eq!(count(&folder, "@/tests/data/flatzinc/old_array.fzn"), "6");

    folder.write(
        "vast.fzn",
        "array [1..4000000000] of var bool: x;\nsolve satisfy;",
    );
    let refused = folder.mddc("count vast.fzn");
    refused.ends(1, &["vast.fzn:1", "`x` has no list"]);
}

#[test]
fn a_table_is_counted_under_each_solvers_name() {
    let folder = Folder::new();
    for solver in ["gecode", "chuffed", "ortools", "huub", "pumpkin"] {
        let flatzinc = format!(
            "array [1..2] of var 1..3: x :: output_array([1..2]);\n\
             constraint {solver}_table_int(x,[1,2,2,3,3,1]);\nsolve satisfy;\n"
        );
        folder.write("model.fzn", flatzinc);
        assert_eq!(count(&folder, "model.fzn"), "3");
    }
}

#[test]
fn an_array_without_a_list_is_tabled_by_its_elements() {
    let folder = Folder::new();
    let flatzinc = "array [1..2] of var 1..9: x :: output_array([1..2]);\n\
                    var 1..81: t :: var_is_introduced;\n\
                    constraint int_times(x[1],x[2],t);\nconstraint int_mod(t,7,3);\nsolve satisfy;\n";
    folder.write("model.fzn", flatzinc);
    folder.presolve("model.fzn");
    assert_has(&folder.read("out.fzn"), "gecode_table_int([x[1],x[2]],");
    folder.assert_same_flat_solutions();
}

#[test]
fn a_lookup_under_a_solvers_name_is_tabled() {
    let folder = Folder::new();
    let flatzinc = "var 1..3: i :: output_var;\nvar 1..9: x :: output_var;\n\
                    var 1..9: e :: var_is_introduced;\nvar 1..81: t :: var_is_introduced;\n\
                    constraint gecode_int_element(i,1,[x,2,5],e);\n\
                    constraint int_times(e,x,t);\nconstraint int_mod(t,7,4);\nsolve satisfy;\n";
    folder.write("model.fzn", flatzinc);
    folder.presolve("model.fzn");
    assert_lacks(&folder.read("out.fzn"), "gecode_int_element");
    assert_eq!(count(&folder, "model.fzn"), "6");
    assert_eq!(count(&folder, "out.fzn"), "6");
}

#[test]
fn json_is_presolved_to_json() {
    let folder = Folder::new();
    let int = |most: i64| json!({"type": "int", "domain": [[1, most]]});
    let model = json!({
        "variables": {"a": int(9), "b": int(9), "t": int(81)},
        "constraints": [
            {"id": "int_times", "args": ["a", "b", "t"], "defines": "t"},
            {"id": "int_mod", "args": ["t", 7, 3]},
        ],
        "output": ["a", "b"],
        "solve": {"method": "satisfy", "ann": [{"id": "note", "args": ["a", 0.1]}]},
    });
    folder.write("model.fzn.json", model.to_string());
    let line = "presolve model.fzn.json --solver gecodenative -o out.fzn.json";
    folder.mddc(line).ok();
    let tabled: Value = serde_json::from_str(&folder.read("out.fzn.json")).unwrap();
    assert_eq!(tabled["constraints"][0]["id"], "gecode_table_int");
    assert_eq!(tabled["solve"], model["solve"]);
    assert_eq!(count(&folder, "model.fzn.json"), "10");
    assert_eq!(count(&folder, "out.fzn.json"), "10");
}

/// Makes MiniZinc 2.10 write JSON, as it does for a solver that asks for it.
fn writing_json(model: &str) -> Folder {
    let mut folder = Folder::with(model).on_newer_minizinc();
    folder.stand_in(&format!(
        "case \" $* \" in *' -c '*) set -- \"$@\" --fzn-format json;; esac\n\
         exec {ROOT}/tools/minizinc-wasm \"$@\""
    ));
    folder
}

#[test]
fn an_annotated_model_is_tabled_when_newer_minizinc_writes_json() {
    let relations = writing_json(NEAR).compile("model.mzn --strict --verify=off");
    assert_eq!(relations[0]["tuples"], "26");
    // Only the JSON shows that Chuffed has a table.
    assert_eq!(relations[0]["emit"], "table");
}

#[test]
fn a_model_is_presolved_when_newer_minizinc_writes_json() {
    let folder = writing_json(PAIR);
    folder.presolve("model.mzn");
    assert_has(&folder.read("out.fzn"), r#"{"id":"chuffed_table_int""#);
    assert_eq!(count(&folder, "out.fzn"), "4");
}

#[test]
fn the_same_model_gives_the_same_bytes_on_newer_minizinc() {
    let folder = Folder::with(PAIR).on_newer_minizinc();
    let line = format!(
        "presolve model.mzn --minizinc {} --solver chuffed -q",
        folder.minizinc
    );
    let [first, second] = [(); 2].map(|()| finish(&mut folder.mddc_command(&line)).ok().stdout);
    assert_has(&first, "chuffed_table_int");
    assert_eq!(first, second);
}
