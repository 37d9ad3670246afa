//! What reaches the solver in each form, how `auto` chooses, and what the report says.

use serde_json::json;

use crate::harness::{Folder, NEAR, constraints};

const SUM: &str =
    "predicate p(array[int] of var 0..3: x) :: presolve(autotable) = sum(i in index_set(x))(x[i] * x[i]) mod 7 = 3;
    int: n; array[1..n] of var 0..3: x; array[1..n] of var 0..3: y; constraint p(x) /\\ p(y); solve satisfy;";

#[test]
fn the_report_and_the_summary_give_the_figures() {
    let folder = Folder::with(NEAR);
    let relation = &folder.compile("model.mzn --engine=bdd")[0];
    let expected = json!({"predicate": "near", "status": "tabled", "strategy": "instance", "calls": 3, "arity": 2,
        "tuples": "26", "nodes": 14, "edges": 26, "engine": "bdd", "emit": "table"});
    expected
        .as_object()
        .unwrap()
        .iter()
        .for_each(|(field, value)| assert_eq!(&relation[field], value, "{field}"));
    assert!(
        relation["seconds"].is_f64() && relation["why"].as_str().unwrap().contains("native table")
    );
    let summary = folder.mddc("model.mzn --emit=regular").ok().stderr;
    assert!(
        summary.starts_with("near: 26 tuples, 14 nodes, 3 calls, regular")
            && summary.lines().count() == 1,
        "{summary}"
    );
}

#[test]
fn each_call_is_one_native_constraint_and_none_of_the_body() {
    let folder = Folder::with(NEAR);
    for (form, native) in [("table", "gecode_table_int"), ("regular", "gecode_regular")] {
        folder.compile(&format!("model.mzn --emit={form}"));
        let flatzinc = folder.flatzinc();
        assert_eq!(
            (constraints(&flatzinc, native), constraints(&flatzinc, "")),
            (3, 3),
            "{flatzinc}"
        );
    }
}

#[test]
fn regular_merges_values_that_behave_alike() {
    let folder = Folder::with(&NEAR.replace("1..13", "1..52"));
    folder.compile("model.mzn --emit=regular");
    assert_eq!(
        folder.flatzinc().matches(",15,13,").count(),
        3,
        "15 states and 13 symbols"
    );
}

#[test]
fn the_strategies_build_over_their_own_domains() {
    let model =
        "predicate p(var 0..9: a, var 0..9: b) = a < b; var 0..2: x; var 1..3: y; var 5..6: z;
        constraint p(x, y) /\\ p(y, z); solve satisfy;";
    let folder = Folder::with(model);
    for (strategy, expected) in [
        ("instance", &["14"][..]),
        ("model", &["45"]),
        ("calls", &["6", "6"]),
    ] {
        let relations = folder.compile(&format!("model.mzn --predicate p --strategy {strategy}"));
        assert_eq!(
            relations
                .iter()
                .map(|relation| relation["tuples"].as_str().unwrap())
                .collect::<Vec<_>>(),
            expected
        );
    }
    folder.mddc("model.mzn").ends(0, &["nothing is tabled"]);
}

#[test]
fn only_the_top_level_variables_that_are_read_become_columns() {
    let arity = |model| Folder::with(model).compile("model.mzn")[0]["arity"].clone();
    assert_eq!(arity(include_str!("../cases/reads_in_dead_branch.mzn")), 2);
    assert_eq!(arity(include_str!("../cases/reads_by_index.mzn")), 3);
}

#[test]
fn no_table_has_one_variable_twice() {
    let folder = Folder::with(include_str!("../cases/repeated_variable.mzn"));
    folder.compile("model.mzn --emit=table");
    let flatzinc = folder.flatzinc();
    assert_eq!(constraints(&flatzinc, "gecode_table_int"), 2);
    assert!(
        !flatzinc.contains("[x,x,") && !flatzinc.contains(",z,z]"),
        "{flatzinc}"
    );
}

/// A call that the relation was not built for, as an edit of the output or a body that was kept can bring.
#[test]
fn a_call_with_other_domains_or_in_another_context_is_still_right() {
    let more = "var 0..3: u; var 1..2: v; var bool: b; constraint (b <-> near(x[1], v)) /\\ (near(u, v) \\/ not b);";
    let model = NEAR.replace("var 1..13: a", "var int: a");
    let folder = Folder::with(&model);
    let reference = folder.reference_run(&(model + more));
    for form in ["table", "regular", "mdd"] {
        folder.compile(&format!("model.mzn --emit={form}"));
        folder.write("out.mzn", folder.read("out.mzn") + more);
        assert_eq!(folder.difference(&reference), None, "{form}");
    }
}

