//! `mddc suggest` and `--auto`.

use serde_json::Value;

use crate::harness::Folder;

const MODEL: &str = "include \"alldifferent.mzn\";
    predicate distinct(array[int] of var int: x) = alldifferent(x);
    predicate small(var int: a) = a < 8;
    predicate below(var int: a, var int: b) = a + 1 <= b;
    predicate unused(var int: a, var int: b) = a * b > a;
    predicate real(var float: f, var int: a) = f = a / 2;
    predicate price(var int: a, var int: b, var int: cost) = cost = a * b mod 5 + abs(a - b);
    array[1..4] of var 1..9: x; array[1..2] of var 0..20: cost;
    constraint distinct(x) /\\ small(x[1]) /\\ below(x[1], x[2]) /\\ real(x[1] / 2, x[1]);
    constraint price(x[1], x[2], cost[1]) /\\ price(x[3], x[4], cost[2]);
    solve minimize sum(cost);";

fn candidates(folder: &Folder, flags: &str) -> Vec<Value> {
    let printed = folder
        .mddc(&format!(
            "suggest model.mzn --json --solver gecodenative {flags}"
        ))
        .ok()
        .stdout;
    serde_json::from_str::<Value>(&printed).unwrap()["candidates"]
        .as_array()
        .unwrap()
        .clone()
}

#[test]
fn the_good_candidate_comes_first_and_each_poor_one_has_its_reason() {
    let folder = Folder::with(MODEL);
    let all = candidates(&folder, "");
    let reason = |name: &str| {
        all.iter()
            .find(|candidate| candidate["predicate"] == name)
            .unwrap()["reason"]
            .as_str()
            .unwrap()
    };
    assert_eq!(
        all.iter()
            .filter(|candidate| candidate["good"] == true)
            .count(),
        1
    );
    assert_eq!(
        (&all[0]["predicate"], &all[0]["calls"], &all[0]["arity"]),
        (&"price".into(), &2.into(), &3.into())
    );
    let reasons = [
        ("price", "objective"),
        ("distinct", "one global"),
        ("small", "narrows"),
        ("below", "one constraint"),
        ("unused", "never"),
        ("real", "float"),
    ];
    reasons
        .iter()
        .for_each(|(name, word)| assert!(reason(name).contains(word), "{name}: {}", reason(name)));
    assert!(
        folder
            .mddc("suggest model.mzn")
            .ok()
            .stdout
            .starts_with("1. price: good (model.mzn:7)\n")
    );
}

#[test]
fn auto_tables_the_good_candidates() {
    let model = MODEL
        .replace("minimize sum(cost)", "satisfy")
        .replace("1..9", "1..5");
    let folder = Folder::with(&model);
    folder.assert_tabled_and_same(["--auto".to_owned()]);
    assert!(
        folder.read("report.json").matches("\"predicate\"").count() == 1
            && folder.read("out.mzn").contains("% price: ")
    );
}

#[test]
fn measure_solves_with_and_without_a_candidate() {
    let measured = &candidates(&Folder::with(MODEL), "--measure --predicate price")[0]["measured"];
    assert!(
        measured["original"]["finished"] == true
            && measured["tabled"]["finished"] == true
            && measured["gain"].is_f64(),
        "{measured}"
    );
    assert!(
        measured["original"]["objective"].is_f64()
            && measured["original"]["objective"] == measured["tabled"]["objective"]
    );
}
