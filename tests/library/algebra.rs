//! Each operation against plain sets of tuples, on random relations in random orders.

use std::collections::BTreeSet;
use std::fmt::Debug;

use mddc::{Node, Options, Relation, Weights};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use crate::plain::{
    Plain, Row, VALUES, agree, any_relation, columns, has_rows, over, product, row,
};
use crate::property::{draw, seeds, shrunk};

const CASES: u64 = 150;

fn check<S: Strategy>(strategy: S, holds: impl Fn(&S::Value) -> bool)
where
    S::Value: Debug,
{
    for seed in seeds(CASES) {
        if !holds(&draw(&strategy, seed)) {
            let smallest = shrunk(&strategy, seed, |case| !holds(case));
            panic!("seed {seed}: {smallest:#?}");
        }
    }
}

fn options() -> Options {
    Options::default()
}

/// Two relations that have the same columns.
fn alike() -> impl Strategy<Value = (Plain, Plain)> {
    columns().prop_flat_map(|columns| (over(columns.clone()), over(columns)))
}

/// A relation, and some of its columns in any order.
fn with_some_columns() -> impl Strategy<Value = (Plain, Vec<&'static str>)> {
    any_relation().prop_flat_map(|plain| {
        let some = subsequence(plain.columns.clone(), 0..=plain.columns.len());
        (Just(plain), some.prop_shuffle())
    })
}

fn with_a_column() -> impl Strategy<Value = Plain> {
    any_relation().prop_filter("it needs a column", |plain| !plain.columns.is_empty())
}

#[test]
fn building_from_tuples() {
    check(any_relation(), |plain| {
        let relation = plain.relation();
        let order = plain.levels.iter().map(|name| plain.position(name));
        has_rows(&relation, &plain.rows()) && order.eq(relation.mdd().order().iter().copied())
    });
}

#[test]
fn building_from_tuples_too_wide_for_a_key() {
    let far = select(&[1 - (1 << 62), -5, 0, 1, (1 << 62) - 1][..]);
    check(vec(vec(far, 3), 0..30), |tuples| {
        let relation = Relation::from_tuples("far", &["a", "b", "c"], tuples, &options()).unwrap();
        let expected = BTreeSet::from_iter(tuples.iter().cloned());
        relation.mdd().tuples().eq(expected)
    });
}

#[test]
fn intersection() {
    check(alike(), |(left, right)| {
        let both = left.relation().intersection(&right.relation(), &options());
        has_rows(&both.unwrap(), &(&left.rows() & &right.rows()))
    });
}

#[test]
fn union() {
    check(alike(), |(left, right)| {
        let either = left.relation().union(&right.relation(), &options());
        has_rows(&either.unwrap(), &(&left.rows() | &right.rows()))
    });
}

#[test]
fn difference() {
    let pairs = with_some_columns().prop_flat_map(|(left, some)| (Just(left), over(some)));
    check(
        pairs.boxed().prop_union(alike().boxed()),
        |(left, right)| {
            let banned = right.rows();
            let mut expected = left.rows();
            expected.retain(|row| !banned.iter().any(|other| agree(row, other)));
            let rest = left.relation().difference(&right.relation(), &options());
            has_rows(&rest.unwrap(), &expected)
        },
    );
}

#[test]
fn join() {
    check((any_relation(), any_relation()), |(left, right)| {
        let right_rows = right.rows();
        let mut expected = BTreeSet::new();
        for first in left.rows() {
            for second in right_rows.iter().filter(|second| agree(&first, second)) {
                expected.insert(Row::from_iter(
                    first.clone().into_iter().chain(second.clone()),
                ));
            }
        }
        let joined = left.relation().join(&right.relation(), &options()).unwrap();
        let names = joined.columns().iter().map(|column| column.name());
        has_rows(&joined, &expected) && names.take(left.columns.len()).eq(left.columns.clone())
    });
}

#[test]
fn complement() {
    check(any_relation(), |plain| {
        let tuples = plain.tuples();
        let occurring: Vec<Vec<i64>> = (0..plain.columns.len())
            .map(|column| BTreeSet::from_iter(tuples.iter().map(|tuple| tuple[column])))
            .map(Vec::from_iter)
            .collect();
        let all = product(&occurring).into_iter();
        let all: BTreeSet<Row> = all.map(|tuple| row(&plain.columns, &tuple)).collect();

        let others = plain.relation().complement(&options()).unwrap();
        let saved = Relation::from_json(&others.to_json()).unwrap();
        let again = saved.complement(&options()).unwrap();
        has_rows(&others, &(&all - &plain.rows())) && has_rows(&again, &plain.rows())
    });
}

#[test]
fn projection() {
    check(with_some_columns(), |(plain, kept)| {
        let mut expected = BTreeSet::new();
        for mut row in plain.rows() {
            row.retain(|name, _| kept.contains(&name.as_str()));
            expected.insert(row);
        }
        let projected = plain.relation().project(kept, &options()).unwrap();
        let names = projected.columns().iter().map(|column| column.name());
        has_rows(&projected, &expected) && names.eq(kept.iter().copied())
    });
}

#[test]
fn conditioning() {
    check(
        (with_a_column(), vec(-2..9_i64, 0..5)),
        |(plain, values)| {
            let column = plain.columns[0];
            let mut expected = plain.rows();
            expected.retain(|row| values.contains(&row[column]));
            let given = plain.relation().given(column, values.clone(), &options());
            has_rows(&given.unwrap(), &expected)
        },
    );
}

