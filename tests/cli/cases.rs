//! Each model of `tests/cases/` keeps its solutions in every form. The engines take turns.

use crate::harness::{ENGINES, FORMS, Folder, NEAR, ROOT};

fn check(name: &str) {
    let folder =
        Folder::with(&std::fs::read_to_string(format!("{ROOT}/tests/cases/{name}.mzn")).unwrap());
    let engines = ENGINES.iter().cycle().skip(name.len());
    folder.assert_tabled_and_same(
        FORMS[..3]
            .iter()
            .zip(engines)
            .map(|(form, engine)| format!("--emit={form} {engine}")),
    );
}

macro_rules! cases {
    ($($name:ident)*) => {
        $(#[test] fn $name() { check(stringify!($name)); })*

        #[test]
        fn every_file_is_listed() {
            let files = std::fs::read_dir(format!("{ROOT}/tests/cases")).unwrap().filter(|entry| entry.as_ref().unwrap().path().is_file());
            assert_eq!(files.count(), [$(stringify!($name)),*].len());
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

#[test]
fn the_comparison_catches_a_corrupted_relation() {
    let folder = Folder::with(NEAR);
    folder.compile("model.mzn --emit=table");
    let (sound, reference) = (folder.read("out.mzn"), folder.reference_run(NEAR));
    assert!(sound.contains("|2,3|"));
    folder.write("out.mzn", sound.replace("|2,3|", "|2,4|"));
    assert!(
        folder
            .difference(&reference)
            .is_some_and(|difference| difference.contains("lost"))
    );
}
