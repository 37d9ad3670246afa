//! What reaches the solver in each form, and how `auto` chooses.

use serde_json::Value;

use crate::harness::{Folder, NEAR, assert_has, assert_lacks, case, constraints, text_of};

const SUM: &str = r"
    predicate p(array[int] of var 0..3: x) :: presolve(autotable) =
      sum(i in index_set(x))(x[i] * x[i]) mod 7 = 3;
    int: n; array[1..n] of var 0..3: x; array[1..n] of var 0..3: y;
    constraint p(x) /\ p(y);
    solve satisfy;";

#[test]
fn each_call_is_one_native_constraint_and_none_of_the_body() {
    let folder = Folder::with(NEAR);
    for (form, native) in [("table", "gecode_table_int"), ("regular", "gecode_regular")] {
        folder.compile(&format!("model.mzn --emit={form}"));
        let flatzinc = folder.flatzinc();
        assert_eq!(constraints(&flatzinc, native), 3, "{flatzinc}");
        assert_eq!(constraints(&flatzinc, ""), 3, "{flatzinc}");
    }
}

#[test]
fn regular_merges_values_that_behave_alike() {
    let folder = Folder::with(&NEAR.replace("1..13", "1..52"));
    folder.compile("model.mzn --emit=regular");
    let automata = folder.flatzinc().matches(",15,13,").count();
    assert_eq!(automata, 3, "15 states and 13 symbols");
}

#[test]
fn no_table_has_one_variable_twice() {
    let folder = Folder::with(&case("repeated_variable"));
    folder.compile("model.mzn --emit=table");
    let flatzinc = folder.flatzinc();
    assert_eq!(constraints(&flatzinc, "gecode_table_int"), 2);
    assert_lacks(&flatzinc, "[x,x,");
    assert_lacks(&flatzinc, ",z,z]");
}

/// An edit of the output, or a body that was kept, can bring calls that the relation was not built
/// for. Here one is reified, and uses the relation. One is outside its domains, and must not.
#[test]
fn a_call_with_other_domains_or_in_another_context_is_still_right() {
    let more = r"
        var 0..3: u; var 1..2: v; var bool: b;
        constraint (b <-> near(x[1], v)) /\ (near(u, v) \/ not b);";
    let model = NEAR.replace("var 1..13: a", "var int: a");
    let folder = Folder::with(&model);
    let reference = folder.reference_run(&(model + more));
    for form in ["table", "regular", "mdd"] {
        folder.compile(&format!("model.mzn --emit={form}"));
        folder.write("out.mzn", folder.read("out.mzn") + more);
        let search = folder.search();
        assert_eq!(search.difference(&reference), None, "{form}");
        assert_eq!(search.calls.tabled["near"], 4, "{form}");
        assert_eq!(search.calls.fallen["near"], 1, "{form}");
    }
}

#[test]
fn a_reified_call_never_expands_the_product_of_its_domains() {
    let folder = Folder::with(&SUM.replace("p(x) /\\ p(y)", "not p(x) \\/ p(y)"));
    for form in ["table", "regular", "mdd"] {
        folder.compile(&format!("model.mzn -D n=11 --emit={form} --strict"));
        assert!(folder.read("out.mzn").len() < 20_000, "{form}");
        let search = folder.watched_run("");
        assert_has(&search.run.ok().stdout, "----------");
        assert_eq!(search.calls.tabled["p"], 2, "{form}");
    }
}

#[test]
fn the_decomposition_of_a_diagram_is_domain_consistent() {
    let random_search = r"
        constraint x[8] = 1 /\ x[7] in {0, 2};
        solve :: int_search(x ++ y, input_order, indomain_random) satisfy";
    let model = SUM.replace("solve satisfy", random_search);
    let folder = Folder::with(&model);
    folder.compile("model.mzn -D n=8 --emit=mdd");
    let tabled = folder.minizinc("--solver gecodenative -s -n 500 out.mzn");
    assert_has(&tabled.ok().stdout, "failures=0");
    folder.write_plain(&model);
    let original = folder.minizinc("--solver gecodenative -s -n 500 plain.mzn -D n=8");
    assert_lacks(&original.ok().stdout, "failures=0");
}

/// The form that `auto` chooses for `SUM` over so many variables.
fn chosen_form(folder: &Folder, length: usize) -> Value {
    folder.compile(&format!("model.mzn -D n={length}"))[0]["emit"].clone()
}

