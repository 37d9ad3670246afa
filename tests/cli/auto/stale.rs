//! What a rewrite could leave stale, or push out of a solver's range. The solver gets the FlatZinc
//! directly, so no check of solutions can hide a fault.

use crate::harness::{Folder, Run, assert_has, assert_lacks, finish, repository_file};

fn input(name: &str) -> String {
    repository_file(&format!("tests/data/flatzinc/{name}"))
}

/// A folder with `out.fzn`, in which something of the FlatZinc was tabled.
#[track_caller]
fn tabled(flatzinc: &str) -> Folder {
    let folder = Folder::new();
    folder.write("model.fzn", flatzinc);
    assert!(!folder.presolve("model.fzn").is_empty());
    folder
}

fn gecode(folder: &Folder, line: &str) -> Run {
    finish(&mut folder.command("fzn-gecode", line)).ok()
}

#[test]
fn the_result_of_an_if_is_searched_once_its_constraints_are_gone() {
    let folder = Folder::with(&input("even_total.mzn"));
    assert!(!folder.presolve("model.mzn").is_empty());
    let best = gecode(&folder, "out.fzn").stdout;
    assert_eq!(best, "total = 98;\n----------\n==========\n");
    // A function that stays still defines its result.
    assert_has(
        &folder.read("out.fzn"),
        "total:: output_var:: is_defined_var",
    );
}

#[test]
fn subtotals_keep_a_sum_within_gecodes_numbers() {
    let folder = Folder::with(&input("large_factors.mzn"));
    assert!(!folder.presolve("model.mzn").is_empty());
    assert_has(&gecode(&folder, "out.fzn").stdout, "----------");
}

#[test]
fn subtotals_keep_a_sum_within_the_numbers_of_newer_chuffed() {
    let folder = Folder::with(&input("large_offset.mzn")).on_newer_minizinc();
    assert!(!folder.presolve("model.mzn").is_empty());
    let solved = folder.minizinc("--solver chuffed out.fzn").ok();
    assert_has(&solved.stdout, "UNSATISFIABLE");
}

#[test]
fn a_wide_column_is_narrowed_before_a_solver_that_learns_gets_its_table() {
    let mut folder = Folder::with(&input("wide_domain.mzn"));
    folder.configure_gecode(
        format!("{}/tools/solvers/gecode-lib", crate::harness::ROOT),
        &["lcg"],
    );
    folder.flatten();
    folder.presolve("model.fzn");
    let output = folder.read("out.fzn");
    let (before_table, _) = output.split_once("constraint gecode_table_int").unwrap();
    assert_has(before_table, "constraint set_in(c,0..10);");
    folder.assert_same_flat_solutions();
}

#[test]
fn a_variable_stays_if_an_earlier_annotation_names_it() {
    let folder = tabled(&input("named_by_annotation.fzn"));
    assert_has(&folder.read("out.fzn"), "var 1..81: product");
    assert_lacks(&folder.read("out.fzn"), "gap");
    folder.assert_same_flat_solutions();
}

#[test]
fn a_name_that_is_declared_twice_is_one_variable_and_is_not_tabled() {
    let folder = Folder::with(&input("declared_twice.mzn"));
    folder.flatten();
    assert_eq!(folder.read("model.fzn").matches("var 1..9: a").count(), 2);
    assert_eq!(folder.mddc("count model.fzn").ok().stdout, "4\n");
    let run = folder.mddc("presolve model.fzn --solver gecodenative");
    let run = run.ends(0, &["declares `a` twice"]);
    assert_eq!(run.stdout, folder.read("model.fzn"));

    folder.write("other.fzn", "var 1..9: a;\nvar 1..8: a;\nsolve satisfy;\n");
    let refused = folder.mddc("count other.fzn");
    refused.ends(1, &["other.fzn:2", "`a` is declared twice"]);
}

/// A sum that is too wide for one table, whose addends `p` and `q` depend on `x` and `y`.
/// `annotation` is the sum's, and `late` comes after it.
fn wide_sum(annotation: &str, late: &str) -> String {
    format!(
        "var 1..9: x :: output_var;\nvar 1..9: y :: output_var;\n\
         var 0..999: u :: output_var;\nvar 0..999: v :: output_var;\n\
         var 1..81: t :: var_is_introduced :: is_defined_var;\n\
         var 0..6: p :: var_is_introduced :: is_defined_var;\n\
         var 0..8: q :: var_is_introduced :: is_defined_var;\n\
         var 0..8: r :: var_is_introduced :: is_defined_var;\n\
         constraint int_times(x,y,t) :: defines_var(t);\n\
         constraint int_mod(t,7,p) :: defines_var(p);\n\
         constraint int_mod(x,y,q) :: defines_var(q);\n\
         constraint int_mod(y,x,r) :: defines_var(r);\n\
         constraint int_lin_le([1,1,1,1,1],[p,q,r,u,v],4){annotation};\n{late}\nsolve satisfy;\n"
    )
}

#[test]
fn a_rewritten_sum_names_only_what_is_declared_above_it() {
    for [annotation, late] in [[" :: defines_var(p)", ""], ["", "var 1..2: late;"]] {
        let output = tabled(&wide_sum(annotation, late)).read("out.fzn");
        let (declarations, _) = output.split_once("constraint").unwrap();
        assert_has(declarations, "mddc_subtotal");
        assert_eq!(declarations.contains(": p "), !annotation.is_empty());
    }
    tabled(&wide_sum(" :: defines_var(p)", "")).assert_same_flat_solutions();
}

#[test]
fn constraints_that_share_a_long_array_take_no_quadratic_memory() {
    let length = 5000;
    let list = |item: fn(usize) -> String| Vec::from_iter((0..length).map(item));
    let ones = list(|_| "1".into()).join(",");
    let names = list(|i| format!("x{i}")).join(",");
    let flatzinc = [
        format!("array [1..{length}] of int: K = [{ones}];\n"),
        list(|i| format!("var 0..4: x{i} :: output_var;\nvar bool: b{i} :: output_var;\n"))
            .concat(),
        format!("array [1..{length}] of var int: A = [{names}];\n"),
        list(|i| format!("constraint int_lin_le_reif(K,A,{i},b{i}) :: defines_var(b{i});\n"))
            .concat(),
        "solve satisfy;\n".into(),
    ];
    let folder = Folder::new();
    folder.write("model.fzn", flatzinc.concat());
    // The 25 million occurrences alone would take 100 MB.
    let run = folder.mddc("presolve model.fzn --solver gecodenative --memory-limit 100M");
    assert_lacks(&run.ok().stderr, "warning");
}
