//! `--emit=auto` keeps a body where the relation would make the model much slower.

use crate::harness::{Folder, assert_has, repository_file, text_of};

fn other(name: &str) -> Folder {
    Folder::with(&repository_file(&format!("tests/faults/other/{name}.mzn")))
}

/// A configuration of Gecode whose natives have the names of those of a solver that learns.
fn as_learner(folder: Folder) -> Folder {
    folder.with_library(
        "fzn_table_int",
        "predicate chuffed_table_int(array[int] of var int: x, array[int] of int: t);
         predicate fzn_table_int(array[int] of var int: x, array[int, int] of int: t) =
           chuffed_table_int(x, array1d(t));",
    )
}

#[test]
fn many_calls_of_a_vast_table_keep_the_body_unless_the_user_insists() {
    let model = repository_file("tests/faults/other/many_calls.mzn");
    let folder = Folder::with(&model.replace("100000", "10000"));
    let reason = folder.compile("model.mzn")[0]["reason"].to_string();
    assert_has(
        &reason,
        "much faster with its 5 constraints than with 200 calls",
    );
    for flags in ["--strict", "--emit=table"] {
        let relations = folder.compile(&format!("model.mzn --verify=off {flags}"));
        assert_eq!(relations[0]["emit"], "table");
    }
    let few = Folder::with(&model.replace("100000", "10000").replace("1..200)", "1..2)"));
    assert_eq!(few.compile("model.mzn")[0]["status"], "tabled");
}

#[test]
fn a_long_number_is_no_table() {
    let folder = other("long_number");
    let relation = folder.compile("model.mzn --strict").remove(0);
    assert_eq!(relation["nodes"], 6);
    assert_eq!(relation["tuples"], "900000");
    let reference = folder.reference_run(&folder.read("model.mzn"));
    assert_eq!(folder.difference(&reference), None);
}

#[test]
fn a_solver_that_learns_gets_no_table_with_a_wide_column() {
    assert_eq!(other("wide_table").compile("model.mzn")[0]["emit"], "table");
    let mut folder = as_learner(other("wide_table"));
    assert_eq!(folder.compile("model.mzn")[0]["emit"], "mdd");
    folder.solver = "gecodenative";
    let reference = folder.reference_run(&folder.read("model.mzn"));
    assert_eq!(folder.difference(&reference), None);
}

#[test]
fn a_solver_that_learns_keeps_the_rules_of_long_rows() {
    let roster = "@/examples/roster.mzn @/examples/roster.dzn";
    let relations = as_learner(Folder::new()).compile(roster);
    assert_has(text_of(&relations[0], "reason"), "much faster with its 407");
}

fn as_cp_sat(folder: Folder) -> Folder {
    folder.with_library(
        "fzn_table_int",
        "predicate ortools_table_int(array[int] of var int: x, array[int] of int: t);
         predicate fzn_table_int(array[int] of var int: x, array[int, int] of int: t) =
           ortools_table_int(x, array1d(t));",
    )
}

fn kind(name: &str) -> Folder {
    Folder::with(&repository_file(&format!("benches/kinds/{name}.mzn")))
}

#[test]
fn a_solver_with_a_relaxation_keeps_the_sums_of_a_linear_body() {
    let line = "model.mzn -D n=14 --predicate rule --verify=off";
    let relations = as_cp_sat(kind("batches")).compile(line);
    assert_has(text_of(&relations[0], "reason"), "reasons with its sums");
    assert_eq!(kind("batches").compile(line)[0]["emit"], "cost_mdd");
}

