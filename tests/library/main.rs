//! The library through its public API.

mod algebra;
mod cells;
mod conditions;
mod dimacs;
mod errors;
mod limits;
mod names;
mod plain;
#[path = "../support/property.rs"]
mod property;
mod tables;
mod weights;

use mddc::{Options, Relation};

/// The relation of a table that has no fault.
#[track_caller]
fn table(text: &str) -> Relation {
    Relation::from_csv("table", text, &Options::default()).unwrap()
}

/// All tuples as CSV.
fn csv(relation: &Relation) -> String {
    let mut text = Vec::new();
    relation
        .write_csv(relation.mdd().tuples(), &mut text)
        .unwrap();
    String::from_utf8(text).unwrap()
}

/// Checks that `result` is a fault in the input whose message has `words`.
#[track_caller]
fn assert_refused(result: mddc::Result<Relation>, words: &str) {
    let error = result.expect_err(words);
    assert_eq!(error.kind(), mddc::ErrorKind::Input);
    assert!(
        error.to_string().contains(words),
        "no `{words}` in: {error}"
    );
}
