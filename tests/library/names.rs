//! Columns and values are matched by name, whatever their numbers.

use std::collections::BTreeSet;

use mddc::{Options, Relation};
use proptest::collection::vec;
use proptest::sample::select;

use crate::property::{draw, seeds};
use crate::{assert_refused, csv, table};

fn options() -> Options {
    Options::default()
}

/// The lines of the relation's CSV, without the header.
fn lines(relation: &Relation) -> BTreeSet<String> {
    csv(relation).lines().skip(1).map(str::to_owned).collect()
}

fn shifts(text: &str) -> Relation {
    let names = ["Off", "Day", "Night"];
    table(text).with_names("s", &names, &options()).unwrap()
}

#[test]
fn random_tables_of_names_and_numbers_combine_like_their_lines() {
    let cell = select(&["1", "2", "3", "A", "B", "Z", "<>"][..]);
    let rows = vec(vec(cell, 2), 0..12);
    for seed in seeds(300) {
        let sides = draw(&[rows.clone(), rows.clone()], seed).map(|rows| {
            // With a name and a number in each column, the two always fit together.
            let lines = rows.iter().map(|row| row.join(","));
            BTreeSet::from_iter(lines.chain(["Q,9".into(), "9,Q".into()]))
        });
        let [left, right] = sides
            .clone()
            .map(|lines| table(&format!("x,y\n{}", Vec::from_iter(lines).join("\n"))));
        let both = left.intersection(&right, &options()).unwrap();
        let either = left.union(&right, &options()).unwrap();
        let rest = left.difference(&right, &options()).unwrap();
        assert_eq!(lines(&both), &sides[0] & &sides[1], "seed {seed}");
        assert_eq!(lines(&either), &sides[0] | &sides[1], "seed {seed}");
        assert_eq!(lines(&rest), &sides[0] - &sides[1], "seed {seed}");
        let whole = rest.union(&both, &options()).unwrap();
        assert!(whole.same_tuples(&left, &options()).unwrap(), "seed {seed}");
    }
}

#[test]
fn the_numbers_of_an_enum_go_before_those_of_a_table() {
    let both = table("s\nDay\nOff\nSick").union(&shifts("s\nNight"), &options());
    assert_eq!(csv(&both.unwrap()), "s\nOff\nDay\nNight\nSick\n");
}

#[test]
fn plain_numbers_are_those_of_an_enum_or_a_boolean() {
    let night = shifts("s\nDay\nNight").intersection(&table("s\n1\n3"), &options());
    assert_eq!(csv(&night.unwrap()), "s\nNight\n");
    assert!(
        table("b\n1")
            .same_tuples(&table("b\nTRUE"), &options())
            .unwrap()
    );
}

#[test]
fn plain_numbers_are_not_guessed_to_be_the_names_of_a_table() {
    let names = table("s\nDay\nNight");
    let numbers = table("s\n1\n2");
    assert_refused(names.join(&numbers, &options()), "numbers in one and names");
    let saved = Relation::from_json(&names.to_json()).unwrap();
    assert_refused(
        numbers.union(&saved, &options()),
        "numbers in one and names",
    );
    assert_eq!(saved.columns()[0].parse("1"), None);
}

#[test]
fn columns_that_do_not_match_are_named() {
    let wide = table("a,b\n1,2");
    let narrow = table("a\n1");
    assert_refused(wide.union(&narrow, &options()), "has `b`, which");
    assert_refused(narrow.intersection(&wide, &options()), "has `b`, which");
    assert_refused(narrow.difference(&wide, &options()), "has `b`, which");
    assert_refused(wide.project(&["c"], &options()), "choose from `a`, `b`");
    assert_refused(wide.project(&["a", "a"], &options()), "named twice");
    assert_refused(wide.rename(&["c", "c"]), "two columns are called `c`");
    assert!(!wide.same_tuples(&narrow, &options()).unwrap());
}

#[test]
fn a_domain_has_to_cover_the_tuples() {
    assert_refused(
        table("n\n1\n9").with_domain("n", 1..=5),
        "`9` in column `n`",
    );
    let named = table("s\nDay\nSick").with_names("s", &["Day"], &options());
    assert_refused(named, "`Sick` in column `s`");
}

#[test]
fn domains_outlast_operations_and_saving() {
    let flatzinc = "var 1..4: n :: output_var; constraint int_le(n, 2); solve satisfy;";
    let low = Relation::from_flatzinc(flatzinc, &options()).unwrap();
    let one = low.given("n", [1], &options()).unwrap();
    let either = one.union(&table("n\n9"), &options()).unwrap();
    let saved = Relation::from_json(&either.to_json()).unwrap();
    assert_eq!(csv(&saved.complement(&options()).unwrap()), "n\n2\n3\n4\n");
}

#[test]
fn a_file_without_domains_opens_whole_and_has_the_values_that_occur() {
    let text = include_str!("../data/relation-v1.json");
    let stored = Relation::from_json(text).unwrap();
    assert_eq!(stored.to_json(), text);
    let fresh = Relation::from_flatzinc(include_str!("../data/less.fzn"), &options()).unwrap();
    assert_eq!(stored.columns(), fresh.columns());

    let marginals = stored.mdd().marginals();
    let sizes = marginals
        .iter()
        .map(|it| it.ranges().flat_map(|range| range.0).count());
    let all: usize = sizes.product();
    let others = stored.complement(&options()).unwrap();
    assert_eq!(others.mdd().count() + stored.mdd().count(), all.into());
}

#[test]
fn faulty_tuples_are_refused() {
    let short = Relation::from_tuples("r", &["a", "b"], [[1]], &options());
    assert_refused(short, "1 value for 2 columns");
    let vast = Relation::from_tuples("r", &["a"], [[0], [i64::MIN]], &options());
    assert_refused(vast, "index 1");
}
