//! Each failure has the kind that a caller would match on.

use std::time::Duration;

use mddc::unstable::write_atomically;
use mddc::{ErrorKind, Input, Options, Relation};

/// FlatZinc for the permutations of 40 values, whose diagram has 2^40 nodes.
fn permutations() -> String {
    let names: Vec<String> = (0..40).map(|index| format!("x{index}")).collect();
    let mut text = String::new();
    for name in &names {
        text += &format!("var 1..40: {name} :: output_var;\n");
    }
    let names = names.join(",");
    text + &format!("constraint fzn_all_different_int([{names}]);\nsolve satisfy;")
}

fn kind_of_flatzinc(text: &str, options: &Options) -> ErrorKind {
    Relation::from_flatzinc(text, options).unwrap_err().kind()
}

#[test]
fn faulty_input_is_input() {
    let options = Options::default();
    let unknown = "var 1..2: x :: output_var; constraint unheard_of(x); solve satisfy;";
    assert_eq!(kind_of_flatzinc("var 1..2 x;", &options), ErrorKind::Input);
    assert_eq!(kind_of_flatzinc(unknown, &options), ErrorKind::Input);

    let damaged = Relation::from_json("{\"format\": ").unwrap_err();
    assert_eq!(damaged.kind(), ErrorKind::Input);
    let missing = mddc::compile(&Input::new(["no-such-model.mzn"]), &options).unwrap_err();
    assert_eq!(missing.kind(), ErrorKind::Input);
}

#[test]
fn running_out_of_time_is_a_limit() {
    let mut options = Options::default();
    options.time_limit = Duration::from_millis(50);
    assert_eq!(
        kind_of_flatzinc(&permutations(), &options),
        ErrorKind::Limit
    );
}

#[test]
fn running_out_of_memory_is_a_limit() {
    let mut options = Options::default();
    options.memory_limit = 1;
    assert_eq!(
        kind_of_flatzinc(&permutations(), &options),
        ErrorKind::Limit
    );
}

#[test]
fn a_program_that_does_not_exist_is_a_missing_minizinc() {
    let mut options = Options::default();
    options.minizinc = "no-such-program".into();
    let input = Input::new(["examples/roster.mzn", "examples/roster.dzn"]);
    let compiling = mddc::compile(&input, &options).unwrap_err();
    assert_eq!(compiling.kind(), ErrorKind::MissingMiniZinc);
    let building = Relation::from_model(&input, &options).unwrap_err();
    assert_eq!(building.kind(), ErrorKind::MissingMiniZinc);
}

#[test]
fn a_file_that_cannot_be_written_is_the_systems_fault() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("no-such-folder/out.mzn");
    let error = write_atomically(&path, b"").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::System);
}