#[test]
fn a_reified_call_never_expands_the_product_of_its_domains() {
    let folder = Folder::with(&SUM.replace("p(x) /\\ p(y)", "not p(x) \\/ p(y)"));
    for form in ["table", "regular", "mdd"] {
        folder.compile(&format!("model.mzn -D n=11 --emit={form} --strict"));
        assert!(folder.read("out.mzn").len() < 20_000, "{form}");
        assert!(
            folder
                .minizinc("--solver gecodenative out.mzn")
                .ok()
                .stdout
                .contains("----------")
        );
    }
}

#[test]
fn the_decomposition_of_a_diagram_is_domain_consistent() {
    let model = SUM.replace(
        "solve satisfy",
        "constraint x[8] = 1 /\\ x[7] in {0, 2}; solve :: int_search(x ++ y, input_order, indomain_random) satisfy",
    );
    let folder = Folder::with(&model);
    folder.compile("model.mzn -D n=8 --emit=mdd");
    assert!(
        folder
            .minizinc("--solver gecodenative -s -n 500 out.mzn")
            .ok()
            .stdout
            .contains("failures=0")
    );
    folder.write_plain(&model);
    assert!(
        !folder
            .minizinc("--solver gecodenative -s -n 500 plain.mzn -D n=8")
            .ok()
            .stdout
            .contains("failures=0")
    );
}

/// Installs Gecode under a library of the test's own.
fn solver(folder: &mut Folder, library: &str, files: &[(&str, &str)]) {
    let configuration = json!({"id": "test.own", "name": "own", "version": "1", "mznlib": library, "executable": "fzn-gecode", "stdFlags": ["-a"]});
    folder.write("solvers/own.msc", configuration.to_string());
    files
        .iter()
        .for_each(|(name, text)| folder.write(&format!("solvers/{library}/{name}"), text));
    folder.solver = "own";
}

#[test]
fn auto_goes_by_size_and_by_what_the_solvers_library_has() {
    let mut folder = Folder::with(SUM);
    let form = |folder: &Folder, n: usize| {
        folder.compile(&format!("model.mzn -D n={n}"))[0]["emit"].clone()
    };
    assert_eq!(
        (form(&folder, 3), form(&folder, 30)),
        ("table".into(), "regular".into())
    );
    solver(&mut folder, "bare", &[("empty.mzn", "")]);
    assert_eq!(form(&folder, 30), "mdd");
    let native = "predicate own_mdd(array[int] of var int: x, array[int] of int: to);
        predicate fzn_mdd(array[int] of var int: x, int: N, array[int] of int: level, int: E, array[int] of int: from,
          array[int] of set of int: label, array[int] of int: to) = own_mdd(x, to);";
    solver(&mut folder, "native", &[("fzn_mdd.mzn", native)]);
    assert_eq!(form(&folder, 30), "mdd");
    assert_eq!(constraints(&folder.flatzinc(), "own_mdd"), 2);
}

#[test]
fn the_standard_mdd_global_accepts_the_layout() {
    let folder = Folder::with(include_str!("../cases/reified.mzn"));
    folder.assert_tabled_and_same(["--emit=mdd --standard-mdd".to_owned()]);
    assert!(
        folder
            .read("out.mzn")
            .contains("  mdd(x, N, level, E, from, label, to)")
    );
}

#[test]
fn a_mip_solver_gets_a_flow_or_the_body() {
    let mut folder = Folder::with(&NEAR.replace("1..4", "1..2").replace("1..3)", "1..1)"));
    solver(&mut folder, "-Glinear", &[]);
    folder.assert_tabled_and_same(["--emit=mdd".to_owned()]);
    assert!(
        folder.read("out.mzn").contains("flow")
            && constraints(&folder.flatzinc(), "array_int_element") == 0
    );
    folder.write(
        "model.mzn",
        SUM.replace("x[i] * x[i]) mod 7 = 3", "i * x[i]) <= 40"),
    );
    let relation = &folder.compile("model.mzn -D n=9")[0];
    assert!(
        relation["status"] == "kept" && relation["reason"].as_str().unwrap().contains("MIP"),
        "{relation}"
    );
}

#[test]
fn the_order_is_chosen_or_given_and_the_output_follows_it() {
    let model = "predicate close(array[int] of var 1..3: a, array[int] of var 1..3: b) :: presolve(autotable) = sum(i in 1..4)(a[i] != b[i]) = 1;
        array[1..4] of var 1..3: x; array[1..4] of var 1..3: y; constraint close(x, y) /\\ x[1] < x[2]; solve satisfy;";
    let folder = Folder::with(model);
    let order = |flags: &str| folder.compile(&format!("model.mzn {flags}"))[0]["order"].clone();
    assert_eq!(order(""), json!([1, 5, 2, 6, 3, 7, 4, 8]));
    assert_eq!(order("--order arguments"), json!([1, 2, 3, 4, 5, 6, 7, 8]));
    assert_eq!(order("--order 8,2"), json!([8, 2, 1, 3, 4, 5, 6, 7]));
    folder.assert_tabled_and_same(
        ["--emit=table", "--emit=regular", "--emit=mdd --order 8,2"].map(str::to_owned),
    );
}