#[test]
fn auto_goes_by_size() {
    let folder = Folder::with(SUM);
    assert_eq!(chosen_form(&folder, 3), "table");
    assert_eq!(chosen_form(&folder, 30), "regular");
}

/// A relation of `n` columns that is called `calls` times.
const SLIDING_SUM: &str = "
    int: n;
    int: calls;
    predicate p(array[1..n] of var 1..5: x) :: presolve(autotable) = sum(x) = 3 * n;
    array[1..n + calls] of var 1..5: y;
    constraint forall(i in 1..calls)(p([y[i + j] | j in 1..n]));";

#[test]
fn calls_that_share_a_table_let_it_be_larger() {
    let folder = Folder::with(SLIDING_SUM);
    let form = |data: &str| folder.compile(&format!("model.mzn {data}"))[0]["emit"].clone();
    // Five columns make 1,905 cells, and six make 10,506.
    assert_eq!(form("-D n=5 -D calls=1"), "regular");
    assert_eq!(form("-D n=5 -D calls=2"), "table");
    assert_eq!(form("-D n=6 -D calls=20"), "regular");
}

const NATIVE_MDD: &str = "
    predicate own_mdd(array[int] of var int: x, array[int] of int: to);
    predicate fzn_mdd(array[int] of var int: x, int: N, array[int] of int: level, int: E,
        array[int] of int: from, array[int] of set of int: label, array[int] of int: to) =
      own_mdd(x, to);";

#[test]
fn a_solver_with_its_own_mdd_gets_that() {
    let folder = Folder::with(NEAR).with_library("fzn_mdd", NATIVE_MDD);
    folder.compile("model.mzn --emit=mdd");
    assert_eq!(constraints(&folder.flatzinc(), "own_mdd"), 3);
}

#[test]
fn the_solvers_globals_are_found_by_flattening_with_its_library() {
    let log = Folder::with(NEAR).try_compile("model.mzn -v").ok().stderr;
    assert_has(
        &log,
        "`gecodenative` has gecode_table_int, gecode_regular\n",
    );
}

#[test]
fn a_broken_library_is_an_error_whatever_the_form() {
    let folder = Folder::with(NEAR).with_library("redefinitions", "no syntax;");
    for form in ["table", "mdd", "auto"] {
        let run = folder.try_compile(&format!("model.mzn --emit={form}"));
        assert_ne!(run.code, Some(0), "{form}");
        assert_has(&run.stderr, "cannot use the solver `own`");
    }
}

#[test]
fn auto_goes_by_what_the_solvers_library_has() {
    let mut folder = Folder::with(SUM);
    folder.write("solvers/bare/empty.mzn", "");
    folder.configure_gecode("bare", &[]);
    assert_eq!(chosen_form(&folder, 30), "mdd");

    folder.write("solvers/native/fzn_mdd.mzn", NATIVE_MDD);
    folder.configure_gecode("native", &[]);
    assert_eq!(chosen_form(&folder, 30), "mdd");
    assert_eq!(constraints(&folder.flatzinc(), "own_mdd"), 2);
}

#[test]
fn the_standard_mdd_global_accepts_the_layout() {
    let folder = Folder::with(&case("reified"));
    folder.assert_tabled_and_same(["--emit=mdd --standard-mdd".to_owned()]);
    let call = "  mdd(x, N, level, E, from, label, to)";
    assert_has(&folder.read("out.mzn"), call);
}

#[test]
fn a_mip_solver_gets_a_flow_for_a_diagram() {
    let mut folder = Folder::with(&NEAR.replace("1..4", "1..2").replace("1..3)", "1..1)"));
    folder.configure_gecode("-Glinear", &[]);
    folder.assert_tabled_and_same(["--emit=mdd".to_owned()]);
    assert_has(&folder.read("out.mzn"), "flow");
    assert_eq!(constraints(&folder.flatzinc(), "array_int_element"), 0);
}

#[test]
fn a_mip_solver_keeps_a_linear_body() {
    let mut folder = Folder::with(&SUM.replace("x[i] * x[i]) mod 7 = 3", "i * x[i]) <= 40"));
    folder.configure_gecode("-Glinear", &[]);
    let relation = &folder.compile("model.mzn -D n=9")[0];
    assert_eq!(relation["status"], "kept");
    assert_has(text_of(relation, "reason"), "MIP");
}