#[test]
fn one_linear_equation_keeps_its_body_and_many_relations_get_one_line() {
    let folder = Folder::with(
        "predicate spells(array[int] of var int: d, var int: number) :: presolve(autotable) =
           number = sum(i in index_set(d))(pow(10, max(index_set(d)) - i) * d[i]);
         array[1..5] of var 1..9: digit; var 1..99999: part; var 1..5: first; var 1..5: last;
         constraint forall(i, j in 1..5 where i <= j)(first = i /\\ last = j -> spells(digit[i..j], part));",
    );
    let run = folder
        .try_compile("model.mzn")
        .ends(0, &["it is one linear constraint"]);
    assert_eq!(run.stderr.lines().count(), 2, "{}", run.stderr);
    let tabled = folder.try_compile("model.mzn --strict --verify=off").ok();
    assert_eq!(tabled.stderr.lines().count(), 1, "{}", tabled.stderr);
}

#[test]
fn overlapping_sums_become_running_totals_for_a_solver_that_learns() {
    for term in ["x[k]", "(x[k] != 1)", "[3, -1, 0][x[k] + 1]", "-2 * x[k]"] {
        let model = format!(
            "predicate station(array[int] of var 0..2: x) :: presolve(autotable) =
               forall(s in 1..6)(sum(k in s..s + 2)({term}) in -4..2) /\\
               sum(k in 1..8)({term}) in -9..5 /\\ x[3] != 2;
             array[1..8] of var 0..2: y; constraint station(y); solve satisfy;"
        );
        let mut folder = as_learner(Folder::with(&model));
        assert_eq!(folder.compile("model.mzn")[0]["emit"], "totals", "{term}");
        assert_ne!(
            as_cp_sat(Folder::with(&model)).compile("model.mzn")[0]["emit"],
            "totals"
        );
        folder.solver = "gecodenative";
        assert_eq!(
            folder.difference(&folder.reference_run(&model)),
            None,
            "{term}"
        );
    }
}

#[test]
fn the_advice_depends_on_the_solver_and_compiling_follows_it() {
    let is_good = |folder: Folder, size: usize| {
        let line = format!(
            "suggest model.mzn -D n={size} --predicate rule --solver {}",
            folder.solver
        );
        let is_good = folder.printed(&line).contains("rule: good");
        let tabled = folder.compile(&format!("model.mzn -D n={size} --auto --verify=off"));
        assert_eq!(!tabled.is_empty(), is_good);
        is_good
    };
    assert!(is_good(kind("contract"), 28));
    assert!(!is_good(as_cp_sat(kind("contract")), 28));
    assert!(is_good(as_learner(kind("cars")), 50));
    // All calls on a square share its tests, so a table would save little.
    assert!(!is_good(kind("peace"), 6));
}

#[test]
fn a_small_table_with_wide_intermediate_results_is_built() {
    let folder = as_learner(kind("residues"));
    let line = format!(
        "presolve model.mzn -D n=48 --solver {} -o out.fzn",
        folder.solver
    );
    folder.mddc(&line).ends(0, &["over 2 variables each"]);
}

#[test]
fn a_solver_that_learns_has_two_large_tables_merged_into_one() {
    let pairs = (1..=22).flat_map(|a| (1..=22).map(move |b| format!("{a},{b},{}", a % b)));
    let rows = Vec::from_iter(pairs).join(",");
    let folder = as_learner(Folder::new());
    let flatzinc = format!(
        "var 1..22: a :: output_var; var 1..22: b :: output_var; var bool: off :: output_var;
         var 0..21: p :: var_is_introduced; var 0..21: q :: var_is_introduced;
         var bool: s :: var_is_introduced; var bool: t :: var_is_introduced;
         constraint gecode_table_int([a,b,p],[{rows}]); constraint int_eq_reif(p,0,s);
         constraint gecode_table_int([b,a,q],[{rows}]); constraint int_eq_reif(q,0,t);
         constraint array_bool_or([s,t,off],true); solve satisfy;"
    );
    folder.write("model.fzn", flatzinc);
    let line = format!("presolve model.fzn --bold --solver {}", folder.solver);
    assert_eq!(folder.printed(&line).matches("table_int([").count(), 1);
}
