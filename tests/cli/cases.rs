//! Each model of `tests/cases/` keeps its solutions in every form and with every engine.

use crate::harness::{Folder, ROOT, case};

/// What runs for each case. A form sees only the diagram, so each needs only one engine, and
/// all engines give the same diagram, so it needs only one check.
const RUNS: [&str; 3] = [
    "--emit=mdd --engine=bdd --verify=off",
    "--emit=regular --engine=auto",
    "--emit=table --engine=sat --sat-solver=varisat --verify=off",
];

/// The fourth engine must write the same bytes as the last of `RUNS`, which saves it a search.
const SAME_AS_LAST: &str = "--emit=table --engine=sat --sat-solver=splr --verify=off";

fn check(name: &str) {
    let folder = Folder::with(&case(name));
    folder.assert_tabled_and_same(RUNS.map(str::to_owned));
    let last = folder.read("out.mzn");
    folder.compile(&format!("model.mzn {SAME_AS_LAST}"));
    assert_eq!(folder.read("out.mzn"), last, "{SAME_AS_LAST}");
}

/// The names of the models in `tests/cases/`, in order.
fn files() -> Vec<String> {
    let mut names = Vec::new();
    for entry in std::fs::read_dir(format!("{ROOT}/tests/cases")).unwrap() {
        let path = entry.unwrap().path();
        if path.is_file() {
            names.push(path.file_stem().unwrap().to_string_lossy().into_owned());
        }
    }
    names.sort();
    names
}

macro_rules! cases {
    ($($name:ident)*) => {
        $(
            #[test]
            fn $name() {
                check(stringify!($name));
            }
        )*

        #[test]
        fn every_file_is_listed() {
            let mut listed = [$(stringify!($name)),*];
            listed.sort();
            assert_eq!(files(), listed);
        }
    };
}

cases! {
    all_bool
    arithmetic
    big_values
    bounded_by_cases
    calls_disjoint_domains
    calls_varying_length
    constant_and_expression_arguments
    empty_arrays
    empty_relation
    empty_relation_root
    fixed_kinds
    full_relation
    generated_names
    generic_types
    globals_inside
    half_reified_local
    index_sets
    inverse
    local_variables
    many_empty_calls
    mixed_types
    model_strategy
    name_clashes
    narrows_global_variable
    negative_div_mod
    nested
    never_called
    optional_argument
    optional_in_type_only
    optional_kinds
    optional_local
    output_call
    overloaded
    par_arguments
    partial_index
    plain
    reads_by_index
    reads_global_variable
    reads_in_dead_branch
    reads_large_array
    reads_through_function
    recursive
    reflection
    reified
    reified_large
    reified_unbounded
    reified_wide
    repeated_variable
    same_length_other_index_set
    set_argument
    set_arrays
    sparse_domains
    truth_is_argument
    unbounded_argument
    unconnected_locals
    whole_globals
    wide_reified
}
