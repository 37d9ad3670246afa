//! Each model of `tests/faults/` was once refused or given other solutions. `cases.tsv` says which
//! MiniZinc it needs, and whether it must be `tabled` or only keep the `same` solutions.

mod other;

use std::path::Path;

use crate::harness::{Folder, ROOT, repository_file};

const CASES: &str = include_str!("../faults/cases.tsv");

struct Row {
    model: &'static str,
    minizinc: &'static str,
    expect: &'static str,
}

fn rows() -> Vec<Row> {
    let mut rows = Vec::new();
    for line in CASES.lines().skip(1) {
        let [model, minizinc, expect] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("a row has three fields: {line}");
        };
        rows.push(Row {
            model,
            minizinc,
            expect,
        });
    }
    rows
}

/// The number that a first line such as "It has 5 solutions." gives.
fn stated_count(model: &str) -> Option<usize> {
    let (before, _) = model.lines().next()?.split_once(" solution")?;
    before.rsplit(' ').next()?.parse().ok()
}

fn check(name: &str) {
    let row = rows().into_iter().find(|row| row.model == name).unwrap();
    let model = repository_file(&format!("tests/faults/{name}.mzn"));
    let mut folder = Folder::with(&model);
    if row.minizinc == "2.10" {
        folder = folder.on_newer_minizinc();
        folder.reference = folder.solver;
    }
    let json = format!("tests/faults/{name}.json");
    let data = match Path::new(ROOT).join(&json).exists() {
        true => format!("@/{json}"),
        false => String::new(),
    };
    let mut reference = folder.reference_run_with(&model, &data);
    // What the body of `trace` prints while it is flattened is no part of a solution.
    reference.stdout = reference.stdout.replace("posting\n", "");
    if let Some(count) = stated_count(&model) {
        assert_eq!(reference.all_solutions().len(), count);
    }

    let relations = folder.compile(&format!("model.mzn {data}"));
    assert!(!relations.is_empty());
    match row.expect {
        "same" => assert_eq!(folder.search().difference(&reference), None),
        "tabled" => {
            for relation in &relations {
                assert_eq!(relation["status"], "tabled", "{relation}");
            }
            assert_eq!(folder.difference(&reference), None);
        }
        other => panic!("`{other}` is no expectation"),
    }
}

macro_rules! faults {
    ($($name:ident)*) => {
        $(
            #[test]
            fn $name() {
                check(stringify!($name));
            }
        )*

        #[test]
        fn every_row_is_listed() {
            let models: Vec<&str> = rows().iter().map(|row| row.model).collect();
            assert_eq!(models, [$(stringify!($name)),*]);
        }
    };
}

faults! {
    absent_index
    annotation_argument
    any_index_sets
    default_argument
    doc_comments
    double_equals
    empty_set_argument
    generic_interpolation
    indirect_set_narrowed
    joined_record
    json_apostrophe
    json_enum_constructor
    json_library_parameter
    json_optional_field
    json_trailing_comma
    keyword_operator_reads
    nested_array
    reflection_overloaded
    reflection_reified
    reflection_top_level
    set_cardinality
    solver_include
    trace
}
