//! Counting, sampling and storing a diagram.

use std::collections::BTreeMap;

use mddc::{BigUint, Options, Order, Relation};

const LESS: &str = include_str!("../data/less.fzn");

fn relation(flatzinc: &str) -> Relation {
    Relation::from_flatzinc(flatzinc, &Options::default()).unwrap()
}

#[test]
fn counts_are_exact_at_any_size() {
    let variables: String = (0..100)
        .map(|index| format!("var 1..1000: x{index} :: output_var;"))
        .collect();
    let all = relation(&(variables + "constraint int_ne(x0, x1); solve satisfy;"));
    assert_eq!(all.mdd().count(), BigUint::from(1000_u32).pow(99) * 999_u32);
    assert!(
        all.mdd()
            .samples(3)
            .take(20)
            .all(|tuple| all.mdd().contains(&tuple))
    );
}

#[test]
fn samples_are_uniform_and_follow_their_seed() {
    let less = relation(
        "var 1..5: a :: output_var; var 1..5: b :: output_var; constraint int_lt(a, b); solve satisfy;",
    );
    let mut counts = BTreeMap::new();
    less.mdd()
        .samples(1)
        .take(20_000)
        .for_each(|tuple| *counts.entry(tuple).or_insert(0) += 1);
    assert!(counts.keys().cloned().eq(less.mdd().tuples()));
    assert!(
        counts.values().all(|count| (1850..2150).contains(count)),
        "{counts:?}"
    );
    let draws = |seed| less.mdd().samples(seed).take(20).collect::<Vec<_>>();
    assert_eq!(draws(5), draws(5));
    assert_ne!(draws(5), draws(6));
}

#[test]
fn tuples_are_in_column_order_whatever_the_levels() {
    let mut options = Options::default();
    options.order = Order::Columns(vec![2, 1]);
    let turned = Relation::from_flatzinc(LESS, &options).unwrap();
    assert_eq!(turned.mdd().order(), [2, 1, 0]);
    assert_eq!(turned.mdd().tuples().next(), Some(vec![2, 1, 0]));
    assert!(
        relation(LESS)
            .mdd()
            .tuples()
            .all(|tuple| turned.mdd().contains(&tuple))
    );
    assert!(!turned.mdd().contains(&[2, 1, 1]) && !turned.mdd().contains(&[2, 1]));
}

#[test]
fn every_kind_of_relation_is_read_back() {
    let empty = "var 1..2: a :: output_var; constraint int_lt(a, 0); solve satisfy;";
    for flatzinc in [
        LESS,
        empty,
        "solve satisfy;",
        "constraint int_lt(1, 0); solve satisfy;",
    ] {
        assert_eq!(
            Relation::from_json(&relation(flatzinc).to_json()).unwrap(),
            relation(flatzinc)
        );
    }
}

#[test]
fn version_1_files_still_open() {
    let stored = Relation::from_json(include_str!("../data/relation-v1.json")).unwrap();
    assert_eq!(stored.mdd(), relation(LESS).mdd());
    assert_eq!(
        (stored.columns()[2].name(), stored.columns()[2].show(1)),
        ("c", "true".into())
    );
}

#[test]
fn damaged_files_are_refused() {
    let stored = relation(LESS).to_json();
    let damages = [
        ("\"version\":1", "\"version\":2"),
        ("[0,1,2]", "[0,1,1]"),
        ("[1,1,0]", "[1,1,9]"),
        ("[1,1,0]", "[1,3,0]"),
        ("false,\"l", "true,\"l"),
    ];
    for (sound, damaged) in damages {
        assert!(stored.contains(sound));
        assert!(
            Relation::from_json(&stored.replacen(sound, damaged, 1)).is_err(),
            "{damaged}"
        );
    }
    assert!(Relation::from_json(&stored[..stored.len() / 2]).is_err());
}
