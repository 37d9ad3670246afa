//! The cells of a table that are no plain integers and no plain names: codes, decimals and `*`.

use std::collections::BTreeSet;

use mddc::{Options, Relation};
use proptest::collection::vec;

use crate::plain::product;
use crate::property::{draw, seeds};
use crate::{assert_refused, csv, table};

#[test]
fn each_column_is_read_as_it_is_meant_and_comes_back() {
    for (cells, shown) in [
        ("007 7 07", "007 07 7"),
        ("007 07", "007 07"),
        ("007 A1", "007 A1"),
        ("'007 12", "'007 12"),
        ("01 02 10", "1 2 10"),
        ("199.90 7 -0.5", "-0.50 7.00 199.90"),
        ("\"1,5\" \"2,25\"", "1.50 2.25"),
        (".5 2.5e-01 1.250000000000000000e+00", "0.25 0.50 1.25"),
        ("1.125 0.125", "0.1250 1.1250"),
        ("\"1,249.5\" \"1.000.000,25\"", "1249.50 1000000.25"),
        ("1.0 2.00", "1 2"),
        ("0.5 none", "0.5 none"),
        ("+ * /", "'* '+ /"),
        ("'* a", "'* a"),
        ("* true", "false true"),
        ("* 0.5 2", "0.5 2.0"),
    ] {
        let relation = table(&format!("x,y\n{},0", cells.replace(' ', ",0\n")));
        let written = csv(&relation);
        assert_eq!(
            written,
            format!("x,y\n{},0\n", shown.replace(' ', ",0\n")),
            "{cells}"
        );
        assert!(
            table(&written)
                .same_tuples(&relation, &Options::default())
                .unwrap(),
            "{cells}"
        );
        assert_eq!(Relation::from_json(&relation.to_json()).unwrap(), relation);
    }
}

#[test]
fn decimals_meet_other_decimals_and_integers_by_their_values() {
    let options = &Options::default();
    let prices = table("price,item\n1.5,a\n2.25,b\n3,c\nfree,d");
    for (other, both) in [
        ("price\n1.5\n0.1", "1.50,a\n"),
        ("price\n3\n150", "3.00,c\n"),
        ("price\n2.2500\nfree\n0.0001", "2.2500,b\nfree,d\n"),
    ] {
        let joined = prices.join(&table(other), options).unwrap();
        assert_eq!(csv(&joined), format!("price,item\n{both}"));
        let turned = table(other).join(&prices, options).unwrap();
        assert!(turned.same_tuples(&joined, options).unwrap());
    }
}

#[test]
fn a_number_that_may_have_lost_its_zeros_meets_no_code() {
    let options = &Options::default();
    let codes = table("code\n007\n7");
    assert_refused(codes.join(&table("code\n007"), options), "put a `'` before");
    assert_refused(
        table("code\n7\nA1").join(&codes, options),
        "put a `'` before",
    );
    assert_eq!(
        csv(&codes.join(&table("code\n'007"), options).unwrap()),
        "code\n007\n"
    );
}

#[test]
fn rows_with_stars_are_the_rows_that_they_stand_for() {
    const STAR: i64 = 4;
    for seed in seeds(200) {
        let mut rows = draw(&vec(vec(0..=STAR, 3), 0..6), seed);
        rows.push(vec![1, 2, 3]);
        let occurring = |column: usize| {
            rows.iter()
                .map(move |row| row[column])
                .filter(|&it| it != STAR)
        };
        let mut expected = BTreeSet::new();
        let mut text = "a,b,c\n".to_owned();
        for row in &rows {
            let choices = |(column, &value)| match value {
                STAR => occurring(column).collect(),
                _ => vec![value],
            };
            expected.extend(product(&Vec::from_iter(
                row.iter().enumerate().map(choices),
            )));
            text += &format!("{},{},{}\n", row[0], row[1], row[2]).replace('4', "*");
        }
        assert_eq!(
            BTreeSet::from_iter(table(&text).mdd().tuples()),
            expected,
            "{text}"
        );
    }
}
