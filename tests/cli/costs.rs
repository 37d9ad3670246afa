//! Costs on the arcs of a diagram.

use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::harness::{Folder, ROOT, assert_fields, assert_has, constraints, values_model};

/// A row with some 3,000 paths, nearly all with a cost of their own.
const ROW: &str = "array[1..9] of var 1..3: x;
    function var int: price(array[int] of var int: a) =
      sum(i in 1..9)([7 * i, -1009 * i, 31 * i * i * i][a[i]]) + 5 * (a[1] = a[2]) - 40;
    predicate rules(array[int] of var int: a) = forall(i in 2..9)(abs(a[i] - a[i - 1]) <= 1);";
const PREDICATE: &str = "predicate p(var int: c, array[int] of var int: a) :: presolve(autotable) =
    rules(a) /\\ c = price(a);";
/// Leaves few solutions to compare, and narrows no domain.
const FEW: &str = "constraint sum(i in 1..9)(i * x[i]) mod 40 = 3;";

fn with_predicate(rest: &str) -> String {
    format!("{ROW} {PREDICATE} {FEW} {rest}")
}

#[track_caller]
fn assert_same(model: &str, flags: &str) -> Folder {
    let folder = Folder::with(model);
    folder.assert_tabled_and_same([flags.to_owned()]);
    assert_eq!(folder.relations()[0]["emit"], "cost_mdd");
    folder
}

#[test]
fn a_long_row_is_solved_to_its_optimum() {
    let folder = Folder::with(&values_model("tariff", 60));
    let expected = json!({
        "emit": "cost_mdd", "cost": "cost", "nodes": 1031, "arity": 61,
        "tuples": "38695093011543776295", "verified": "sample",
    });
    assert_fields(&folder.compile("model.mzn")[0], &expected);
    let solved = folder.watched_run("").run.ok().stdout;
    assert_has(&solved, "total = 2353057;\n----------\n==========");
}

#[test]
fn bounds_on_a_cost_hold_and_are_counted() {
    let model = with_predicate("var -30000..20000: t; constraint p(t, x);");
    let folder = assert_same(&model, "--verify=full");
    let costed = folder.relations().remove(0);
    assert_eq!(costed["verified"], "full");
    let plain = folder.compile("model.mzn --emit=regular --verify=off");
    assert_eq!(plain[0]["emit"], "regular");
    assert_eq!(costed["tuples"], plain[0]["tuples"]);
}

#[test]
fn reified_calls_and_a_function() {
    let reified = "var {-2077, 275, 99999}: t; var bool: b; constraint b <-> p(t - x[3], x);";
    let unrelated = "var -50000..70000: u; constraint p(u, x) \\/ (u = 0 /\\ not rules(x));";
    assert_same(
        &with_predicate(&format!("constraint x[4] = 2; {reified} {unrelated}")),
        "",
    );
    let function = "function var int: f(array[int] of var int: a) :: presolve(autotable) =
        let { constraint rules(a) } in price(a);";
    let used = "var bool: b; constraint b <-> f(x) mod 3 = 1;";
    assert_same(&format!("{ROW} {function} {FEW} {used}"), "");
}

#[test]
fn a_solvers_own_propagator_gets_the_diagram() {
    let model = with_predicate("var int: t; constraint p(t, x);");
    let reference = Folder::new().reference_run(&model);
    for (name, parameters) in [
        (
            "cost_mdd",
            "int: N, array[int] of int: level, int: E, array[int] of int: from,
             array[int] of set of int: label, array[int] of int: cost, array[int] of int: to",
        ),
        (
            "cost_regular",
            "int: Q, int: S, array[int, int] of int: d, int: q0, set of int: F,
             array[int, int] of int: c",
        ),
    ] {
        let file = format!("fzn_{name}");
        let declaration = format!(
            "predicate own_cost(array[int] of var int: x, var int: total);
             predicate {file}(array[int] of var int: x, {parameters}, var int: total) =
               own_cost(x, total);"
        );
        let mut folder = Folder::with(&model).with_library(&file, &declaration);
        assert_eq!(folder.compile("model.mzn")[0]["emit"], name);
        assert_eq!(constraints(&folder.flatzinc(), "own_cost"), 1);
        // The standard decomposition shows that the arguments are right.
        folder.solver = "gecodenative";
        assert_eq!(folder.difference(&reference), None, "{name}");
    }
}