/// A few boxes have many tuples for each branch, and are reordered by swaps. The relations that
/// have few are reordered by listing them.
#[test]
fn reordering() {
    check(with_some_columns(), |(plain, first)| {
        let reordered = plain.relation().reorder(first, &options()).unwrap();
        let others = plain.columns.iter().filter(|name| !first.contains(name));
        let mut built_so = plain.clone();
        built_so.levels = first.iter().chain(others).copied().collect();
        reordered == built_so.relation()
    });
}

#[test]
fn equality() {
    check(alike(), |(left, right)| {
        let relation = left.relation();
        let turned = relation.project(&right.columns, &options()).unwrap();
        let turned = turned.reorder(&right.levels, &options()).unwrap();
        let are_equal = relation.same_tuples(&right.relation(), &options()).unwrap();
        relation.same_tuples(&turned, &options()).unwrap()
            && are_equal == (left.rows() == right.rows())
    });
}

#[test]
fn equality_sees_swapped_columns() {
    check(over(vec!["a", "b", "c"]), |plain| {
        let mut swapped = plain.clone();
        swapped.columns.swap(0, 1);
        let are_equal = plain
            .relation()
            .same_tuples(&swapped.relation(), &options());
        are_equal.unwrap() == (plain.rows() == swapped.rows())
    });
}

#[test]
fn marginal_counts() {
    check(any_relation(), |plain| {
        let rows = plain.rows();
        let marginals = plain.relation().mdd().marginals();
        plain
            .columns
            .iter()
            .zip(&marginals)
            .all(|(&name, marginal)| {
                let counts =
                    (-3..10).map(|value| rows.iter().filter(|it| it[name] == value).count());
                let listed = marginal.ranges().flat_map(|(values, _)| values);
                (-3..10)
                    .zip(counts)
                    .all(|(value, count)| marginal.count(value) == count.into())
                    && listed.eq(BTreeSet::from_iter(rows.iter().map(|row| row[name])))
            })
    });
}

#[test]
fn best_tuples() {
    let extras = vec((0..4_usize, select(&VALUES[..]), -9..9_i64), 0..6);
    let cases = (any_relation(), vec(-3..4_i64, 4), extras);
    check(cases, |(plain, factors, extras)| {
        let mut weights = Weights::linear(factors.clone());
        for &(column, value, weight) in extras {
            weights.add_for_value(column, value, weight);
        }
        let relation = plain.relation();
        let mdd = relation.mdd();
        let least = mdd.tuples().min_by_key(|it| total(it, factors, extras));
        let greatest = mdd.tuples().min_by_key(|it| -total(it, factors, extras));
        let found = [mdd.minimize(&weights), mdd.maximize(&weights)];
        found
            .into_iter()
            .zip([least, greatest])
            .all(|(found, expected)| {
                let total = expected
                    .as_ref()
                    .map(|it| total(it, factors, extras).into());
                found.map(|best| (best.tuple, best.total)) == expected.zip(total)
            })
    });
}

fn total(tuple: &[i64], factors: &[i64], extras: &[(usize, i64, i64)]) -> i64 {
    let linear: i64 = tuple
        .iter()
        .zip(factors)
        .map(|(x, factor)| x * factor)
        .sum();
    let met = extras
        .iter()
        .filter(|extra| tuple.get(extra.0) == Some(&extra.1));
    linear + met.map(|extra| extra.2).sum::<i64>()
}

#[test]
fn walking() {
    check(any_relation(), |plain| {
        let relation = plain.relation();
        let mdd = relation.mdd();
        let mut rows = BTreeSet::new();
        if let Some(root) = mdd.root() {
            walk(root, plain, Row::new(), &mut rows);
        }
        let widths = (0..mdd.arity()).map(|level| mdd.nodes_on(level).count());
        rows == plain.rows() && widths.eq(mdd.widths())
    });
}

fn walk(node: Node<'_>, plain: &Plain, prefix: Row, rows: &mut BTreeSet<Row>) {
    let Some(column) = node.column() else {
        rows.insert(prefix);
        return;
    };
    for (value, child) in node.arcs() {
        let mut longer = prefix.clone();
        longer.insert(plain.columns[column].into(), value);
        walk(child, plain, longer, rows);
    }
}

#[test]
fn writing_and_reading_dimacs() {
    let small = any_relation().prop_filter("it is slow", |plain| plain.columns.len() < 3);
    check(small, |plain| {
        let formula = plain.relation().to_dimacs(&options()).unwrap();
        let models = Relation::from_dimacs(&formula, &options()).unwrap();
        models.mdd().count() == plain.rows().len().into()
    });
}

#[test]
fn writing_and_reading_csv() {
    check(with_a_column(), |plain| {
        has_rows(&crate::table(&crate::csv(&plain.relation())), &plain.rows())
    });
}

#[test]
fn wide_ranges_are_never_listed() {
    let flatzinc = "var 1..1000000000000: a :: output_var; var -5..4000000000000: b :: output_var;
        constraint int_ne(a, 7); solve satisfy;";
    let wide = Relation::from_flatzinc(flatzinc, &options()).unwrap();
    let turned = wide.reorder(&["b"], &options()).unwrap();
    assert!(turned.same_tuples(&wide, &options()).unwrap());
    let others = turned.complement(&options()).unwrap();
    assert_eq!(others.mdd().count(), 4_000_000_000_006_u64.into());
    let only_a = others.project(&["a"], &options()).unwrap();
    assert!(only_a.mdd().tuples().eq([[7]]));
    assert_eq!(
        wide.mdd().marginals()[1].count(9),
        999_999_999_999_u64.into()
    );

    let best = wide
        .mdd()
        .maximize(&Weights::linear([i64::MAX, -1]))
        .unwrap();
    assert_eq!(best.tuple, [1_000_000_000_000, -5]);
    assert_eq!(
        best.total,
        (i128::from(i64::MAX) * 1_000_000_000_000 + 5).into()
    );
}
