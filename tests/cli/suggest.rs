//! `mddc suggest` and `--auto`.

use serde_json::{Value, json};

use crate::harness::{Folder, assert_fields, assert_has, text_of};

const MODEL: &str = r#"include "alldifferent.mzn";
    predicate distinct(array[int] of var int: x) = alldifferent(x);
    predicate small(var int: a) = a < 8;
    predicate below(var int: a, var int: b) = a + 1 <= b;
    predicate unused(var int: a, var int: b) = a * b > a;
    predicate real(var float: f, var int: a) = f <= a / 2;
    predicate price(var int: a, var int: b, var int: cost) = cost = a * b mod 5 + abs(a - b);
    array[1..4] of var 1..9: x; array[1..2] of var 0..20: cost;
    constraint distinct(x) /\ small(x[1]) /\ below(x[1], x[2]) /\ real(x[1] / 2, x[1]);
    constraint price(x[1], x[2], cost[1]) /\ price(x[3], x[4], cost[2]);
    solve minimize sum(cost);"#;

fn candidates(flags: &str) -> Vec<Value> {
    let line = format!("suggest model.mzn --json --solver gecodenative {flags}");
    let printed = Folder::with(MODEL).mddc(&line).ok().stdout;
    let json: Value = serde_json::from_str(&printed).unwrap();
    json["candidates"].as_array().unwrap().clone()
}

#[test]
fn the_good_candidate_comes_first_and_each_poor_one_has_its_reason() {
    let all = candidates("");
    let good = all.iter().filter(|candidate| candidate["good"] == true);
    assert_eq!(good.count(), 1);
    let first = json!({"predicate": "price", "calls": 2, "arity": 3});
    assert_fields(&all[0], &first);
    for (name, reason) in [
        ("price", "objective"),
        ("distinct", "one global"),
        ("small", "narrows"),
        ("below", "one constraint"),
        ("unused", "never"),
        ("real", "float"),
    ] {
        let candidate = all.iter().find(|entry| entry["predicate"] == name);
        assert_has(text_of(candidate.expect(name), "reason"), reason);
    }
}

#[test]
fn the_text_starts_with_the_good_candidate() {
    let text = Folder::with(MODEL).mddc("suggest model.mzn").ok().stdout;
    assert!(text.starts_with("1. price: good (model.mzn:7)\n"), "{text}");
}

#[test]
fn auto_tables_the_good_candidates() {
    let model = MODEL
        .replace("minimize sum(cost)", "satisfy")
        .replace("1..9", "1..5");
    let folder = Folder::with(&model);
    folder.assert_tabled_and_same(["--auto".to_owned()]);
    assert_eq!(folder.relations().len(), 1);
    assert_has(&folder.read("out.mzn"), "% price: ");
}

#[test]
fn measure_solves_with_and_without_a_candidate() {
    let measured = &candidates("--measure --predicate price")[0]["measured"];
    let original = &measured["original"];
    let tabled = &measured["tabled"];
    assert_eq!(original["finished"], true, "{measured}");
    assert_eq!(tabled["finished"], true, "{measured}");
    assert!(measured["gain"].is_f64(), "{measured}");
    assert!(original["objective"].is_f64(), "{measured}");
    assert_eq!(original["objective"], tabled["objective"]);
}