#[test]
fn a_mip_solver_gets_a_flow() {
    let model = with_predicate("var int: t; constraint p(t, x);");
    let mut folder = Folder::with(&model);
    folder.configure_gecode("-Glinear", &[]);
    assert_eq!(folder.compile("model.mzn")[0]["emit"], "cost_mdd");
    assert_has(&folder.read("out.mzn"), "flow[a]");
    folder.solver = "gecodenative";
    assert_eq!(folder.difference(&folder.reference_run(&model)), None);
}

#[test]
fn the_cache_keeps_the_costs_and_the_check_sees_a_wrong_one() {
    let folder = Folder::with(&with_predicate("var int: t; constraint p(t, x);"));
    folder.compile("model.mzn --cache-dir cache");
    let first = folder.read("out.mzn");
    assert_eq!(
        folder.compile("model.mzn --cache-dir cache")[0]["cached"],
        true
    );
    assert_eq!(folder.read("out.mzn"), first);

    let path = folder.list("cache").remove(0);
    let entry = std::fs::read_to_string(&path).unwrap();
    let (header, diagram) = entry.split_once('\n').unwrap();
    let wrong = diagram.replace("[35,35,", "[36,36,");
    assert_ne!(wrong, diagram);
    let header = header.replace(&digest(diagram), &digest(&wrong));
    std::fs::write(path, format!("{header}\n{wrong}")).unwrap();
    let run = folder.try_compile("model.mzn --cache-dir cache");
    run.ends(0, &["failed the check", "c = "]);
}

fn digest(text: &str) -> String {
    let bytes = Sha256::digest(text);
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

#[test]
fn inspect_answers_from_the_arcs_and_saves_them() {
    let folder = Folder::with(&values_model("tariff", 60));
    let printed = folder
        .mddc("inspect model.mzn --json --save plan.json")
        .ok();
    let figures: Value = serde_json::from_str(&printed.stdout).unwrap();
    let figures = &figures["relations"][0];
    assert_fields(
        figures,
        &json!({"arity": 61, "nodes": 1031, "verified": "sample"}),
    );
    assert_eq!(figures["cost"]["least"], 2_353_057);
    assert_has(&folder.read("plan.json"), "\"version\":2");

    let counted = folder.mddc("count plan.json").ok().stdout;
    assert_eq!(counted.trim(), figures["tuples"]);
    let best = folder
        .mddc("inspect plan.json --minimize cost=1")
        .ok()
        .stdout;
    let tuple = best
        .lines()
        .nth(1)
        .unwrap()
        .strip_suffix(",2353057")
        .unwrap();
    for (tuple, answer) in [(tuple, "true\n"), (&tuple.replace("057", "058"), "false\n")] {
        let asked = folder.mddc(&format!("inspect plan.json --contains {tuple}"));
        assert_eq!(asked.ok().stdout, answer);
    }
    let parts = [1, 2, 3, 4].map(|mode| {
        let counted = folder.mddc(&format!("count plan.json --given mode[7]={mode}"));
        counted.ok().stdout.trim().parse::<u128>().unwrap()
    });
    assert_eq!(parts.iter().sum::<u128>().to_string(), counted.trim());
    folder
        .mddc("combine not plan.json --time-limit 300ms")
        .ends(1, &["a level for the cost `cost`", "--time-limit"]);
}

#[test]
fn a_saved_relation_with_costs_opens_as_a_plain_one() {
    let text = std::fs::read_to_string(format!("{ROOT}/tests/data/relation-v2.json")).unwrap();
    let relation = mddc::Relation::from_json(&text).unwrap();
    let tuples: Vec<Vec<i64>> = relation.mdd().tuples().collect();
    assert_eq!(tuples, [[1, 2, 12], [1, 3, 12], [2, 3, 27]]);
    for damage in [["[10,10,0]", "[10,11,0]"], ["[0,1,2]", "[0,1,1]"]] {
        let damaged = mddc::Relation::from_json(&text.replace(damage[0], damage[1]));
        assert_has(&damaged.unwrap_err().to_string(), "`steps` must");
    }
}
