//! Counting, sampling and storing a diagram.

use std::collections::BTreeMap;

use mddc::{BigUint, Options, Order, Relation};

const LESS: &str = include_str!("../data/less.fzn");

fn relation(flatzinc: &str) -> Relation {
    Relation::from_flatzinc(flatzinc, &Options::default()).unwrap()
}

#[test]
fn counts_are_exact_at_any_size() {
    let mut flatzinc = String::new();
    for index in 0..100 {
        flatzinc += &format!("var 1..1000: x{index} :: output_var;");
    }
    let all = relation(&(flatzinc + "constraint int_ne(x0, x1); solve satisfy;"));
    assert_eq!(all.mdd().count(), BigUint::from(1000_u32).pow(99) * 999_u32);
    for tuple in all.mdd().samples(3).take(20) {
        assert!(all.mdd().contains(&tuple));
    }
}

fn samples(relation: &Relation, seed: u64) -> Vec<Vec<i64>> {
    relation.mdd().samples(seed).take(20).collect()
}

#[test]
fn samples_are_uniform_and_follow_their_seed() {
    let less = relation(
        "var 1..5: a :: output_var;
         var 1..5: b :: output_var;
         constraint int_lt(a, b);
         solve satisfy;",
    );
    let mut counts = BTreeMap::new();
    for tuple in less.mdd().samples(1).take(20_000) {
        *counts.entry(tuple).or_insert(0) += 1;
    }
    assert!(counts.keys().cloned().eq(less.mdd().tuples()));
    for count in counts.values() {
        assert!((1850..2150).contains(count), "{counts:?}");
    }
    assert_eq!(samples(&less, 5), samples(&less, 5));
    assert_ne!(samples(&less, 5), samples(&less, 6));
}

#[test]
fn tuples_are_in_column_order_whatever_the_levels() {
    let mut options = Options::default();
    options.order = Order::Columns(vec![2, 1]);
    let turned = Relation::from_flatzinc(LESS, &options).unwrap();
    assert_eq!(turned.mdd().order(), [2, 1, 0]);
    assert_eq!(turned.mdd().tuples().next(), Some(vec![2, 1, 0]));
    for tuple in relation(LESS).mdd().tuples() {
        assert!(turned.mdd().contains(&tuple));
    }
    assert!(!turned.mdd().contains(&[2, 1, 1]));
    assert!(!turned.mdd().contains(&[2, 1]));
}

#[test]
fn every_kind_of_relation_is_read_back() {
    for flatzinc in [
        LESS,
        "var 1..2: a :: output_var; constraint int_lt(a, 0); solve satisfy;",
        "solve satisfy;",
        "constraint int_lt(1, 0); solve satisfy;",
    ] {
        let built = relation(flatzinc);
        assert_eq!(Relation::from_json(&built.to_json()).unwrap(), built);
    }
}

#[test]
fn version_1_files_still_open() {
    let stored = Relation::from_json(include_str!("../data/relation-v1.json")).unwrap();
    assert_eq!(stored.mdd(), relation(LESS).mdd());
    assert_eq!(stored.columns()[2].name(), "c");
    assert_eq!(stored.columns()[2].show(1), "true");
}

#[test]
fn damaged_files_are_refused() {
    let stored = relation(LESS).to_json();
    for (sound, damaged) in [
        ("\"version\":1", "\"version\":2"),
        ("[0,1,2]", "[0,1,1]"),
        ("[1,1,0]", "[1,1,9]"),
        ("[1,1,0]", "[1,3,0]"),
        ("false,\"l", "true,\"l"),
    ] {
        assert!(stored.contains(sound));
        let text = stored.replacen(sound, damaged, 1);
        assert!(Relation::from_json(&text).is_err(), "{damaged}");
    }
    assert!(Relation::from_json(&stored[..stored.len() / 2]).is_err());
}
