//! The operations stop at the limits, and tell how wide the diagram had grown.

use std::time::Duration;

use mddc::{ErrorKind, Options, Relation};

/// With this many pairs of equal bits far apart, a level has 2^40 nodes.
const PAIRS: usize = 40;

fn names(letter: char) -> Vec<String> {
    (0..PAIRS).map(|index| format!("{letter}{index}")).collect()
}

fn as_strs(names: &[String]) -> Vec<&str> {
    names.iter().map(String::as_str).collect()
}

/// The relation `a0 = b0, a1 = b1, ...`, in the order that makes it small.
fn equal_bits() -> Relation {
    let options = Options::default();
    let mut all = Relation::from_tuples("all", &[], [[]], &options).unwrap();
    for (left, right) in names('a').iter().zip(&names('b')) {
        let pair = Relation::from_tuples("pair", &[left, right], [[0, 0], [1, 1]], &options);
        all = all.join(&pair.unwrap(), &options).unwrap();
    }
    all
}

fn hurried() -> Options {
    let mut options = Options::default();
    options.time_limit = Duration::from_millis(200);
    options
}

#[track_caller]
fn assert_limit(result: mddc::Result<Relation>, words: &[&str]) {
    let error = result.map(|it| it.mdd().nodes()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    for word in words {
        assert!(error.to_string().contains(word), "no `{word}` in: {error}");
    }
}

#[test]
fn reordering_stops_at_the_time_limit() {
    let result = equal_bits().reorder(&as_strs(&names('a')), &hurried());
    assert_limit(result, &["time limit of 200ms", "wide at column `b"]);
}

#[test]
fn a_join_stops_at_the_time_limit() {
    let bits = equal_bits();
    let first = bits.project(&as_strs(&names('a')), &hurried()).unwrap();
    let last = bits.project(&as_strs(&names('b')), &hurried()).unwrap();
    let apart = first.join(&last, &hurried()).unwrap();
    assert_limit(apart.join(&bits, &hurried()), &["wide at column"]);
}

#[test]
fn endless_tuples_stop_at_the_time_limit() {
    let endless = (0..).map(|number| [number]);
    let result = Relation::from_tuples("endless", &["n"], endless, &hurried());
    assert_limit(result, &["--time-limit"]);
}

#[test]
fn each_operation_stops_at_the_memory_limit() {
    let bits = equal_bits();
    let mut options = Options::default();
    options.memory_limit = 1;
    for result in [
        bits.intersection(&bits, &options),
        bits.union(&bits, &options),
        bits.difference(&bits, &options),
        bits.complement(&options),
        bits.given("a0", [1], &options),
        bits.project(&["b3"], &options),
        bits.reorder(&["b3"], &options),
        Relation::from_csv("table", "a\n1", &options),
    ] {
        assert_limit(result, &["--memory-limit"]);
    }
}
