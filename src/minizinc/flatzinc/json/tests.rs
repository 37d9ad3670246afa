use serde_json::{Value, json};

use super::*;
use crate::minizinc::flatzinc::Flat;

/// What MiniZinc 2.10 wrote for a model with every type, and with nested annotations.
const KINDS: &str = include_str!("../../../../tests/data/flatzinc/kinds.fzn.json");

fn parsed(json: &str) -> Value {
    serde_json::from_str(json).unwrap()
}

#[test]
fn json_comes_back_as_it_was() {
    let text = to_text(KINDS).unwrap();
    assert_eq!(Flat::read(&text).unwrap().constraints.len(), 14);
    let again = from_text(&text).unwrap();
    assert_eq!(to_text(&again).unwrap(), text);

    let (mut before, after) = (parsed(KINDS), parsed(&again));
    for array in ["X_INTRODUCED_44_", "X_INTRODUCED_61_"] {
        before["arrays"][array]["introduced"] = true.into();
    }
    for key in ["variables", "arrays", "constraints", "solve", "version"] {
        assert_eq!(before[key], after[key], "{key}");
    }
    let outputs = |model: &Value| {
        let mut names: Vec<String> = serde_json::from_value(model["output"].clone()).unwrap();
        names.sort();
        names
    };
    assert_eq!(outputs(&before), outputs(&after));
}

#[test]
fn variables_keep_their_order_and_an_alias_follows_what_it_names() {
    let json = r#"{"variables": {"z": {"type": "int", "rhs": "a b"}, "y": {"type": "bool"},
        "a b": {"type": "int", "domain": [[1, 2], [5, 4000000000]]}},
        "constraints": [], "output": ["z"], "solve": {"method": "minimize", "objective": "z"}}"#;
    let text = "var bool: y;\nvar 1..2 union 5..4000000000: 'a b';\n\
                var int: z :: output_var = 'a b';\nsolve minimize z;\n";
    assert_eq!(to_text(json).unwrap(), text);
    assert_eq!(to_text(&from_text(text).unwrap()).unwrap(), text);
}

#[test]
fn what_only_the_text_has_is_spelled_out() {
    let text = "predicate p(var int: x);\nint: n = 0x10;\narray [1..2] of var 1..3: x;\n\
                array [1..1] of var 1..2: y = [x[2]];\nconstraint int_le(x[1], n);\nsolve satisfy;";
    let model = parsed(&from_text(text).unwrap());
    assert_eq!(model["variables"]["x[2]"]["domain"], json!([[1, 3]]));
    let constraints = json!([
        {"id": "set_in", "args": ["x[2]", {"set": [[1, 2]]}]},
        {"id": "int_le", "args": ["x[1]", 16]},
    ]);
    assert_eq!(model["constraints"], constraints);
}

#[test]
fn a_fault_is_given_by_its_line_in_the_json() {
    for (constraint, cause) in [
        (r#"{"id": "p", "args": ["x"]}"#, "`x` is not declared"),
        (r#"{"id": "p"}"#, "missing field `args`"),
        (r#"{"id": "p", "args": [null]}"#, "no value of FlatZinc"),
    ] {
        let json =
            format!("{{\"solve\": {{\"method\": \"satisfy\"}},\n\"constraints\": [{constraint}]}}");
        let error = as_text(Path::new("m.json"), &json).unwrap_err().to_string();
        assert!(
            error.contains("m.json:2") && error.contains(cause),
            "{error}"
        );
    }
}
